using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>Cleans the cells of a row.</summary>
internal static class Cells
{
    /// <summary>Stands in a workbook's text for a formula whose value was not saved.</summary>
    public const string UnsavedFormula = "#FORMULA!";

    private static readonly char[] Padding =
        [' ', '\t', '\r', '\n', '\0', '\u001a', '\u00a0', '\u2007', '\u2009', '\u200b', '\u202f', '\u3000', '\ufeff'];

    private static readonly string[] TotalLabels = ["Total", "Totals", "Grand total", "Sum"];

    public static string Trim(string cell) => cell.Trim(Padding);

    /// <summary>The cells without padding, up to the last that has a value.</summary>
    public static string[] Trimmed(string[] cells)
    {
        int length = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            length = (cells[i] = Trim(cells[i])) == "" ? length : i + 1;
        }

        return length == cells.Length ? cells : cells[..length];
    }

    /// <summary>The same for one of AutoSched's tables, in which a cell that starts with ~ ends the row.</summary>
    public static string[] Clean(string[] cells, char separator)
    {
        int comment = Array.FindIndex(cells, cell => cell.AsSpan().TrimStart(Padding) is ['~', ..]);
        cells = Trimmed(comment < 0 ? cells : cells[..comment]);
        return separator == ';' ? Rejoin(cells) : cells;
    }

    /// <summary>Blanks the cells in which a database export has spelt out that there is no value.</summary>
    public static string[] WithoutNulls(string[] cells, bool isExport)
    {
        for (int i = 0; i < cells.Length; i++)
        {
            ReadOnlySpan<char> cell = cells[i].AsSpan().Trim();
            bool isNull = cell is "NULL" or "(null)" or @"\N" || (isExport && cell is "null" or "-" or "N/A" or "n/a" or "nan" or "NaT");
            cells[i] = isNull ? "" : cells[i];
        }

        return cells;
    }

    /// <summary>A cell, cut where it is plainly too long to be a name or a number.</summary>
    public static string Shortened(string[] cells, int position) =>
        position < cells.Length ? cells[position][..Math.Min(cells[position].Length, FabLimits.NameCharacters + 1)] : "";

    public static bool AreTotals(string[] cells) =>
        TotalLabels.Contains(cells[0], StringComparer.OrdinalIgnoreCase)
        && cells.Skip(1).All(cell => cell == "" || NumberText.Parse(cell) != default);

    /// <summary>Lists such as <c>rank_HP;rank_CR</c> fall apart where tabs were replaced by semicolons with no quoting.</summary>
    private static string[] Rejoin(string[] cells)
    {
        List<string> joined = [];
        foreach (string cell in cells)
        {
            if (joined.Count > 0 && (BothStartWith("rank_", joined[^1], cell) || BothStartWith("crit_", joined[^1], cell)))
            {
                joined[^1] += ";" + cell;
            }
            else
            {
                joined.Add(cell);
            }
        }

        return [.. joined];
    }

    private static bool BothStartWith(string prefix, string first, string second) =>
        first.StartsWith(prefix, StringComparison.OrdinalIgnoreCase) && second.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);
}
