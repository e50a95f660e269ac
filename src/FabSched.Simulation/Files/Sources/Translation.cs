using System.Text;

namespace FabSched.Simulation.Files.Sources;

/// <summary>Makes one of our tables from a sheet in another layout. Rows keep their lines, so that messages point into the sheet.</summary>
internal sealed class Translation
{
    private const int MostTitleRows = 20;

    private readonly string label;
    private readonly string[][] rows;
    private readonly int header;
    private readonly HashSet<int> claimed = [];
    private readonly List<(string Name, string Label, Func<int, string> Cell)> columns = [];
    private Func<int, bool> keeps = _ => true;

    public Translation(string workbook, Sheet sheet)
    {
        label = sheet.Label(workbook);
        rows = [.. Encoding.UTF8.GetString(sheet.Text).Split('\n').Select(row => row.Split('\t', StringSplitOptions.TrimEntries))];
        header = Math.Max(0, Array.FindIndex(rows, 0, Math.Min(rows.Length, MostTitleRows), row => row.Count(cell => cell != "") > 2));
    }

    /// <summary>The rows below the header that hold anything.</summary>
    public IEnumerable<int> Rows => Enumerable.Range(header + 1, rows.Length - header - 1).Where(row => rows[row].Any(cell => cell != ""));

    /// <summary>Text without its spaces, punctuation and letter case, which vary between copies of a layout.</summary>
    public static string Key(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>The cells under a header, by row; blank if the sheet lacks it. <c>A|B</c> gives two spellings.</summary>
    public Func<int, string> Cells(string source) => CellsAt(Position(source));

    /// <summary>Copies a column and respells its words. Unknown words pass, so that the reader reports them.</summary>
    public Translation Copy(string name, string source, params (string Word, string Ours)[] words)
    {
        Func<int, string> cells = Cells(source);
        string Respelt(string cell) => words.FirstOrDefault(word => Key(word.Word) == Key(cell)).Ours ?? cell;
        return Add(name, source, words.Length == 0 ? cells : row => Respelt(cells(row)));
    }

    /// <summary>Copies the first column of that name to the right of another, where a name occurs twice.</summary>
    public Translation CopyAfter(string name, string source, string before)
    {
        int start = Position(before);
        return Add(name, source, CellsAt(start < 0 ? -1 : Position(source, start)));
    }

    public Translation Add(string name, string source, Func<int, string> cell)
    {
        columns.Add((name, source.Split('|')[0], cell));
        return this;
    }

    public Translation Where(Func<int, bool> condition)
    {
        keeps = condition;
        return this;
    }

    /// <summary>Passes on every column that is not yet used or named here, so that the reader warns of it.</summary>
    public Translation WithTheRest(params string[] knownElsewhere)
    {
        claimed.UnionWith(knownElsewhere.Select(source => Position(source)));
        foreach (var (position, name) in rows[header].Index().Where(column => column.Item != "" && !claimed.Contains(column.Index)))
        {
            columns.Add((name, name, CellsAt(position)));
        }

        return this;
    }

    public SourceFile As(string file)
    {
        HashSet<int> kept = [.. Rows.Where(keeps)];
        IEnumerable<string> lines = Enumerable.Range(0, rows.Length).Select(row => row == header || kept.Contains(row)
            ? string.Join('\t', columns.Select(column => row == header ? column.Name : column.Cell(row)))
            : "");
        return SourceFile.Of(file, Encoding.UTF8.GetBytes(string.Join('\n', lines))) with
        {
            Label = label,
            ColumnLabels = columns.DistinctBy(column => column.Name).ToDictionary(column => column.Name, column => column.Label),
        };
    }

    private Func<int, string> CellsAt(int position)
    {
        claimed.Add(position);
        return row => rows[row].ElementAtOrDefault(position) ?? "";
    }

    private int Position(string source, int start = 0)
    {
        string[] keys = [.. source.Split('|').Select(Key)];
        return Array.FindIndex(rows[header], start, cell => keys.Contains(Key(cell)));
    }
}
