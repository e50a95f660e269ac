using FabSched.Simulation;

namespace FabSched.Studies.Artifacts;

/// <summary>The sole right to write to a folder. The operating system takes it back when its holder ends, even by <c>kill -9</c>.</summary>
internal static class FolderLock
{
    public const string FileName = ".fabsched-lock";

    /// <summary>
    /// Creates the folder if need be. Errors blame the option <paramref name="field"/>, and call a rival a <paramref name="holder"/>.
    /// </summary>
    public static IDisposable Take(string folder, string field, string holder)
    {
        string file;
        try
        {
            file = Path.Combine(Directory.CreateDirectory(folder).FullName, FileName);
            // Permission bits do not tell of a read-only mount, so try it.
            File.Create($"{file}-{Guid.NewGuid():N}", 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = File.Exists(folder) ? "It is a file." : refusal.Message;
            throw new InputException($"Cannot write to the folder '{folder}'. {cause}", field);
        }

        try
        {
            // The file stays: deleting it would let two later processes lock two different files of one name.
            return new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException)
        {
            throw new InputException($"Another {holder} is using the folder '{folder}'. Stop it, or choose another folder.", field);
        }
    }
}
