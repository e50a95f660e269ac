using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Simulation;

namespace FabSched.Learning.Scoring;

/// <summary>How much one feature drives a policy.</summary>
/// <param name="Name">The feature.</param>
/// <param name="Meaning">What it is, in a phrase.</param>
/// <param name="ChangedPercent">
/// The share of decisions in which another lot would win, if all lots had the same value of this feature.
/// </param>
internal sealed record FeatureImportance(string Name, string Meaning, double ChangedPercent)
{
    private const double SampleDays = 5;
    private const int SampleLots = 20_000;

    /// <summary>Every feature of the policy, the most important first, from its own decisions after the snapshot.</summary>
    public static IReadOnlyList<FeatureImportance> Measure(Policy policy, Snapshot snapshot, CancellationToken cancellation)
    {
        PolicyDispatcher dispatcher = new("policy", policy);
        List<DecisionSample> decisions =
            DecisionSampler.Collect(snapshot, dispatcher, dispatcher.Features, SampleDays, SampleLots, seed: 0, cancellation);
        int[] areaOfGroup = policy.AreaOfToolGroups(snapshot.Fab), changed = new int[policy.Features.Count];
        PolicyKernel kernel = dispatcher.Folded.CreateKernel();
        foreach (DecisionSample decision in decisions)
        {
            cancellation.ThrowIfCancellationRequested();
            int[] areas = [.. decision.Groups.Select(group => areaOfGroup[group])];
            FeatureRow[] rows = FeatureRow.FromTable(decision.Features, dispatcher.Features);
            int winner = Winner(rows);
            for (int input = 0; input < changed.Length; input++)
            {
                changed[input] += Winner(Levelled(rows, (Feature)dispatcher.Features.Rows[input])) != winner ? 1 : 0;
            }

            int Winner(FeatureRow[] lots) => kernel.ScoreOnce(lots, areas, decision.Contenders).Index().MinBy(lot => lot.Item).Index;
        }

        return
        [
            .. policy.Features
                .Zip(changed, (name, count) =>
                    new FeatureImportance(name, FeatureSet.Describe(name).Meaning, 100.0 * count / Math.Max(1, decisions.Count)))
                .OrderByDescending(feature => feature.ChangedPercent),
        ];
    }

    private static FeatureRow[] Levelled(FeatureRow[] rows, Feature feature)
    {
        float mean = rows.Average(row => row[feature]);
        FeatureRow[] levelled = [.. rows];
        foreach (ref FeatureRow row in levelled.AsSpan())
        {
            row[feature] = mean;
        }

        return levelled;
    }
}
