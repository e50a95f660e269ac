using System.Text;

namespace FabSched.Studies.Reports;

/// <summary>A table of plain text, which the terminal, Markdown and HTML each draw and escape in their own way.</summary>
internal sealed class TextTable(string title, params string[] columns)
{
    private readonly List<string[]> rows = [];

    public string Title { get; } = title;

    public IReadOnlyList<string> Columns { get; } = columns;

    /// <summary>How many columns, from the left, hold words. The rest hold numbers, and align right.</summary>
    public int LabelColumns { get; init; } = 1;

    public IReadOnlyList<string[]> Rows => rows;

    public void Add(params string[] cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length, Columns.Count);
        rows.Add(cells);
    }

    /// <summary>The title and the table, padded so that they read as well in a log as on a page.</summary>
    public string ToMarkdown()
    {
        string[][] lines = [.. rows.Prepend([.. Columns]).Select(row => row.Select(EscapeMarkdown).ToArray())];
        int[] widths = [.. Columns.Select((_, column) => Math.Max(3, lines.Max(line => line[column].Length)))];

        StringBuilder text = new(Title == "" ? "" : $"{EscapeMarkdown(Title)}\n\n");
        AppendLine(lines[0]);
        AppendLine(widths.Select((width, column) => new string('-', width - 1) + (column < LabelColumns ? '-' : ':')));
        foreach (string[] line in lines.Skip(1))
        {
            AppendLine(line);
        }
        return text.ToString();

        void AppendLine(IEnumerable<string> cells) => text.Append("| ").AppendJoin(" | ", cells.Select(Pad)).Append(" |\n");

        string Pad(string cell, int column) => column < LabelColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
    }

    private static string EscapeMarkdown(string cell) => cell.Replace("|", "\\|").Replace("<", "\\<").ReplaceLineEndings(" ");
}
