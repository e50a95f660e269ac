using System.IO.Compression;
using FabSched.History.Writing;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sources;
using FabSched.Studies.Fits;
using FabSched.Studies.Reports;

namespace FabSched.Service.RunKinds;

/// <summary>
/// A fit's files, with its two folders also as zips. The fab's zip holds the tables as they were fitted too. So when a person corrects
/// it and uploads it, the next fit can tell the corrections from the rest.
/// </summary>
internal sealed class FitZips(IReport fit) : IReport
{
    public const string FabFile = "fab.zip";
    public const string StateFile = "state.zip";

    /// <summary>So that a task which runs twice writes the same bytes.</summary>
    private static readonly DateTime FileDate = new(2000, 1, 1);

    public IEnumerable<string> Warnings => fit.Warnings;

    /// <summary>An upload's tables, and its record of how they were fitted. Null for a workbook, or a zip of several fabs.</summary>
    public static (FabFolder Tables, byte[]? AsFitted)? Open(byte[] zip)
    {
        using Package package = Package.Open("fab", new MemoryStream(zip));
        SourceFile[] files = [.. package.Files.Where(file => file.Name is not (['.', ..] or ['~', '$', ..]))];
        if (files.Where(file => SourceFile.Stem(file.Name).Equals("tool", StringComparison.OrdinalIgnoreCase)).ToArray() is not [var tools])
        {
            return null;
        }

        SourceFile[] tables = [.. files.Where(file => file.Folder == tools.Folder && file.Name != FitReport.AsFittedFile)];
        SourceFile? asFitted = Array.Find(files, file => file.Name == FitReport.AsFittedFile);
        return tables.Sum(file => (double)file.Bytes) + (asFitted?.Bytes ?? 0) > FabLimits.ZipBytes
            ? null
            : (new(tables.Select(file => KeyValuePair.Create(file.Name, Read(file)))), asFitted is null ? null : Read(asFitted));
    }

    public byte[] ToJson() => fit.ToJson();

    public IEnumerable<(string Name, byte[] Content)> Files()
    {
        (string Name, byte[] Content)[] files = [.. fit.Files()];
        return
        [
            (FabFile, Zip(files.Where(file => IsIn(file.Name, FitReport.FabFolderName) || file.Name == FitReport.AsFittedFile))),
            (StateFile, Zip(files.Where(file => IsIn(file.Name, FitReport.StateFolderName)))),
            .. files.Where(file => !file.Name.Contains('/')),
        ];

        static bool IsIn(string name, string folder) => name.StartsWith($"{folder}/", StringComparison.Ordinal);
    }

    private static byte[] Read(SourceFile file)
    {
        using Stream stream = file.Open();
        byte[] content = new byte[file.Bytes];
        stream.ReadExactly(content);
        return content;
    }

    private static byte[] Zip(IEnumerable<(string Name, byte[] Content)> files)
    {
        using MemoryStream bytes = new();
        using (ZipArchive zip = new(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in files)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name.Split('/')[^1]);
                entry.LastWriteTime = FileDate;
                using Stream stream = entry.Open();
                stream.Write(content);
            }
        }
        return bytes.ToArray();
    }
}
