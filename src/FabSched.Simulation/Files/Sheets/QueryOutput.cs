using System.Text;
using System.Text.RegularExpressions;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>What a database's command-line client prints around a table: a rule under the header, and a count of rows at the end.</summary>
internal static partial class QueryOutput
{
    public static bool IsDecoration(string[] cells) =>
        cells.All(cell => cell.AsSpan().Trim("-+= ").IsEmpty) || (cells.Length == 1 && Footer().IsMatch(cells[0]));

    /// <summary>Puts tabs between columns that are only lined up, as the gaps in the rule show them. Other text stays as it is.</summary>
    public static byte[] WithTabs(byte[] bytes)
    {
        using TableText head = new(bytes);
        string start = head.Head();
        if (start.Contains('\t') || Rule().Match(start) is not { Success: true } rule)
        {
            return bytes;
        }

        int[] starts = [.. rule.Groups["column"].Captures.Select(column => column.Index - rule.Index)];
        using TableText text = new(bytes);
        StringBuilder tabbed = new();
        while (text.ReadLine() is { } line)
        {
            IEnumerable<string> cells = starts.Zip([.. starts[1..], int.MaxValue])
                .TakeWhile(column => column.First < line.Length)
                .Select(column => line[column.First..Math.Min(column.Second, line.Length)].Trim(' ', '|'));
            tabbed.AppendJoin('\t', Footer().IsMatch(line.Trim()) ? [line] : cells).Append('\n');
        }

        return Encoding.UTF8.GetBytes(tabbed.ToString());
    }

    [GeneratedRegex(@"^\+?(?<column>-+)([ +]+(?<column>-+))+[ +]*\r?$", RegexOptions.Multiline | RegexOptions.ExplicitCapture)]
    private static partial Regex Rule();

    [GeneratedRegex(
        @"^(\(?[0-9,]+ (rows?|row\(s\)|record\(s\))( affected| selected| in set.*)?[.)]?|Completion time: .*)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Footer();
}
