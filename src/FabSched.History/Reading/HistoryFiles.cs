using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.History.Reading;

/// <summary>Finds the files and sheets of a history, and which table each holds.</summary>
internal static class HistoryFiles
{
    /// <summary>A folder, a zip, a workbook or one table.</summary>
    public static Package Open(string path)
    {
        if (!File.Exists(path))
        {
            return Directory.Exists(path) ? Package.Open(path) : throw new InputException($"{path}: no such file or folder.", "history");
        }

        FileInfo file = new(path);
        SourceFile single = new(file.Name, file.Length, () => Listings.OpenShared(file));
        return Workbook.IsContent(TablePieces.FirstBytes(single, 4))
            ? Package.Open(path)
            : new(SourceFile.Stem(file.Name), [AsTable(single)]);
    }

    /// <summary>A zip, a workbook or one table.</summary>
    public static Package Open(string name, byte[] content) => Workbook.IsContent(content)
        ? Package.Open(name, new MemoryStream(content))
        : new(name, [AsTable(SourceFile.Of(name, content))]);

    /// <summary>The files that may hold a table, in the order of their names, with each sheet of a workbook as a file.</summary>
    public static List<SourceFile> Tables(Package package)
    {
        ProblemLog log = new(package.Name);
        SourceFile[] files = [.. package.Files.Take(FabLimits.Files + 1)];
        if (files.Length > FabLimits.Files || files.Sum(file => (double)file.Bytes) > HistoryLimits.Bytes)
        {
            throw log.Stop(log.General($"it holds more than the limit of {FabLimits.Files:N0} files or {HistoryLimits.Bytes >> 30} GB"));
        }

        return
        [
            .. files.Where(file => SourceFile.Stem(file.Name) != file.Name && file.Name is not (['.', ..] or ['~', '$', ..]))
                .OrderBy(file => file.Path, StringComparer.Ordinal)
                .SelectMany(
                    file => Workbook.IsName(file.Name) ? Sheets(file, log) : [file.Folder == "" ? file : file with { Label = file.Path }]),
        ];
    }

    /// <summary>The table that a file's name, or else its folder's, speaks of, as in <c>moves_2026-03-01.csv</c>.</summary>
    public static TableSchema? NamedBy(SourceFile file) => file.Path.Split('/').Reverse().Take(2)
        .Select(name => Array.Find(HistoryTables.All, table => ExportFiles.IsNamedAs($"{SourceFile.Stem(name)}.csv", table)))
        .FirstOrDefault(table => table is not null);

    public static bool IsMap(SourceFile file) =>
        SourceFile.Stem(file.Name).Equals(SourceFile.Stem(NameMap.File), StringComparison.OrdinalIgnoreCase);

    /// <summary>A file that is given by itself is a table, whatever its extension.</summary>
    private static SourceFile AsTable(SourceFile file) =>
        SourceFile.Stem(file.Name) == file.Name ? file with { Path = file.Path + ".csv", Label = file.Name } : file;

    private static IEnumerable<SourceFile> Sheets(SourceFile book, ProblemLog log)
    {
        if (book.Bytes > FabLimits.TableBytes)
        {
            throw log.Stop(new(book.Label, null, null, $"the workbook is larger than the limit of {FabLimits.TableBytes >> 20} MB"));
        }

        using Stream stream = book.Open();
        using MemoryStream bytes = new();
        stream.CopyTo(bytes);
        return Workbook.Read(book.Name, bytes.ToArray(), log).Select(sheet => sheet.AsFile(book.Name))
            .Select(sheet => sheet with { Path = $"{SourceFile.Stem(book.Name)}/{sheet.Path}" });
    }
}
