using FabSched.Learning.Formats;
using FabSched.Learning.Scoring;
using FabSched.Simulation;

namespace FabSched.Studies.Reports;

/// <summary>What drives a policy: its features, the strongest first, and its formula if it is linear.</summary>
internal sealed record PolicyProfile(string Name, IReadOnlyList<FeatureImportance> Features, string? Formula)
{
    /// <summary>One for each dispatcher that is a policy, from a few days of its decisions after the snapshot.</summary>
    public static IReadOnlyList<PolicyProfile> Of(IEnumerable<Dispatcher> dispatchers, Snapshot snapshot, CancellationToken cancellation) =>
    [
        .. dispatchers.OfType<PolicyDispatcher>().Select(dispatcher =>
            new PolicyProfile(
                dispatcher.Name,
                FeatureImportance.Measure(dispatcher.Policy, snapshot, cancellation),
                LinearFormula.Of(dispatcher.Policy))),
    ];
}
