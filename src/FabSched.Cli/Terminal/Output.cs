using System.Text.RegularExpressions;
using FabSched.Studies.Reports;
using Spectre.Console;

namespace FabSched.Cli.Terminal;

/// <summary>Results go to stdout and all else to stderr. Text is never read as markup, and is plain where a stream is piped.</summary>
internal static partial class Output
{
    /// <summary>Stderr as a terminal, or null where it is piped or cannot redraw.</summary>
    public static IAnsiConsole? ErrorTerminal { get; } = Console.IsErrorRedirected ? null : Open(Console.Error);

    private static IAnsiConsole? ResultTerminal { get; } = Console.IsOutputRedirected ? null : Open(Console.Out);

    public static void Line(string text = "") => Console.Out.WriteLine(Printable(text));

    /// <summary>The one document that <c>--json</c> prints.</summary>
    public static void Json(ReadOnlySpan<byte> utf8)
    {
        using Stream stdout = Console.OpenStandardOutput();
        stdout.Write(utf8.TrimEnd((byte)'\n'));
        stdout.WriteByte((byte)'\n');
    }

    /// <summary>Draws a table on a terminal, and writes Markdown to a pipe.</summary>
    public static void Table(TextTable table)
    {
        if (ResultTerminal is null || Widths(table, ResultTerminal.Profile.Width) is not { } widths)
        {
            Line(table.ToMarkdown());
            return;
        }

        Table drawn = new Table().SimpleBorder().BorderColor(Color.Grey);
        foreach ((int index, string column) in table.Columns.Index())
        {
            Justify alignment = index < table.LabelColumns ? Justify.Left : Justify.Right;
            drawn.AddColumn(new TableColumn(Bold(column)) { Alignment = alignment, Width = widths[index], Padding = new(1, 0, 0, 0) });
        }
        foreach (string[] row in table.Rows)
        {
            drawn.AddRow(row.Select(cell => new Text(Printable(cell))));
        }
        ResultTerminal.Write(new Rows(Bold(table.Title), drawn));
    }

    public static void Note(string text) => Console.Error.WriteLine(Printable(text));

    public static void Warning(string text) => Labelled("warning", Color.Yellow, text);

    public static void Warnings(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Warning(warning);
        }
    }

    public static void Error(string text) => Labelled("error", Color.Red, text);

    /// <summary>Names come from users' files, and must not reach the terminal as escape sequences.</summary>
    public static string Printable(string text) => ControlCharacter().Replace(text.ReplaceLineEndings("\n"), "\uFFFD");

    /// <summary>Wraps the headings if need be, and then the cells, but never splits a word or a number. Null if that is too wide.</summary>
    private static int[]? Widths(TextTable table, int terminalWidth)
    {
        int[][] choices = [Measure(Whole, Whole), Measure(LongestWord, Whole), Measure(LongestWord, LongestWord)];
        return choices.FirstOrDefault(widths => widths.Sum(width => width + 2) + 1 <= terminalWidth);

        int[] Measure(Func<string, int> heading, Func<string, int> cell) =>
            [.. table.Columns.Select((title, column) => table.Rows.Select(row => cell(row[column])).Append(heading(title)).Max())];

        static int Whole(string text) => Math.Max(1, text.GetCellWidth());

        static int LongestWord(string text) => text.Split(' ').Max(Whole);
    }

    private static void Labelled(string label, Color color, string text)
    {
        if (ErrorTerminal is null)
        {
            Console.Error.Write($"{label}: ");
        }
        else
        {
            ErrorTerminal.Write(new Text($"{label}: ", new Style(color)));
        }
        Note(text);
    }

    private static Text Bold(string text) => new(Printable(text), new Style(decoration: Decoration.Bold));

    private static IAnsiConsole? Open(TextWriter writer)
    {
        // Left to itself, Spectre calls a terminal non-interactive as soon as any other standard stream is piped.
        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(writer), Interactive = InteractionSupport.Yes });
        return console.Profile.Capabilities.Ansi && console.Profile.Width > 0 ? console : null;
    }

    [GeneratedRegex(@"[\p{Cc}-[\n\t]]")]
    private static partial Regex ControlCharacter();
}
