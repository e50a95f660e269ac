using FabSched.Learning.Features;
using FabSched.Simulation.Judging;

namespace FabSched.Learning.TypedRules;

/// <summary>A feature that one of a rule's decisions may read. Its unit is empty for a plain number.</summary>
internal sealed record RuleFeature(string Decision, string Name, string Unit, string Meaning);

/// <summary>The decisions that a rule may state, and their features.</summary>
internal static class Vocabulary
{
    /// <summary>It tells the two questions that <c>wait</c> answers apart.</summary>
    public static readonly string OpensWindow = Decision.Gate.Features[(int)GateFeature.OpensWindow].Name;

    /// <summary>Not a decision but a switch, so it may read nothing.</summary>
    public const string WeighsSetups = "weighsSetups";

    public static readonly IReadOnlyList<RuleFeature> Features =
    [
        .. FeatureSet.All.Names.Select(name => Of(RuleParser.Score, FeatureSet.Describe(name))),
        .. Decision.All.SelectMany(decision => decision.Features.Select(feature => Of(decision.Statement, feature)))
            .DistinctBy(feature => (feature.Decision, feature.Name)),
    ];

    public static readonly IReadOnlyDictionary<string, IReadOnlyList<string>> Decisions = Features
        .GroupBy(feature => feature.Decision, feature => feature.Name)
        .Select(decision => (decision.Key, (IReadOnlyList<string>)[.. decision]))
        .Append((WeighsSetups, []))
        .ToDictionary();

    public static List<string> NamesOf(Decision decision) => [.. decision.Features.Select(feature => feature.Name)];

    private static RuleFeature Of(string decision, FeatureInfo feature) => new(decision, feature.Name, feature.Unit, feature.Meaning);
}
