using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Live;

/// <summary>Reads the cells of a state's tables that hold a list.</summary>
internal static partial class ListCells
{
    public const char Separator = ';';

    /// <summary>A list is its items with semicolons between them, or its JSON, also with single quotes as Python prints it.</summary>
    public static T[]? Items<T>(this Row row, string column, Func<string, T?> read)
        where T : class
    {
        string cell = WithoutGuard(row[column]);
        if (cell is not ['[', ..])
        {
            // PostgreSQL prints an array in braces.
            IEnumerable<string> items = Between().Split(cell is ['{', .. var inner, '}'] ? inner : cell).Select(item => item.Trim());
            return cell == "" ? null : [.. items.Where(item => item != "").Select(read).OfType<T>()];
        }

        try
        {
            using JsonDocument json = JsonDocument.Parse(Encoding.UTF8.GetBytes(cell.Contains('"') ? cell : cell.Replace('\'', '"')));
            return StrictJson.Parse<T[]>(json.RootElement, column);
        }
        catch (Exception fault) when (fault is JsonException or InputException)
        {
            row.Error(column, fault is InputException ? fault.Message.TrimEnd('.') : $"{Spelling.Quote(cell)} is not valid JSON");
            return null;
        }
    }

    /// <summary>
    /// Splits one item of a list into names. People separate names with commas or spaces, but a name may contain those too.
    /// </summary>
    public static string[] Parts(string item, Func<string, bool> isKnown)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        return isKnown(item) ? [item]
            : item.Contains(',') ? [.. item.Split(',', Tidy).SelectMany(part => Parts(part, isKnown))]
            : item.Split([' ', '\t', '/', '+', '&', '、', '，'], Tidy) is var parts && parts.Any(isKnown) ? parts
            : [item];
    }

    /// <summary>The two sides of an item such as <c>23=STP-01</c>; null, with an error, if it is not of that form.</summary>
    public static (string, string)? Pair(this Row row, string column, string item, string form)
    {
        if (item.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value])
        {
            return (name, value);
        }

        row.Error(column, $"{Spelling.Quote(item)} is not of the form {form}");
        return null;
    }

    /// <summary>Our CSV files put an apostrophe before text that a spreadsheet would run as a formula.</summary>
    public static string WithoutGuard(string text) => text is ['\'', '=' or '+' or '-' or '@', ..] ? text[1..] : text;

    // A comma may be a decimal mark or a part of a name, so here it parts only pairs. The fab's names settle a list of tools.
    [GeneratedRegex(@"[;|\r\n]|(?<==[^,;|=]{1,200}(?:,[^,;|=]{1,200})?),(?=[^,;|=]{1,200}=)")]
    private static partial Regex Between();
}
