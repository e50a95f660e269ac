using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;
using static FabSched.Simulation.Files.Sources.SourceFile;

namespace FabSched.Simulation.Files.Sources;

/// <summary>The tables of one fab, found by name whatever their letter case or extension, and read within the limits.</summary>
internal sealed class FabSource
{
    /// <summary>Formats that may hold a table, and that we do not read.</summary>
    private static readonly string[] ForeignExtensions = [".ods", ".numbers", ".tab", ".dat", ".prn", ".rpt", ".parquet", ".gz"];

    private readonly ProblemLog log;
    private readonly HashSet<SourceFile> unread;
    private ILookup<string, SourceFile> filesByStem;
    private long bytesRead;
    private long linesRead;

    /// <summary>Takes a workbook, or the folder that <paramref name="marksFolder"/> picks by its files; by default a fab's.</summary>
    public FabSource(Package package, ProblemLog log, Func<string, bool>? marksFolder = null)
    {
        this.log = log;
        SourceFile[] files = [.. package.Files.Take(FabLimits.Files + 1)];
        if (files.Length > FabLimits.Files)
        {
            throw log.Stop(log.General($"it holds more than the limit of {FabLimits.Files:N0} files"));
        }

        files = [.. files.Where(file => !IsClutter(file)).OrderBy(file => file.Path, StringComparer.Ordinal)];
        Place = FabChoice.Find(files, marksFolder ?? MarksFab, package.Choice, log);
        SourceFile? book = files.FirstOrDefault(file => file.Path == Place);
        unread = [.. book is null ? files.Where(file => file.Folder == Place) : Sheets(book)];
        filesByStem = unread.ToLookup(file => Stem(file.Name), StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>The path of the folder or workbook within its package.</summary>
    public string Place { get; }

    /// <summary>The files and sheets that could hold a table but have not been read.</summary>
    public IEnumerable<string> UnreadTables => unread
        .Where(file => Stem(file.Name) != file.Name || ForeignExtensions.Contains(Path.GetExtension(file.Name).ToLowerInvariant()))
        .Select(file => file.Label).Order(StringComparer.Ordinal);

    /// <summary>Those of them that we can read.</summary>
    public SourceFile[] Unread =>
        [.. unread.Where(file => Stem(file.Name) != file.Name).OrderBy(file => file.Label, StringComparer.Ordinal)];

    /// <summary>Whether a file of this name marks its folder as a fab's.</summary>
    public static bool MarksFab(string name) => Stem(name).ToUpperInvariant() is "PART" or "TOOL";

    /// <summary>The file of that name, else one that differs only in its extension, text first. A folder in the name is dropped.</summary>
    public SourceFile? Find(string name)
    {
        name = name[(name.LastIndexOfAny(['/', '\\']) + 1)..];
        SourceFile[] found =
        [
            .. filesByStem[Stem(name)]
                .GroupBy(file => file.Name.Equals(name, StringComparison.OrdinalIgnoreCase) ? 0 : Workbook.IsName(file.Name) ? 2 : 1)
                .MinBy(fit => fit.Key) ?? Enumerable.Empty<SourceFile>(),
        ];
        if (found.Length > 1)
        {
            throw log.Stop(new(name, null, null, $"both {found[0].Label} and {found[1].Label} could be this file; remove one"));
        }

        return found.FirstOrDefault();
    }

    /// <summary>The end of a message about a file that is absent, naming one that might be it.</summary>
    public string Hint(string name) => Lookalike(name) is { } other
        ? $"; save {other} as tab-separated text under this name"
        : Place.EndsWith('/') || Place == "" ? Spelling.Suggestion(name, UnreadTables) : $"; {Place} has no sheet {Stem(name)}";

    /// <summary>An unread file that is named as this table but for its ending. AutoSched's reports are named so too.</summary>
    public string? Lookalike(string name) => unread.Where(file => Path.GetExtension(file.Name) is not (".rdf" or ".rep"))
        .FirstOrDefault(file => file.Name.StartsWith(Stem(name) + ".", StringComparison.OrdinalIgnoreCase))?.Label;

    public Table Open(SourceFile file, TableSchema schema) => new(file.Label, Read(file), schema, log, file.ColumnLabels);

    /// <summary>Puts the visible sheets of each workbook in its place. An only sheet keeps the workbook's name.</summary>
    public void OpenWorkbooks()
    {
        foreach (SourceFile book in Unread.Where(file => Workbook.IsName(file.Name)))
        {
            List<Sheet> sheets = Visible(book, Workbook.Read(book.Label, ReadBytes(book), log));
            bytesRead += sheets.Sum(sheet => sheet.Text.LongLength);
            unread.Remove(book);
            unread.UnionWith(sheets.Select(sheet => sheets.Count == 1
                ? sheet.AsFile(book.Name) with { Path = $"{Stem(book.Name)}.txt" }
                : sheet.AsFile(book.Name)));
        }

        filesByStem = unread.ToLookup(file => Stem(file.Name), StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Enough of a file's text to find its header. The file still counts as unread.</summary>
    public byte[] Peek(SourceFile file)
    {
        byte[] head = ReadBytes(file with { Bytes = Math.Min(file.Bytes, FabLimits.RowCharacters), Checksum = null });
        return Workbook.IsContent(head) ? [] : head;
    }

    /// <summary>A file's text. That of a workbook is its visible sheet of the same name, or else the first.</summary>
    public byte[] Read(SourceFile file)
    {
        unread.Remove(file);
        if (file.IsHidden)
        {
            log.Warn(new(file.Label, null, null, "this sheet is hidden, and is read all the same; delete it if it is out of date"));
        }

        byte[] bytes = ReadBytes(file);
        bytes = Workbook.IsContent(bytes) ? OneSheet(file, Workbook.Read(file.Label, bytes, log)) : bytes;
        bytesRead += bytes.Length;
        linesRead += Math.Max(bytes.AsSpan().Count((byte)'\n'), bytes.AsSpan().Count((byte)'\r'));
        return linesRead <= FabLimits.Lines
            ? bytes
            : throw log.Stop(new(file.Label, null, null, $"the tables come to more than the limit of {FabLimits.Lines:N0} lines"));
    }

    private IEnumerable<SourceFile> Sheets(SourceFile book)
    {
        List<Sheet> sheets = Workbook.Read(book.Name, ReadBytes(book), log);
        return GeneralData.IsLayoutOf(sheets) ? GeneralData.Translate(book.Name, sheets) : sheets.Select(sheet => sheet.AsFile(book.Name));
    }

    /// <summary>A hidden sheet is usually an old copy.</summary>
    private List<Sheet> Visible(SourceFile book, List<Sheet> sheets)
    {
        foreach (Sheet hidden in sheets.Where(sheet => sheet.IsHidden))
        {
            log.Warn(new(book.Label, null, null, $"the sheet {Spelling.Quote(hidden.Name)} is hidden, and is not read"));
        }

        return sheets.FindAll(sheet => !sheet.IsHidden);
    }

    private byte[] OneSheet(SourceFile file, List<Sheet> sheets)
    {
        sheets = Visible(file, sheets);
        Sheet? chosen = sheets.Find(sheet => Stem(sheet.Name).Equals(Stem(file.Name), StringComparison.OrdinalIgnoreCase))
            ?? sheets.FirstOrDefault();
        if (sheets.Count > 1)
        {
            log.Warn(new(file.Label, null, null, $"of its {sheets.Count} sheets, only {Spelling.Quote(chosen!.Name)} is read"));
        }

        return chosen?.Text ?? [];
    }

    private byte[] ReadBytes(SourceFile file)
    {
        if (file.Bytes < 0 || file.Bytes > FabLimits.TableBytes - bytesRead)
        {
            throw log.Stop(new(file.Label, null, null, $"the tables come to more than the limit of {FabLimits.TableBytes >> 20} MB"));
        }

        byte[] bytes = new byte[file.Bytes];
        try
        {
            // Pipes and devices have no length, and opening one could block.
            using Stream stream = bytes.Length == 0 ? Stream.Null : file.Open();
            stream.ReadExactly(bytes);
        }
        catch (Exception e) when (e is IOException or InvalidDataException or UnauthorizedAccessException or NotSupportedException)
        {
            throw log.Stop(new(file.Label, null, null, $"it cannot be read: {e.Message}"));
        }

        return file.Checksum is null || file.Checksum == System.IO.Hashing.Crc32.HashToUInt32(bytes)
            ? bytes
            : throw log.Stop(new(file.Label, null, null, "it fails the zip's checksum, so the zip is damaged or has a password"));
    }

    // Excel marks a workbook that it has open with a file named ~$….
    private bool IsClutter(SourceFile file) => file.Name is "" or ['.', ..] or ['~', '$', ..]
        || file.Path.Contains("__MACOSX/", StringComparison.Ordinal) || (log.ReadsAsFirstReleased && Workbook.IsName(file.Name));
}
