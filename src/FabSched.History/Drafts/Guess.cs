using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.History.Drafts;

/// <summary>Something that a fit concluded, with its evidence.</summary>
/// <param name="Topic">Such as <c>Setups</c>.</param>
/// <param name="Subject">The product, tool group or tool, or <c>Fab</c>.</param>
/// <param name="Finding">What the model says.</param>
/// <param name="Evidence">Why.</param>
internal sealed record Guess(string Topic, string Subject, string Finding, string Evidence)
{
    /// <summary>Whether the evidence is weak, or the model cannot represent what it shows. A person should check these first.</summary>
    public bool IsDoubtful { get; init; }

    /// <summary>A length of time in the unit that suits it.</summary>
    public static string Time(double seconds) => seconds switch
    {
        < 2 * Duration.Hour => $"{seconds / Duration.Minute:0.#} min",
        < 3 * Duration.Day => $"{seconds / Duration.Hour:0.#} h",
        _ => Phrase.Count(Math.Round(seconds / Duration.Day, 1), "day"),
    };

    public static string Percent(double share) => $"{100 * share:0.##}%";

    /// <summary>The first few names, and how many more there are.</summary>
    public static string List(IEnumerable<string> names)
    {
        const int Most = 6;
        string[] all = [.. names];
        return string.Join(", ", all.Take(Most)) + (all.Length > Most ? $" and {all.Length - Most:N0} more" : "");
    }
}
