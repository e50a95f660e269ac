using FabSched.Learning.Features;
using FabSched.Learning.Policies;
using FabSched.Learning.Pretext;
using FabSched.Simulation;

namespace FabSched.Learning.Training;

/// <summary>What the pretext task has learned about tool groups: a row of numbers for each area, or else for each property.</summary>
internal sealed record GroupEncoding(IReadOnlyList<string> Names, float[] Rows)
{
    /// <summary>The pretext task must tell each lot's area, or else the kind of its group.</summary>
    /// <param name="settings">They say which of the two.</param>
    /// <param name="sampled">The decisions that were sampled in each fab.</param>
    /// <param name="statistics">Of those decisions, in the same order.</param>
    /// <param name="encoder">What runs the task.</param>
    /// <param name="cancellation">Stops it.</param>
    public static GroupEncoding Learn(
        TrainingSettings settings,
        (Fab Fab, List<DecisionSample> Decisions)[] sampled,
        SampleStatistics statistics,
        IEncoder encoder,
        CancellationToken cancellation)
    {
        if (settings.IsByProperties)
        {
            int[] kinds = [.. sampled.SelectMany(each => GroupKinds.Of(each.Fab)).Distinct().Order()];
            float[] byKind = Encode(kinds.Length, (fab, group) => Array.IndexOf(kinds, GroupKinds.Of(fab)[group]));
            return new(GroupKinds.Properties, GroupKinds.ByProperty(kinds, byKind));
        }

        string[] areas = [.. sampled.SelectMany(each => each.Fab.Areas).Distinct().Order(StringComparer.Ordinal)];
        return new(areas, Encode(areas.Length, (fab, group) => Array.IndexOf(areas, fab.Definition.ToolGroups[group].Area)));

        float[] Encode(int labels, Func<Fab, int, int> labelOf)
        {
            int[] ofLots =
                [.. from each in sampled from decision in each.Decisions from at in decision.Groups select labelOf(each.Fab, at)];
            return settings.Pretext == "none" || ofLots.Length == 0
                ? new float[labels * statistics.Mean.Length]
                : encoder.Learn(
                    new(statistics.Normalised, ofLots, labels),
                    settings.Pretext == "paper" ? PretextSettings.Paper : PretextSettings.Quick,
                    Seeds.For(settings.Seed, SeedUse.Pretext),
                    _ => cancellation.ThrowIfCancellationRequested());
        }
    }
}
