using FabSched.Learning.Formats;
using FabSched.Learning.Scoring;
using FabSched.Learning.TypedRules;
using FabSched.Simulation;

namespace FabSched.Studies.Reports;

/// <summary>A policy's features, the strongest first, and its formula if it is linear; or a typed rule's text.</summary>
internal sealed record PolicyProfile(string Name, IReadOnlyList<FeatureImportance> Features, string? Formula)
{
    /// <summary>One for each dispatcher that is not built in. A policy's is from a few days of its decisions after the snapshot.</summary>
    public static IReadOnlyList<PolicyProfile> Of(IEnumerable<Dispatcher> dispatchers, Snapshot snapshot, CancellationToken cancellation) =>
    [
        .. dispatchers.Select(dispatcher => dispatcher switch
        {
            PolicyDispatcher { Policy: var policy } =>
                new(dispatcher.Name, FeatureImportance.Measure(policy, snapshot, cancellation), LinearFormula.Of(policy)),
            RuleDispatcher rule => new PolicyProfile(rule.Name, [], rule.Typed.Text),
            _ => null,
        }).OfType<PolicyProfile>(),
    ];
}
