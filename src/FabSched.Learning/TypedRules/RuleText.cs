using FabSched.Simulation;

namespace FabSched.Learning.TypedRules;

/// <summary>What a user wrote, and what errors call it.</summary>
internal sealed record RuleText(string Text, string Source)
{
    public const int MostCharacters = 20_000;
    public const int MostBrackets = 32;
    public const int MostTerms = 2_000;
    public const int MostDepth = 250;

    /// <summary>An error that points at the character at this offset.</summary>
    public InputException Fault(int at, string complaint)
    {
        ReadOnlySpan<char> before = Text.AsSpan(0, at);
        string line = Text.Contains('\n') ? $"line {before.Count('\n') + 1}, " : "";
        return new($"{Source}, {line}column {at - before.LastIndexOf('\n')}: {complaint}{(complaint.EndsWith('?') ? "" : ".")}", "rule");
    }
}
