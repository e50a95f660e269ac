using System.IO.Compression;
using System.Reflection;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Files.Sources;

/// <summary>Lists the files of the places where a fab can be. Nothing is read or unpacked here.</summary>
internal static class Listings
{
    /// <summary>The files of a folder, with those of its subfolders unless it holds a fab itself.</summary>
    public static IEnumerable<SourceFile> Folder(string path)
    {
        EnumerationOptions options = new() { RecurseSubdirectories = !HoldsFab(path), MaxRecursionDepth = FabLimits.FolderDepth };
        return from file in new DirectoryInfo(path).EnumerateFiles("*", options)
               let target = file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo
               where target is { Exists: true }
               select new SourceFile(Path.GetRelativePath(path, file.FullName).Replace('\\', '/'), target.Length, () => OpenShared(target));
    }

    public static bool HoldsFab(string folder) => Directory.EnumerateFiles(folder).Any(file => FabSource.MarksFab(Path.GetFileName(file)));

    public static IEnumerable<SourceFile> Zip(ZipArchive zip) =>
        zip.Entries.Select(entry => new SourceFile(entry.FullName.Replace('\\', '/'), entry.Length, entry.Open, entry.Crc32));

    public static IEnumerable<SourceFile> Embedded(string folder)
    {
        Assembly assembly = typeof(Listings).Assembly;
        foreach (string name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(folder, StringComparison.Ordinal)))
        {
            using Stream content = assembly.GetManifestResourceStream(name)!;
            yield return new(name, content.Length, () => assembly.GetManifestResourceStream(name)!);
        }
    }

    // A spreadsheet keeps the file that it shows open for writing.
    public static FileStream OpenShared(FileInfo file) => file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
}
