namespace FabSched.Tests;

/// <summary>Files that the first release wrote, from the demo fab. They are never made again; see tests/Released/README.md.</summary>
internal static class Released
{
    public static string Path(string file) => System.IO.Path.Combine(Folder(new(AppContext.BaseDirectory)), file);

    public static byte[] Bytes(string file) => File.ReadAllBytes(Path(file));

    private static string Folder(DirectoryInfo above) =>
        above.GetDirectories("Released") is [var released] ? released.FullName : Folder(above.Parent!);
}
