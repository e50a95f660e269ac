using FabSched.Simulation;

namespace FabSched.Learning.Formats;

/// <summary>Reads a small file that a user has named.</summary>
internal static class BoundedFile
{
    /// <exception cref="InputException">The file cannot be read or is past the limit.</exception>
    public static byte[] Read(string path, int limitBytes)
    {
        try
        {
            // A pipe has no length to ask for, so count what arrives.
            using FileStream file = File.OpenRead(path);
            byte[] content = new byte[limitBytes + 1];
            int length = file.ReadAtLeast(content, content.Length, throwOnEndOfStream: false);
            return length <= limitBytes
                ? content[..length]
                : throw new InputException($"{path}: larger than the limit of {limitBytes:N0} bytes.");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "this is a folder, not a file." : File.Exists(path) ? failure.Message : "no such file.";
            throw new InputException($"{path}: {cause}");
        }
    }
}
