using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>A row of a fab's table, as the text of its cells. A blank cell is absent.</summary>
internal sealed class DraftRow() : OrderedDictionary<string, string>(StringComparer.OrdinalIgnoreCase)
{
    public string Cell(string column) => this.GetValueOrDefault(column, "");

    public DraftRow Set(string column, string? text)
    {
        if (string.IsNullOrEmpty(text))
        {
            Remove(column);
        }
        else
        {
            this[column] = text;
        }

        return this;
    }

    /// <summary>Writes a number to four or five digits. Three decimals get a fourth, so that they cannot be read as thousands.</summary>
    public DraftRow Set(string column, double? number)
    {
        if (number is not { } value)
        {
            return this;
        }

        int decimals = value >= 10_000 ? 0 : value >= 1_000 ? 1 : value >= 10 ? 2 : value >= 1 ? 4 : 6;
        string text = Math.Round(value, decimals).ToString("0.######", CultureInfo.InvariantCulture);
        return Set(column, NumberText.Parse(text).IsAmbiguous ? text + "0" : text);
    }

    public DraftRow SetPercent(string column, double? chance) => Set(column, chance >= 1e-7 ? 100 * chance : null);
}

/// <summary>One of a fab's tables.</summary>
/// <param name="File">Its name.</param>
/// <param name="Key">The columns that tell its rows apart.</param>
/// <param name="Columns">Those that are written even when they are blank.</param>
/// <param name="Rows">In order.</param>
internal sealed record DraftTable(string File, string[] Key, string[] Columns, List<DraftRow> Rows)
{
    public DraftTable(string file, string key, string columns, IEnumerable<DraftRow> rows)
        : this(file, key.Split(' '), columns.Split(' '), rows.ToList())
    {
    }

    /// <summary>Whether the file is left out when it has no rows. The others would be missed, with a warning.</summary>
    public bool IsOptional { get; init; }

    public bool IsWritten => Rows.Count > 0 || !IsOptional;

    /// <summary>Tab-separated, with the comments last.</summary>
    public byte[] ToBytes()
    {
        string[] columns =
        [
            .. Columns.Concat(Rows.SelectMany(row => row.Keys)).Distinct(StringComparer.OrdinalIgnoreCase)
                .OrderBy(column => column == TableSchema.Ignored),
        ];
        using StringWriter text = new();
        using CsvWriter writer = new(text, new CsvConfiguration(CultureInfo.InvariantCulture) { Delimiter = "\t", NewLine = "\n" });
        foreach (IEnumerable<string> cells in Rows.Select(row => columns.Select(row.Cell)).Prepend(columns))
        {
            cells.ToList().ForEach(writer.WriteField);
            writer.NextRecord();
        }

        writer.Flush();
        return Encoding.UTF8.GetBytes(text.ToString());
    }
}
