namespace FabSched.Studies.Artifacts;

/// <summary>Artifacts in a folder. Each is written under a temporary name, flushed to the disk, and then renamed.</summary>
internal sealed class FolderStore(string root) : IArtifactStore
{
    private const string DraftSuffix = ".fabsched-draft";

    /// <summary>
    /// On Unix a move that must not overwrite is a test and then a rename. A <see cref="FolderLock"/> keeps other processes out.
    /// </summary>
    private static readonly Lock Renaming = new();

    public async Task<byte[]?> ReadAsync(string path)
    {
        try
        {
            return await File.ReadAllBytesAsync(FullPath(path));
        }
        catch (IOException absent) when (absent is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    public Task<bool> ExistsAsync(string path) => Task.FromResult(File.Exists(FullPath(path)));

    public Task WriteAsync(string path, byte[] content) => Task.FromResult(Publish(path, content, overwrite: true));

    public Task<bool> TryCreateAsync(string path, byte[] content) => Task.FromResult(Publish(path, content, overwrite: false));

    public Task DeleteAsync(string path)
    {
        if (File.Exists(FullPath(path)))
        {
            File.Delete(FullPath(path));
        }
        return Task.CompletedTask;
    }

    public Task<IReadOnlyList<string>> ListAsync(string folder)
    {
        DirectoryInfo directory = new(FullPath(folder));
        IEnumerable<string> names = directory.Exists ? directory.EnumerateFileSystemInfos().Select(entry => entry.Name) : [];
        return Task.FromResult<IReadOnlyList<string>>(
            [.. names.Where(name => !name.EndsWith(DraftSuffix, StringComparison.Ordinal)).Order(StringComparer.Ordinal)]);
    }

    public IArtifactStore Within(string folder) => new FolderStore(FullPath(folder));

    /// <summary>Removes what a killed writer left behind. Only for the holder of the folder's lock.</summary>
    public void DeleteDrafts()
    {
        foreach (string draft in Directory.GetFiles(root, $"*{DraftSuffix}"))
        {
            File.Delete(draft);
        }
    }

    /// <summary>Replaces no file until all have been written, so that a full disk leaves the earlier ones as they were.</summary>
    public void WriteTogether(IEnumerable<(string Path, byte[] Content)> files)
    {
        List<(string Draft, string Target)> drafts = [];
        try
        {
            foreach ((string path, byte[] content) in files)
            {
                drafts.Add((NewDraft(), FullPath(path)));
                Write(drafts[^1].Draft, content);
            }
            drafts.ForEach(file => File.Move(file.Draft, file.Target, overwrite: true));
        }
        finally
        {
            drafts.ForEach(file => File.Delete(file.Draft));
        }
    }

    private static void Write(string draft, byte[] content)
    {
        using FileStream file = new(draft, FileMode.CreateNew);
        file.Write(content);
        file.Flush(flushToDisk: true);
    }

    private bool Publish(string path, byte[] content, bool overwrite)
    {
        string target = FullPath(path);
        string draft = NewDraft();
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        try
        {
            Write(draft, content);
            lock (Renaming)
            {
                if (!overwrite && File.Exists(target))
                {
                    return false;
                }
                File.Move(draft, target, overwrite: true);
                return true;
            }
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private string NewDraft() => FullPath($".{Guid.NewGuid():N}{DraftSuffix}");

    private string FullPath(string path) => Path.Combine(root, path);
}
