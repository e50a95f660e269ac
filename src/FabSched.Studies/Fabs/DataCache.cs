using System.Security.Cryptography;

namespace FabSched.Studies.Fabs;

/// <summary>The folder that keeps downloaded fabs, one subfolder each.</summary>
internal sealed record DataCache(string Root)
{
    public const string Variable = "FABSCHED_CACHE";

    public static DataCache Default => new(Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } root
        ? root
        : Path.Combine(UserData, "fabsched"));

    private static string UserData =>
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);

    public string Folder(string fab) => Path.Combine(Root, "fabs", fab);

    /// <summary>Whether the file is here and unchanged.</summary>
    public bool Holds(DataFile file) => File.Exists(PathOf(file)) && Hash(File.ReadAllBytes(PathOf(file))) == file.Sha256;

    /// <summary>Keeps the content if it has the file's hash. It appears whole or not at all.</summary>
    public bool TryStore(DataFile file, byte[] content)
    {
        if (Hash(content) != file.Sha256)
        {
            return false;
        }

        string partial = Path.Combine(Directory.CreateDirectory(Folder(file.Fab)).FullName, $".{Path.GetRandomFileName()}");
        File.WriteAllBytes(partial, content);
        File.Move(partial, PathOf(file), overwrite: true);
        return true;
    }

    private string PathOf(DataFile file) => Path.Combine(Folder(file.Fab), file.Name);

    private static string Hash(byte[] content) => Convert.ToHexStringLower(SHA256.HashData(content));
}
