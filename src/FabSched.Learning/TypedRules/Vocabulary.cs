using FabSched.Learning.Features;
using FabSched.Simulation.Judging;

namespace FabSched.Learning.TypedRules;

/// <summary>A feature that one of a rule's decisions may read. Its unit is empty for a plain number.</summary>
internal sealed record RuleFeature(string Decision, string Name, string Unit, string Meaning);

/// <summary>The decisions that a rule may state, and their features.</summary>
internal static class Vocabulary
{
    /// <summary>Not a decision but a switch, so it may read nothing.</summary>
    public const string WeighsSetups = "weighsSetups";

    public static readonly IReadOnlyList<RuleFeature> Features =
    [
        .. FeatureSet.All.Names.Select(name => Of(RuleParser.Score, FeatureSet.Describe(name))),
        .. Decision.All.SelectMany(decision => decision.Features.Select(feature => Of(decision.Name, feature))),
    ];

    public static readonly IReadOnlyDictionary<string, IReadOnlyList<string>> Decisions = Features
        .GroupBy(feature => feature.Decision, feature => feature.Name)
        .Select(decision => (decision.Key, (IReadOnlyList<string>)[.. decision]))
        .Append((WeighsSetups, []))
        .ToDictionary();

    private static RuleFeature Of(string decision, FeatureInfo feature) => new(decision, feature.Name, feature.Unit, feature.Meaning);
}
