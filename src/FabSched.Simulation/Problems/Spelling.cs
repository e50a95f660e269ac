using Fastenshtein;

namespace FabSched.Simulation.Problems;

/// <summary>Quotes what a user wrote, and guesses what they meant.</summary>
internal static class Spelling
{
    private const int LongestQuote = 60;

    public static string Quote(string text) => text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}…'";

    /// <summary>"; did you mean 'x'?" for the nearest of the names, or nothing if none is near.</summary>
    public static string Suggestion(string written, IEnumerable<string> names) =>
        Nearest(written, names) is { } nearest ? $"; did you mean {Quote(nearest)}?" : "";

    public static string? Nearest(string written, IEnumerable<string> names)
    {
        written = written.ToUpperInvariant();
        int tolerance = Math.Clamp((written.Length + 1) / 3, 1, 3);
        string? nearest = null;
        foreach (string name in names.Where(name => Math.Abs(name.Length - written.Length) <= tolerance))
        {
            int distance = Distance(written, name.ToUpperInvariant());
            if (distance <= tolerance)
            {
                (nearest, tolerance) = (name, distance - 1);
            }
        }

        return nearest;
    }

    // Two swapped letters are one slip, though they take two edits.
    private static int Distance(string a, string b) =>
        Levenshtein.Distance(a, b) is var edits && edits == 2 && a.Order().SequenceEqual(b.Order()) ? 1 : edits;
}
