
namespace FabSched.Service.Emulator;

/// <summary>Keeps other users of the machine out. On Windows, files take the permissions of the folder above them.</summary>
internal static class OwnerOnly
{
    private const UnixFileMode ReadAndWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static void CreateFolder(string path)
    {
        Directory.CreateDirectory(path);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, ReadAndWrite | UnixFileMode.UserExecute);
        }
    }

    /// <summary>Writes a file whole or not at all, and at no moment readable by others.</summary>
    public static void Write(string path, byte[] content)
    {
        FileStreamOptions options = new() { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = ReadAndWrite;
        }

        string draft = $"{path}.draft";
        File.Delete(draft);
        using (FileStream file = new(draft, options))
        {
            file.Write(content);
            file.Flush(flushToDisk: true);
        }
        File.Move(draft, path, overwrite: true);
    }
}
