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

    /// <summary>ISO 8601, with the zone of a time that has one.</summary>
    public static string Time(DateTime time) => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture);

    public void Add(params ReadOnlySpan<object?> cells)
    {
        foreach (object? cell in cells)
        {
            // CsvHelper's own guard cannot tell text from numbers, and would spoil the negative ones.
            writer.WriteField(cell switch
            {
                string text => AsText(text),
                DateTime time => Time(time),
                _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
            });
        }
        writer.NextRecord();
    }

    public void Dispose() => writer.Dispose();

    private static string AsText(string text) => text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
}
