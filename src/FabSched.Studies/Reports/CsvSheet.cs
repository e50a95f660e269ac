using System.Globalization;
using System.Text;
using CsvHelper;

namespace FabSched.Studies.Reports;

/// <summary>Writes CSV for a spreadsheet: numbers in full, and text that is never taken for a formula.</summary>
internal sealed class CsvSheet : IDisposable
{
    private readonly CsvWriter writer;

    public CsvSheet(Stream stream, params ReadOnlySpan<object?> header)
    {
        writer = new(new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true), CultureInfo.InvariantCulture);
        Add(header);
    }

    public static byte[] ToBytes(string[] header, IEnumerable<object?[]> rows)
    {
        using MemoryStream bytes = new();
        using (CsvSheet sheet = new(bytes, header))
        {
            foreach (object?[] row in rows)
            {
                sheet.Add(row);
            }
        }
        return bytes.ToArray();
    }

    public void Add(params ReadOnlySpan<object?> cells)
    {
        foreach (object? cell in cells)
        {
            // CsvHelper's own guard cannot tell text from numbers, and would spoil the negative ones.
            writer.WriteField(cell is string text ? AsText(text) : Convert.ToString(cell, CultureInfo.InvariantCulture));
        }
        writer.NextRecord();
    }

    public void Dispose() => writer.Dispose();

    private static string AsText(string text) => text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
}
