using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sources;

/// <summary>A file in a folder, a zip or the assembly. Its path is relative, with forward slashes.</summary>
internal sealed record SourceFile(string Path, long Bytes, Func<Stream> Open, uint? Checksum = null)
{
    public string Name => Path[(Path.LastIndexOf('/') + 1)..];

    public string Folder => Path[..^Name.Length];
}

/// <summary>The files of one fab, found by name whatever their letter case or table extension, and read within the limits.</summary>
internal sealed class FabSource
{
    private static readonly string[] TableExtensions = [".txt.1l", ".txt", ".tsv", ".csv"];

    private readonly ProblemLog log;
    private readonly ILookup<string, SourceFile> filesByStem;
    private readonly HashSet<SourceFile> unread;
    private long bytesRead;
    private long linesRead;

    public FabSource(IEnumerable<SourceFile> listing, ProblemLog log)
    {
        this.log = log;
        SourceFile[] files = [.. listing.Take(FabLimits.Files + 1)];
        if (files.Length > FabLimits.Files)
        {
            throw log.Stop(log.General($"it holds more than the limit of {FabLimits.Files:N0} files"));
        }

        files = [.. files.Where(file => !IsClutter(file)).OrderBy(file => file.Path, StringComparer.Ordinal)];
        string folder = FabFolder(files);
        unread = [.. files.Where(file => file.Folder == folder)];
        filesByStem = unread.ToLookup(file => Stem(file.Name), StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>The names of the files that could hold a table but have not been read.</summary>
    public IEnumerable<string> UnreadTables =>
        unread.Select(file => file.Name).Where(name => Stem(name) != name).Order(StringComparer.Ordinal);

    /// <summary>Whether a file of this name marks its folder as a fab's.</summary>
    public static bool MarksFab(string name) => Stem(name).ToUpperInvariant() is "PART" or "TOOL";

    /// <summary>The file of that name, else the one that differs only in its extension. Any folder in the name is dropped.</summary>
    public SourceFile? Find(string name)
    {
        name = name[(name.LastIndexOfAny(['/', '\\']) + 1)..];
        SourceFile[] candidates = [.. filesByStem[Stem(name)]];
        SourceFile[] exact = [.. candidates.Where(file => file.Name.Equals(name, StringComparison.OrdinalIgnoreCase))];
        SourceFile[] found = exact.Length > 0 ? exact : candidates;
        if (found.Length > 1)
        {
            throw log.Stop(new(name, null, null, $"both {found[0].Name} and {found[1].Name} could be this file; remove one"));
        }

        return found.FirstOrDefault();
    }

    /// <summary>The end of a message about a file that is absent, naming one that might be it.</summary>
    public string Hint(string name)
    {
        SourceFile? other = unread.FirstOrDefault(file => file.Name.StartsWith(Stem(name) + ".", StringComparison.OrdinalIgnoreCase));
        return other is null ? Spelling.Suggestion(name, UnreadTables) : $"; save {other.Name} as tab-separated text under this name";
    }

    public byte[] Read(SourceFile file)
    {
        unread.Remove(file);
        if (file.Bytes < 0 || file.Bytes > FabLimits.TableBytes - bytesRead)
        {
            throw log.Stop(new(file.Name, null, null, $"the tables come to more than the limit of {FabLimits.TableBytes >> 20} MB"));
        }

        byte[] bytes = ReadBytes(file);
        bytesRead += bytes.Length;
        linesRead += Math.Max(bytes.AsSpan().Count((byte)'\n'), bytes.AsSpan().Count((byte)'\r'));
        return linesRead <= FabLimits.Lines
            ? bytes
            : throw log.Stop(new(file.Name, null, null, $"the tables come to more than the limit of {FabLimits.Lines:N0} lines"));
    }

    private byte[] ReadBytes(SourceFile file)
    {
        byte[] bytes = new byte[file.Bytes];
        try
        {
            // Pipes and devices have no length, and opening one could block.
            using Stream stream = bytes.Length == 0 ? Stream.Null : file.Open();
            stream.ReadExactly(bytes);
        }
        catch (Exception e) when (e is IOException or InvalidDataException or UnauthorizedAccessException or NotSupportedException)
        {
            throw log.Stop(new(file.Name, null, null, $"it cannot be read: {e.Message}"));
        }

        return file.Checksum is null || file.Checksum == System.IO.Hashing.Crc32.HashToUInt32(bytes)
            ? bytes
            : throw log.Stop(new(file.Name, null, null, "it fails the zip's checksum, so the zip is damaged or has a password"));
    }

    /// <summary>The outermost folder that holds a fab.</summary>
    private string FabFolder(SourceFile[] files)
    {
        string[] folders = files.Where(file => MarksFab(file.Name)).Select(file => file.Folder).Distinct()
            .GroupBy(folder => folder.Count(c => c == '/')).MinBy(level => level.Key)?.ToArray() ?? [""];
        return folders.Length == 1
            ? folders[0]
            : throw log.Stop(log.General($"it holds {folders.Length} fabs ({string.Join(", ", folders.Take(5))}); give only one"));
    }

    private static bool IsClutter(SourceFile file) =>
        file.Name is "" or ['.', ..] || file.Path.Contains("__MACOSX/", StringComparison.Ordinal);

    private static string Stem(string name) =>
        name[..^(TableExtensions.FirstOrDefault(extension => name.EndsWith(extension, StringComparison.OrdinalIgnoreCase))?.Length ?? 0)];
}
