using System.Text;
using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.History.Reading;

/// <summary>How to read an export.</summary>
/// <param name="Map">It goes before a <c>map.csv</c> among the tables.</param>
/// <param name="Zone">Of the times that give none. By default, UTC.</param>
internal sealed record HistoryReading(NameMap? Map = null, Zone? Zone = null)
{
    /// <summary>Told the share of the bytes that have been read.</summary>
    public Action<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }
}

/// <summary>
/// Reads a history. A row that cannot be used is counted and left out. Only a table that cannot be read at all is refused.
/// </summary>
internal sealed class HistoryReader
{
    private const int HeadBytes = 1 << 16;
    private const int MostWarnings = 50;

    private readonly HistoryReading reading;
    private readonly RawHistory raw = new();
    private readonly NameMap map;
    private readonly List<(SourceFile File, TableSchema Schema)> tables = [];
    private readonly Dictionary<(string?, string), FabProblem> warnings = [];

    private HistoryReader(SourceFile[] files, HistoryReading reading)
    {
        this.reading = reading;
        map = files.Where(HistoryFiles.IsMap).Reverse()
            .Select(file => NameMap.Parse(file.Label, TablePieces.FirstBytes(file, NameMap.MostBytes + 1)))
            .Aggregate(reading.Map ?? NameMap.Empty, (first, next) => first.Then(next));
        SourceFile[] candidates = [.. files.Where(file => !HistoryFiles.IsMap(file))];
        foreach (SourceFile file in candidates)
        {
            byte[] head = TablePieces.FirstBytes(file, HeadBytes);
            TableSchema? named = HistoryFiles.NamedBy(file);
            TableSchema? schema = HistoryTables.All.Prepend(named).FirstOrDefault(table => table is not null && Table.Fits(head, table, map)
                && (table != HistoryTables.Holds || named == table || !IsOfMoves(head)));
            if ((schema ?? named ?? (candidates.Length == 1 ? HistoryTables.Moves : null)) is { } known)
            {
                tables.Add((file, known));
            }
            else
            {
                Warn(new(file.Label, null, null, $"{file.Label} is not used, since neither its name nor its columns are a history's"));
            }
        }
    }

    /// <summary>A folder, a zip, a workbook or one table.</summary>
    /// <exception cref="InputException">It cannot be read.</exception>
    public static FabHistory Load(string path, HistoryReading reading)
    {
        using Package package = HistoryFiles.Open(path);
        return Read([package], reading);
    }

    /// <summary>Uploads, the oldest first. Each is a zip, a workbook or one table. A row that is in several counts once.</summary>
    /// <exception cref="InputException">One cannot be read.</exception>
    public static FabHistory Read(IEnumerable<(string Name, byte[] Content)> uploads, HistoryReading reading) =>
        Read([.. uploads.Select(upload => HistoryFiles.Open(upload.Name, upload.Content))], reading);

    private static FabHistory Read(Package[] packages, HistoryReading reading)
    {
        HistoryReader reader = new([.. packages.SelectMany(HistoryFiles.Tables)], reading);
        if (reader.tables.Count == 0)
        {
            throw new InputException(
                $"{packages.FirstOrDefault()?.Name}: it has no table of a history. It needs moves.csv, with the columns "
                    + $"{string.Join(", ", HistoryTables.Moves.Required)}. A map can rename your own columns.",
                "history");
        }

        reader.ReadTables();
        return new Tidying(reader.raw).Finish(reading.Zone ?? Zone.Utc);
    }

    /// <summary>
    /// Whether a header looks like that of moves. With a misnamed column, it could otherwise be mistaken for a table of holds.
    /// </summary>
    private bool IsOfMoves(byte[] head) => Table.Fits(head, HistoryTables.Moves with { Required = ["lot", "tool"] }, map);

    private void ReadTables()
    {
        RowReader rows = new(raw, new(reading.Zone ?? Zone.Utc, new(SampleOfDates)));
        (double all, long done) = (tables.Sum(table => (double)table.File.Bytes), 0);
        foreach ((SourceFile file, TableSchema schema) in tables)
        {
            raw.Origins.Begin(file.Label);
            raw.RecordsHolds |= schema == HistoryTables.Holds;
            foreach (TablePiece piece in Pieces(file, schema))
            {
                Read(piece, schema, rows);
                reading.Cancellation.ThrowIfCancellationRequested();
                reading.Progress?.Invoke((done + piece.BytesRead) / Math.Max(1, all));
            }

            done += file.Bytes;
        }

        rows.RequireUsableTables();
        raw.Warnings.AddRange(warnings.Values.Take(MostWarnings).Select(warning => warning.ToString()).Concat(rows.Warnings));
    }

    private IEnumerable<TablePiece> Pieces(SourceFile file, TableSchema schema) =>
        TablePieces.Of(file, bytes => new(file.Label, bytes, schema, new(file.Label), map: map));

    private void Read(TablePiece piece, TableSchema schema, RowReader rows)
    {
        try
        {
            piece.Table.Log.ThrowIfErrors();
            foreach (Row row in piece.Table.Rows())
            {
                rows.Add(row, schema, raw.Origins.Row(row.Line + piece.LinesSkipped));
            }

            HistoryLimits.Require(raw.Origins.Lines, HistoryLimits.Lines, "lines");
            HistoryLimits.Require(raw.Stays.Count + raw.Holds.Count + raw.Outages.Count, HistoryLimits.Stays, "stays, holds and outages");

            // Header warnings come only from the first piece of a file, since later pieces repeat the header.
            foreach (FabProblem warning in piece.Table.Log.Warnings.Where(warning => piece.LinesSkipped == 0 || warning.Line > 1))
            {
                Warn(piece.InFile(warning));
            }
        }
        catch (FabFileException unreadable)
        {
            throw new InputException(string.Join('\n', unreadable.Problems.Select(piece.InFile)), "history");
        }
    }

    /// <summary>Merges a warning that recurs in many pieces or files, so that it is given once.</summary>
    private void Warn(FabProblem warning)
    {
        string message = warning.Message.EndsWith("rows in all)", StringComparison.Ordinal)
            ? warning.Message[..warning.Message.LastIndexOf(" (", StringComparison.Ordinal)]
            : warning.Message;
        warnings.TryAdd((warning.Column, message), warning with { Message = message });
    }

    /// <summary>A time from each day of the whole history. One day's file cannot show whether the day or the month comes first.</summary>
    private Table SampleOfDates()
    {
        const int DayLetters = 10;
        IEnumerable<string> cells =
            tables.SelectMany(table => Pieces(table.File, table.Schema)).SelectMany(piece => piece.Table.DateCells())
            .DistinctBy(cell => cell[..Math.Min(cell.Length, DayLetters)]).Where(cell => !cell.AsSpan().ContainsAny("\t\"\r\n"));
        byte[] text = Encoding.UTF8.GetBytes($"lot\tstart\tend\n{string.Concat(cells.Select(cell => $"L\t{cell}\n"))}");
        return new("", text, HistoryTables.Holds, new ProblemLog(""));
    }
}
