using System.IO.Hashing;
using System.Text;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;

namespace FabSched.History.Reading;

/// <summary>A part of a file as a table of its own. <paramref name="LinesSkipped"/> turns its line numbers into the file's.</summary>
internal sealed record TablePiece(Table Table, int LinesSkipped, long BytesRead)
{
    public FabProblem InFile(FabProblem problem) => problem with { Line = problem.Line + LinesSkipped };
}

/// <summary>Reads a file of any size in little memory, by cutting it into pieces that each begin with the file's header.</summary>
internal static class TablePieces
{
    private const int PieceBytes = 1 << 18;

    /// <param name="file">A text file.</param>
    /// <param name="open">Makes a table of UTF-8 text.</param>
    public static IEnumerable<TablePiece> Of(SourceFile file, Func<byte[], Table> open)
    {
        (string head, int headLines, int linesBefore) = ("", 0, 0);
        foreach ((string text, long bytesRead) in WholeLines(file))
        {
            byte[] bytes = Encoding.UTF8.GetBytes(head + text);
            yield return new(open(bytes), linesBefore - headLines, bytesRead);
            if (linesBefore == 0)
            {
                headLines = open(bytes).Rows().FirstOrDefault()?.Line - 1 ?? LinesIn(text);
                head = string.Concat(text.ReplaceLineEndings("\n").Split('\n').Take(headLines).Select(line => line + '\n'));
            }

            linesBefore += LinesIn(text);
        }
    }

    public static byte[] FirstBytes(SourceFile file, int count)
    {
        byte[] start = new byte[Math.Min(count, file.Bytes)];
        using Stream stream = Attempt(file, file.Bytes == 0 ? () => Stream.Null : file.Open);
        return start[..Attempt(file, () => stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false))];
    }

    private static IEnumerable<(string Text, long BytesRead)> WholeLines(SourceFile file)
    {
        Decoder decoder = EncodingOf(file).GetDecoder();
        using Stream stream = Attempt(file, file.Bytes == 0 ? () => Stream.Null : file.Open);
        (byte[] bytes, char[] letters, Crc32 checksum) = (new byte[PieceBytes], new char[PieceBytes + 4], new());
        (string rest, long total, bool isLast) = ("", 0, false);
        while (!isLast)
        {
            int read = Attempt(file, () => stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
            (isLast, total) = (read < bytes.Length, total + read);
            checksum.Append(bytes.AsSpan(0, read));
            if (total > file.Bytes || (isLast && file.Checksum is { } stated && stated != checksum.GetCurrentHashAsUInt32()))
            {
                throw Refusal(file, "it does not match its stated size or checksum, so it is damaged or is still being written");
            }

            string text = string.Concat(rest, letters.AsSpan(0, decoder.GetChars(bytes, 0, read, letters, 0, isLast)));
            int cut = isLast ? text.Length : EndOfLastRow(text);
            if (text.Length - cut > FabLimits.RowCharacters)
            {
                throw Refusal(file, $"a row is longer than the limit of {FabLimits.RowCharacters:N0} characters");
            }

            rest = text[cut..];
            yield return (text[..cut], total);
        }
    }

    private static Encoding EncodingOf(SourceFile file)
    {
        using TableText start = new(FirstBytes(file, 8));
        start.Peek();
        return start.CurrentEncoding;
    }

    /// <summary>A quoted cell may hold a line break. A stray quotation mark, such as one for inches, must not stop the cutting.</summary>
    private static int EndOfLastRow(ReadOnlySpan<char> text)
    {
        const int MostLinesInACell = 50;
        char lineEnd = text.Contains('\n') ? '\n' : '\r';
        int last = text.LastIndexOf(lineEnd), quotes = text[..(last + 1)].Count('"');
        for (int end = last, lines = 0; end > 0 && lines < MostLinesInACell; lines++)
        {
            if (quotes % 2 == 0)
            {
                return end + 1;
            }

            int before = text[..end].LastIndexOf(lineEnd);
            (quotes, end) = (quotes - text[(before + 1)..end].Count('"'), before);
        }

        return last + 1;
    }

    private static int LinesIn(ReadOnlySpan<char> text) => Math.Max(text.Count('\n'), text.Count('\r'));

    private static T Attempt<T>(SourceFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is IOException or InvalidDataException or UnauthorizedAccessException or NotSupportedException)
        {
            throw Refusal(file, $"it cannot be read: {e.Message}");
        }
    }

    private static InputException Refusal(SourceFile file, string cause) => new($"{file.Label}: {cause}", "history");
}
