using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>One file as rows under a header. Rows are parsed as they are asked for, so a long list of lots is never held as text.</summary>
internal sealed class Table
{
    private readonly byte[] bytes;
    private readonly TableSchema schema;
    private readonly OrderedDictionary<string, int> positions = [];
    private readonly Header? header;
    private readonly IReadOnlyDictionary<string, string>? labels;
    private Convention? numbers;
    private Convention? dates;

    /// <summary>Where the bytes are a translation, <paramref name="labels"/> has the columns' names as the user knows them.</summary>
    public Table(
        string file,
        byte[] bytes,
        TableSchema schema,
        ProblemLog log,
        IReadOnlyDictionary<string, string>? labels = null,
        NameMap? map = null)
    {
        bytes = log.ReadsAsFirstReleased ? bytes : QueryOutput.WithTabs(bytes);
        (File, this.bytes, this.schema, Log, this.labels, Map) = (file, bytes, schema, log, labels, map ?? NameMap.Empty);
        using TableText text = new(bytes);
        string[] lines = text.Head().ReplaceLineEndings("\n").Split('\n');
        header = Header.Find(lines, schema, Map);
        if (header is not null)
        {
            CheckTitle(lines);
            IsSound = IndexColumns();
        }
        else if (text.EndOfStream && lines.All(line => Cells.Trim(line).Trim(';', ',') is "" or ['~', ..]))
        {
            IsSound = true;
        }
        else
        {
            string columns = string.Join(", ", schema.Required.Select(Label));
            Error(1, null, $"no header row names {columns}, separated by tabs, semicolons or commas{MapAdvice(schema.Required[0])}");
        }
    }

    public string File { get; }

    public ProblemLog Log { get; }

    public NameMap Map { get; }

    /// <summary>Whether the rows can be read. If not, the reason is in the log and there are none.</summary>
    public bool IsSound { get; private set; }

    /// <summary>Whether the file lacks even a header.</summary>
    public bool IsBlank => header is null && IsSound;

    public char Separator => header?.Separator ?? '\t';

    /// <summary>The convention that the file's unambiguous numbers follow.</summary>
    public Convention Numbers => numbers ??= Survey(schema.Numbers, cell => NumberText.Parse(cell).Evidence);

    /// <summary>The convention that the file's unambiguous dates follow.</summary>
    public Convention Dates => dates ??= Survey(schema.Dates, cell => DateText.Parse(cell).Evidence);

    /// <summary>Whether a text that starts with these bytes has a header with every column that the schema needs.</summary>
    public static bool Fits(byte[] head, TableSchema schema, NameMap map) => new Table("", head, schema, new(""), map: map) is
    {
        header: { } found,
    } && schema.Required.All(found.Columns.Contains);

    public IEnumerable<string> DateCells() => CellsOf(schema.Dates);

    /// <summary>A column as the user knows it.</summary>
    public string Label(string column) => labels?.GetValueOrDefault(column)
        ?? (schema.IsExport && positions.TryGetValue(column, out int position) && header!.Written[position] is var written
            && !written.Equals(column, StringComparison.OrdinalIgnoreCase) ? written : column);

    public IEnumerable<Row> Rows()
    {
        bool[] accountedFor = [.. (header?.Columns ?? []).Select(schema.Columns.Contains)];
        (string Name, int Position, bool IsList)[] kept =
            [.. positions.Select(column => (column.Key, column.Value, schema.Lists.Contains(column.Key)))];
        List<int> unused = [];
        foreach (var (line, cells) in Records())
        {
            Array.Resize(ref accountedFor, Math.Max(accountedFor.Length, cells.Length));
            for (int position = 0; position < cells.Length; position++)
            {
                if (cells[position] != "" && !accountedFor[position])
                {
                    accountedFor[position] = true;
                    ReportStrayColumn(line, position, cells[position], unused);
                }
            }

            if (Cells.AreTotals(cells))
            {
                Log.Warn(new(File, line, null, "this row is taken for a spreadsheet's totals, and is ignored"));
                continue;
            }

            // Keep only the columns that we use, because routes hold on to their rows.
            string[] own = new string[kept.Length];
            for (int index = 0; index < own.Length; index++)
            {
                (string column, int position, bool isList) = kept[index];
                own[index] = isList && position < cells.Length ? cells[position] : Cells.Shortened(cells, position);
                if (own[index] == Cells.UnsavedFormula)
                {
                    Error(line, Label(column), "this formula has no saved value; open the workbook in a spreadsheet, and save it again");
                }
            }

            yield return new(this, line, own);
        }

        if (unused.Count > 0)
        {
            string names = string.Join(", ", unused.Order().Select(position => Spelling.Quote(header!.Written[position])));
            Log.Warn(new(File, header!.Line, null, $"these columns are not known, and are ignored: {names}; a map can rename them"));
        }
    }

    /// <summary>A column's place in a <see cref="Row"/>, or -1 if the file lacks it.</summary>
    public int Position(string column) => positions.IndexOf(column);

    private IEnumerable<(int Line, string[] Cells)> Records()
    {
        if (header is null || !IsSound)
        {
            yield break;
        }

        using TableText text = new(bytes);
        for (int skipped = 0; skipped < header.Line; skipped++)
        {
            text.ReadLine();
        }

        CsvConfiguration dialect = new(CultureInfo.InvariantCulture)
        {
            Delimiter = $"{Separator}",
            BadDataFound = null,
            IgnoreBlankLines = false,
        };
        using CsvParser parser = new(text, dialect);
        for (int line = header.Line + 1; parser.Read(); line = header.Line + parser.RawRow + 1)
        {
            string[] cells = parser.Record!;
            if (Overrun(text, cells) is { } cause)
            {
                throw Log.Stop(new(File, line, null, cause));
            }

            text.StartRow();
            cells = Clean(Log.ReadsAsFirstReleased ? cells : Cells.WithoutNulls(cells, schema.IsExport));
            if (!QueryOutput.IsDecoration(cells) && !header.IsRepeatedBy(cells))
            {
                yield return (line, cells);
            }
        }
    }

    private string[] Clean(string[] cells) => schema.IsExport ? Cells.Trimmed(cells) : Cells.Clean(cells, Separator);

    private string MapAdvice(string column) =>
        schema.IsExport ? $"; for a column with another name, {NameMap.Advice("ITS_NAME", column)}" : "";

    private string? Overrun(TableText text, string[] cells)
    {
        foreach (string cell in cells)
        {
            // A quoted comment may have several lines. But separators after a line break mean that a stray quote has swallowed rows.
            if (cell.AsSpan().IndexOfAny('\r', '\n') is var lineBreak and >= 0 && cell.AsSpan(lineBreak).Contains(Separator))
            {
                return "a quotation mark opens a cell here that runs on into the next rows; close it or remove it";
            }
        }

        return text.Overflowed ? $"the row is longer than the limit of {FabLimits.RowCharacters:N0} characters" : null;
    }

    private Convention Survey(string[] columns, Func<string, Convention> evidence) =>
        CellsOf(columns).Aggregate(Convention.Unknown, (seen, cell) => seen | evidence(cell));

    private IEnumerable<string> CellsOf(string[] columns)
    {
        int[] surveyed = [.. columns.Where(positions.ContainsKey).Select(column => positions[column])];
        return Records()
            .SelectMany(record => surveyed.Where(position => position < record.Cells.Length).Select(position => record.Cells[position]))
            .Where(cell => cell.Length is > 0 and <= FabLimits.NameCharacters);
    }

    private bool IndexColumns()
    {
        bool sound = true;
        foreach (var (position, column) in header!.Columns.Index())
        {
            if (column != TableSchema.Ignored && schema.Columns.Contains(column) && !positions.TryAdd(column, position))
            {
                Error(header.Line, column, "the header has this column twice");
                sound = false;
            }
        }

        foreach (string column in schema.Required.Where(column => !positions.ContainsKey(column)))
        {
            string? near = Spelling.Nearest(column, header.Columns.Except(schema.Columns));
            string hint = near is null ? MapAdvice(column) : $"; is it misspelt as '{near}'?";
            Error(header.Line, Label(column), $"the header lacks this column{hint}");
            sound = false;
        }

        return sound;
    }

    /// <summary>Refuses data above the header. Sorting a sheet can put it there, and it must not be skipped as a title.</summary>
    private void CheckTitle(string[] lines)
    {
        for (int line = 1; line < header!.Line; line++)
        {
            string[] cells = Clean(lines[line - 1].Split(Separator));
            bool hasNumber = cells.Where((_, position) => schema.Numbers.Contains(header.Columns.ElementAtOrDefault(position)))
                .Any(cell => NumberText.Parse(cell) != default);
            if (hasNumber && cells.Count(cell => cell != "") > 2)
            {
                Error(line, null, $"this looks like a row of data, but the header is below it, on line {header.Line}");
            }
        }
    }

    /// <summary>An export has dozens of columns that we do not need. They go into <paramref name="unused"/>, for one warning.</summary>
    private void ReportStrayColumn(int line, int position, string value, List<int> unused)
    {
        string name = header!.Written.ElementAtOrDefault(position) ?? "";
        string suggestion = Spelling.Suggestion(name, schema.Columns.Except(header.Columns));
        if (header.Rivals.TryGetValue(position, out string? column))
        {
            Log.Warn(new(File, header.Line, name, $"this column is ignored, since {Spelling.Quote(Label(column))} is read as {column}"));
        }
        else if (name != "" && schema.IsExport && suggestion == "")
        {
            unused.Add(position);
        }
        else if (name != "")
        {
            Log.Warn(new(File, header.Line, $"{position + 1}", $"{Spelling.Quote(name)} is not modelled, and is ignored{suggestion}"));
        }
        else if (Separator == ',' && NumberText.Parse(value) != default)
        {
            Error(line, $"{position + 1}", "the row has more cells than the header; a number with a comma in it needs quotation marks");
        }
        else
        {
            Log.Warn(new(File, line, $"{position + 1}", $"this column has no header, so {Spelling.Quote(value)} is ignored"));
        }
    }

    private void Error(int line, string? column, string message) => Log.Error(new(File, line, column, message));
}
