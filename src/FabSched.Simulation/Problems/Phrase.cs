using System.Globalization;

namespace FabSched.Simulation.Problems;

/// <summary>Counts, names and lists as they read in a sentence of a report or a message.</summary>
internal static class Phrase
{
    private const string CurrentRule = "own";

    /// <summary>"1 lot", "1,200 lots" or "0.5 days". Give the plural if it is not the noun with an s.</summary>
    public static string Count(double count, string noun, string? plural = null)
    {
        string number = count.ToString("#,0.##", CultureInfo.InvariantCulture);
        return $"{number} {(number == "1" ? noun : plural ?? $"{noun}s")}";
    }

    /// <summary>A count with its verb: "1 row is", "2 rows are".</summary>
    public static string CountIs(int count, string noun) => $"{Count(count, noun)} {(count == 1 ? "is" : "are")}";

    /// <summary>A dispatcher in a sentence. Names such as odd and general are ordinary words too, so they are quoted.</summary>
    public static string Dispatcher(string name) => IsCurrentRule(name) ? "the fab's current rule" : $"'{name}'";

    /// <summary>A dispatcher in a table or a chart, where its name stands alone.</summary>
    public static string DispatcherLabel(string name) => IsCurrentRule(name) ? $"{name} (current rule)" : name;

    /// <summary>Makes a phrase fit to begin a sentence. A quoted name keeps its case.</summary>
    public static string Capital(string phrase) => phrase == "" ? "" : char.ToUpperInvariant(phrase[0]) + phrase[1..];

    /// <summary>"A", "A and B" or "A, B and C".</summary>
    public static string List(IEnumerable<string> items) =>
        items.ToArray() is [_, .., var last] all ? $"{string.Join(", ", all[..^1])} and {last}" : string.Concat(items);

    private static bool IsCurrentRule(string name) => name.Equals(CurrentRule, StringComparison.OrdinalIgnoreCase);
}
