using FabSched.Simulation;
using FabSched.Studies.Artifacts;

namespace FabSched.Cli.Terminal;

/// <summary>Refuses a place that cannot be written before the work starts, rather than after it.</summary>
internal static class OutputPaths
{
    /// <summary>Creates the folder if need be, and returns its full path.</summary>
    public static string RequireFolder(string folder)
    {
        try
        {
            string path = Directory.CreateDirectory(folder).FullName;
            // Permission bits do not tell of a read-only mount, so try it.
            File.Create(Path.Combine(path, $".{Path.GetRandomFileName()}"), 1, FileOptions.DeleteOnClose).Dispose();
            return path;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = File.Exists(folder) ? "It is a file." : exception.Message;
            throw new InputException($"Cannot write to the folder '{folder}'. {cause}", "out");
        }
    }

    /// <summary>Creates the file's folder if need be, and returns the file's full path.</summary>
    public static string RequireFile(string file)
    {
        if (string.IsNullOrWhiteSpace(file) || Directory.Exists(file) || Path.EndsInDirectorySeparator(file))
        {
            throw new InputException($"Cannot write to '{file}': give the name of a file.", "out");
        }

        string path = Path.GetFullPath(file);
        RequireFolder(Path.GetDirectoryName(path)!);
        return path;
    }

    /// <summary>Leaves an earlier file as it was if the disk is full. A link, a pipe or a device is written through.</summary>
    public static void Replace(string path, byte[] content)
    {
        if (new FileInfo(path) is { LinkTarget: not null } or { Exists: true, Length: 0 })
        {
            File.WriteAllBytes(path, content);
        }
        else
        {
            new FolderStore(Path.GetDirectoryName(path)!).WriteTogether([(Path.GetFileName(path), content)]);
        }
    }
}
