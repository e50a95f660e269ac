using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Serving.Reasons;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Serving;

/// <summary>Measures legal lots as a rollout does, scores all of them, and keeps what each feature contributed.</summary>
internal sealed class ExplainingScorer(Floor floor, Queues queues, Policy policy, PolicyRuntime runtime) : Scorer
{
    private const int MostReasons = 3;

    private readonly FeatureSet features = FeatureSet.Of(policy);
    private readonly FeatureReader reader = new(floor, queues);
    private readonly int[] areaOfGroup = policy.AreaOfToolGroups(floor.Tables.Fab);
    private readonly Dictionary<int, int> rowOfLot = [];
    private float[] values = [], effects = [];

    public override void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders)
    {
        if (legal.Length > DispatchService.MostLegalLots)
        {
            throw StrictJson.Fault(
                "lots", $"has {legal.Length:N0} that an idle tool could take, more than the limit of {DispatchService.MostLegalLots:N0}");
        }

        // Hide the groups in which every lot is made to wait. A rollout would have decided them earlier, so attention would not see them.
        Candidate[] all = [.. legal];
        HashSet<int> open = [.. all.Where(lot => lot.Tier < Tiers.Blocked).Select(GroupOf)];
        ILookup<bool, Candidate> parts = all.ToLookup(lot => open.Contains(GroupOf(lot)));
        rowOfLot.Clear();
        float[] scores = values = effects = [];
        foreach (Candidate[] part in parts.Select(part => part.ToArray()))
        {
            Array.ForEach(part, lot => rowOfLot[lot.Lot] = rowOfLot.Count);
            float[] measured = reader.MeasureRows(part, features);
            (float[] Scores, float[] Effects) scored = runtime.Score(measured, [.. part.Select(lot => areaOfGroup[GroupOf(lot)])]);
            (values, scores, effects) = ([.. values, .. measured], [.. scores, .. scored.Scores], [.. effects, .. scored.Effects]);
        }

        if (!Array.TrueForAll(scores, float.IsFinite) || !Array.TrueForAll(effects, float.IsFinite))
        {
            throw StrictJson.Fault("policy", "overflows on these lots: their features are far outside what it was trained on");
        }

        foreach (ref Candidate lot in legal)
        {
            lot.Score = scores[rowOfLot[lot.Lot]];
        }
    }

    /// <summary>For a lot of the last decision, the features with the largest effects, the strongest first.</summary>
    public List<Reason> ReasonsFor(int lot)
    {
        int width = features.Names.Count, first = rowOfLot[lot] * width;
        Span<float> left = stackalloc float[width];
        effects.AsSpan(first, width).CopyTo(left);
        List<Reason> reasons = new(MostReasons);
        for (int feature; reasons.Count < MostReasons && left[feature = Strongest(left)] != 0; left[feature] = 0)
        {
            reasons.Add(new(features.Names[feature], values[first + feature], left[feature]));
        }

        return reasons;
    }

    /// <inheritdoc cref="Reasons.Gains"/>
    public void Gains(SeenLot ahead, SeenLot behind, Span<float> byFeature)
    {
        int width = features.Names.Count, first = rowOfLot[ahead.Fit.Lot] * width, second = rowOfLot[behind.Fit.Lot] * width;
        for (int input = 0; input < width; input++)
        {
            byFeature[features.Rows[input]] = effects[second + input] - effects[first + input];
        }
    }

    private int GroupOf(Candidate lot) => floor.Steps[lot.Step].Group;

    private static int Strongest(ReadOnlySpan<float> effects)
    {
        int strongest = 0;
        for (int feature = 1; feature < effects.Length; feature++)
        {
            strongest = Math.Abs(effects[feature]) > Math.Abs(effects[strongest]) ? feature : strongest;
        }

        return strongest;
    }
}
