using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sources;

/// <summary>A sheet as tab-separated UTF-8, with a line for each row and no tab or line break inside a cell.</summary>
internal sealed record Sheet(string Name, byte[] Text, bool IsHidden = false)
{
    public SourceFile AsFile(string workbook) =>
        SourceFile.Of($"{SourceFile.Stem(Name)}.txt", Text) with { Label = Label(workbook), IsHidden = IsHidden };

    public string Label(string workbook) => $"{workbook}, sheet {Name}";
}

/// <summary>Turns an Excel workbook into text, so that one reader serves both.</summary>
internal static partial class Workbook
{
    private const int LongestCell = 32_767;

    public static readonly string[] Extensions = [".xlsx", ".xlsm", ".xlsb", ".xls"];

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    // The library asks for code page 1252 whatever the file.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool IsName(string name) => Extensions.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase);

    public static bool IsContent(ReadOnlySpan<byte> start) => start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The sheets that hold anything, in their order.</summary>
    public static List<Sheet> Read(string name, byte[] bytes, ProblemLog log)
    {
        try
        {
            RequireModestSize(bytes);
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            List<Sheet> sheets = [];
            long room = FabLimits.TableBytes;
            bool isAsReleased = log.ReadsAsSecondRelease;
            Dictionary<string, HashSet<(int, int)>> unsaved = isAsReleased ? [] : UnsavedFormulas.In(bytes);
            do
            {
                byte[] text = Text(reader, room, unsaved.GetValueOrDefault(reader.Name) ?? [], isAsReleased);
                bool isHidden = !isAsReleased && reader.VisibleState?.Contains("hidden", StringComparison.OrdinalIgnoreCase) == true;
                room -= text.Length;
                sheets.AddRange(text.AsSpan().ContainsAnyExcept((byte)'\n') ? [new Sheet(reader.Name.Trim(), text, isHidden)] : []);
            }
            while (reader.NextResult());
            return sheets;
        }
        catch (InputException tooLarge)
        {
            throw log.Stop(new(name, null, null, tooLarge.Message));
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // The library may throw any kind of exception for a damaged file.
            throw log.Stop(new(name, null, null, $"this is not an Excel workbook, or it is damaged or has a password: {e.Message}"));
        }
    }

    private static void RequireModestSize(byte[] bytes)
    {
        using ZipArchive? parts = bytes is [(byte)'P', ..] ? new(new MemoryStream(bytes)) : null;
        if (parts?.Entries.Sum(part => (double)part.Length) > FabLimits.TableBytes)
        {
            throw TooLarge();
        }
    }

    private static byte[] Text(IExcelDataReader reader, long room, HashSet<(int Row, int Column)> unsaved, bool isAsReleased)
    {
        if ((long)reader.RowCount * reader.FieldCount > FabLimits.SheetCells)
        {
            throw new InputException($"the sheet {Spelling.Quote(reader.Name)} spans more than the limit of {FabLimits.SheetCells:N0} "
                + "cells; delete its unused rows and columns");
        }

        using MemoryStream text = new();
        ILookup<int, CellRange> merged = (isAsReleased ? [] : reader.MergeCells ?? []).Where(range => range.FromColumn == range.ToColumn)
            .ToLookup(range => range.FromRow);
        (string Text, int LastLine)[] above = [.. Enumerable.Repeat(("", -1), reader.FieldCount)];
        for (int line = 0; reader.Read(); line++)
        {
            string[] cells = [.. above.Select((spanning, column) => line <= spanning.LastLine ? spanning.Text
                : unsaved.Contains((line, column)) ? Cells.UnsavedFormula
                : Cell(reader, column, isAsReleased))];

            // A cell that is merged down a column holds for each of its rows, though the file has its value only in the first.
            foreach (CellRange range in merged[line].Where(range => range.FromColumn < cells.Length))
            {
                above[range.FromColumn] = (cells[range.FromColumn], range.ToRow);
            }

            text.Write(Encoding.UTF8.GetBytes(string.Join('\t', cells).TrimEnd('\t') + "\n"));
            if (text.Length > room)
            {
                throw TooLarge();
            }
        }

        return text.ToArray();
    }

    private static string Cell(IExcelDataReader reader, int column, bool isAsReleased) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) is { } error ? $"#{error}!" : "",
        DateTime { TimeOfDay.Ticks: 0 } day when !Format(reader, column).ContainsAny("hH") => day.ToString("yyyy-MM-dd", Invariant),
        DateTime date => date.AddTicks(TimeSpan.TicksPerSecond / 2).ToString("yyyy-MM-dd HH:mm:ss", Invariant),
        double share when IsPercentage(reader, column, isAsReleased) => Number(100 * share) + "%",
        double number => Number(number),
        string text => Quoted(text[..Math.Min(text.Length, LongestCell)].ReplaceLineEndings(" ").Replace('\t', ' ')),
        var other => Convert.ToString(other, Invariant)!,
    };

    private static bool IsPercentage(IExcelDataReader reader, int column, bool isAsReleased) =>
        isAsReleased ? reader.GetNumberFormatString(column) is [.., '0' or '#' or ' ', '%'] : Format(reader, column).Contains('%');

    /// <summary>A cell's number format without what is only shown: text, padding and colours.</summary>
    private static ReadOnlySpan<char> Format(IExcelDataReader reader, int column) =>
        Decoration().Replace(reader.GetNumberFormatString(column) ?? "", "");

    /// <summary>The 15 digits that Excel shows.</summary>
    private static string Number(double number) => NumberText.Write(number, "G15");

    private static string Quoted(string text) => text.Contains('"') ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;

    private static InputException TooLarge() => new($"the workbook comes to more than the limit of {FabLimits.TableBytes >> 20} MB");

    [GeneratedRegex("""  "[^"]*" | [\\_*]. | \[[^\]]*\]  """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Decoration();
}
