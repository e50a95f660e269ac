using FabSched.Learning.Features;

namespace FabSched.Learning.TypedRules;

/// <summary>A feature that one of a rule's decisions may read. Its unit is empty for a plain number.</summary>
internal sealed record RuleFeature(string Decision, string Name, string Unit, string Meaning);

/// <summary>The decisions that a rule may state, and their features.</summary>
internal static class Vocabulary
{
    public static readonly IReadOnlyList<RuleFeature> Features =
    [
        .. FeatureSet.All.Names.Select(name => Of(RuleParser.Score, name, FeatureSet.Describe(name))),
        Of(RuleParser.Score, "criticalRatio", ("", "time to the due date over the raw process time left")),
    ];

    public static readonly IReadOnlyDictionary<string, IReadOnlyList<string>> Decisions = Features
        .GroupBy(feature => feature.Decision, feature => feature.Name)
        .ToDictionary(decision => decision.Key, IReadOnlyList<string> (names) => [.. names]);

    private static RuleFeature Of(string decision, string name, (string Unit, string Meaning) about) =>
        new(decision, name, about.Unit, about.Meaning);
}
