using System.Text;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>
/// Decodes a file by its byte-order mark, or as UTF-16 or UTF-8 by its look. A byte that fits neither becomes U+FFFD, which
/// matters only in a cell that we use.
/// </summary>
internal sealed class TableText(byte[] bytes) : StreamReader(new MemoryStream(bytes), Guess(bytes), detectEncodingFromByteOrderMarks: true)
{
    private int rowCharacters;

    /// <summary>Whether the text was cut short because one row ran past the limit.</summary>
    public bool Overflowed { get; private set; }

    /// <summary>The start of the text, where its header must be.</summary>
    public string Head()
    {
        char[] head = new char[Math.Min(bytes.Length, FabLimits.RowCharacters)];
        return new(head, 0, ReadBlock(head.AsSpan()));
    }

    public void StartRow() => rowCharacters = 0;

    // Stops at a row that is too long. The CSV parser buffers a whole row, so the limit must be enforced here.
    public override int Read(char[] buffer, int index, int count)
    {
        Overflowed |= rowCharacters > FabLimits.RowCharacters;
        int read = Overflowed ? 0 : base.Read(buffer, index, Math.Min(count, 4_096));
        rowCharacters += read;
        return read;
    }

    private static Encoding Guess(byte[] bytes) => bytes switch
    {
        [not 0, 0, _, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    };
}
