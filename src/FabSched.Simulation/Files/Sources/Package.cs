using System.IO.Compression;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sources;

/// <summary>A folder, a zip or a workbook, open for reading.</summary>
internal sealed class Package(string name, IEnumerable<SourceFile> files, string? choice = null, IDisposable? handle = null) : IDisposable
{
    /// <summary>The folder's name, or the file's without its extension.</summary>
    public string Name => name;

    public IEnumerable<SourceFile> Files => files;

    /// <summary>Which of several fabs in it is meant.</summary>
    public string? Choice => choice;

    /// <summary>Splits <c>SMT2020.zip#3</c> into the path and the choice. A path that exists as it is written has no choice.</summary>
    public static (string Path, string? Choice) Split(string path)
    {
        int mark = Path.Exists(path) ? -1 : path.LastIndexOf(FabChoice.Mark);
        return mark > 0 && mark < path.Length - 1 && Path.Exists(path[..mark]) ? (path[..mark], path[(mark + 1)..]) : (path, null);
    }

    public static Package Open(string pathAndChoice)
    {
        (string path, string? choice) = Split(pathAndChoice);
        FileStream? file = null;
        try
        {
            if (Directory.Exists(path))
            {
                string name = new DirectoryInfo(Path.TrimEndingDirectorySeparator(path)).Name;
                return new(name, [.. Listings.Folder(path).Take(FabLimits.Files + 1)], choice);
            }

            file = File.Exists(path) ? Listings.OpenShared(new(path)) : throw Refusal(path, "there is no such folder, zip or workbook");
            Package package = Open(Path.GetFileNameWithoutExtension(path), Path.GetFileName(path), file, choice, FabLimits.ZipFileBytes);
            (package, file) = (new(package.Name, package.Files, choice, file), null);
            return package;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Refusal(path, $"it cannot be read: {e.Message}");
        }
        finally
        {
            file?.Dispose();
        }
    }

    /// <summary>A zip or a workbook. The stream stays the caller's, and must stay open.</summary>
    public static Package Open(string name, Stream stream, string? choice = null) => Open(name, name, stream, choice, FabLimits.ZipBytes);

    public void Dispose() => handle?.Dispose();

    private static Package Open(string name, string fileName, Stream stream, string? choice, long mostBytes)
    {
        (stream, mostBytes) = stream.CanSeek ? (stream, mostBytes) : (CopyUpToLimit(stream), FabLimits.ZipBytes);
        if (stream.Length > mostBytes)
        {
            throw Refusal(name, $"the zip is larger than the limit of {mostBytes >> 20:N0} MB");
        }

        ZipArchive? zip = TryZip(stream);
        if (zip?.GetEntry("[Content_Types].xml") is not null || (zip is null && StartsAsOldWorkbook(stream)))
        {
            return new(name, [new(Workbook.IsName(fileName) ? fileName : $"{name}.xlsx", stream.Length, () => Copy(stream))], choice);
        }

        // OpenDocument files are zips too, and carry their type in this entry.
        return zip is not null && zip.GetEntry("mimetype") is null
            ? new(name, Listings.Zip(zip), choice)
            : throw Refusal(name, "this is not a zip or an Excel workbook, or it is a damaged one; give the folder of tables, "
                + "a zip of it, or a workbook saved as .xlsx");
    }

    private static ZipArchive? TryZip(Stream stream)
    {
        try
        {
            ZipArchive zip = new(stream, ZipArchiveMode.Read, leaveOpen: true);
            _ = zip.Entries;
            return zip;
        }
        catch (Exception e) when (e is InvalidDataException or IOException)
        {
            return null;
        }
    }

    private static bool StartsAsOldWorkbook(Stream stream)
    {
        stream.Position = 0;
        return stream.ReadByte() == 0xD0 && stream.ReadByte() == 0xCF;
    }

    private static MemoryStream Copy(Stream stream)
    {
        stream.Position = 0;
        MemoryStream copy = new();
        stream.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }

    private static MemoryStream CopyUpToLimit(Stream stream)
    {
        MemoryStream copy = new();
        byte[] buffer = new byte[1 << 16];
        while (copy.Length <= FabLimits.ZipBytes && stream.Read(buffer) is var read and > 0)
        {
            copy.Write(buffer, 0, read);
        }

        return copy;
    }

    private static FabFileException Refusal(string name, string message)
    {
        ProblemLog log = new(name);
        return log.Stop(log.General(message));
    }
}
