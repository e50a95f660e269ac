using System.Runtime.CompilerServices;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Scoring;

/// <summary>
/// Finds a formula's first lot while scoring few. A score is the sum of a part for the lot's step, which is worked out once for a
/// bucket; a steady part, which is a straight line in time and by which the bucket is sorted; and an unsteady part, which is bounded.
/// So a bucket is read only as far as a lot could still win. The sums round differently from the kernel's, so a win by less than any
/// such rounding is left to the kernel, and the outcome is always the kernel's.
/// </summary>
internal sealed class FormulaIndex(Floor floor, Queues queues, RichFeatures features) : QueueIndex
{
    private readonly StepBuckets buckets = new(queues);
    private FormulaParts parts = null!;
    private FoldedFormula.FormulaKernel kernel = null!;
    private FeatureSet set = null!;

    /// <summary>No sum of a score's terms, signs apart, has been larger.</summary>
    private double size;

    public FormulaIndex Use(FormulaParts formula, FeatureSet featureSet, FoldedFormula.FormulaKernel formulaKernel)
    {
        (parts, set, kernel, size) = (formula, featureSet, formulaKernel, 0);
        buckets.Clear();
        return this;
    }

    public override void Add(int queue, in QueueEntry entry)
    {
        ref readonly Waiter waiter = ref features[entry.Lot];
        RuleKey steady = parts.Steady(floor.Lots.At(entry.Lot), waiter, kernel.FixedScore(entry.Lot), floor.Now, out double terms);
        ref Bucket bucket = ref buckets.Add(queue, entry, steady);
        bucket.EarliestDue = double.MinNative(bucket.EarliestDue, waiter.OperationDue);
        bucket.Swing = float.MaxNative(bucket.Swing, parts.Swing(waiter));
        size = double.MaxNative(terms, size);
    }

    public override void Remove(int queue, int lot) => buckets.Remove(queue, lot);

    public override int First(int tool)
    {
        ref Tool state = ref floor.Tools.At(tool);
        Span<Bucket> shared = buckets.Of(state.Group), own = buckets.Of(floor.Groups.Length + tool);
        if (queues.OfGroup(state.Group).Count + queues.OfTool(tool).Count == 1 && state.RunLeft == 0)
        {
            return (shared.IsEmpty ? own : shared)[0].First;
        }

        ReadOnlySpan<SetupCost> setups = floor.Tables.Groups.At(state.Group).Setups.CostsFrom(state.Setup);
        Ranking ranking = new(queues.TiersOf(state.Group), setups, state, floor.Now);
        long tier = Branchless.Min(ranking.Lowest(shared), ranking.Lowest(own));
        Contest contest = new() { Lowest = double.MaxValue, Second = double.MaxValue, Margin = FormulaParts.Rounding * size };
        features.Steps.Prepare(set);
        Search(shared, ranking, tier, tool, ref contest);
        Search(own, ranking, tier, tool, ref contest);
        return tier < Tiers.Blocked && contest.Second - contest.Lowest > contest.Margin ? contest.Leader : Unsure;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Search(Span<Bucket> queue, in Ranking ranking, long tier, int tool, ref Contest contest)
    {
        foreach (ref Bucket bucket in queue)
        {
            if (ranking.Of(bucket) == tier)
            {
                Search(ref bucket, StepScore(bucket, ranking.Setup(bucket)) + bucket.Slope * floor.Now, tool, ref contest);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private float StepScore(in Bucket bucket, SetupCost setup)
    {
        WeightedSum sum = new(in parts.Weights);
        if (bucket.SetupNeed != 0)
        {
            features.MeasureSetup(bucket.Step, setup.Seconds, 1 - (int)setup.ChangeBit, ref sum);
            sum.Put(Feature.LeastSetup, setup.Seconds);
            sum.Put(Feature.ReadyTools, -(int)setup.ChangeBit);
        }

        features.Steps.Measure(bucket.Step, ref sum);
        return sum.Total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Search(ref Bucket bucket, double common, int tool, ref Contest contest)
    {
        double least = common - bucket.Swing - parts.LatenessSwing * double.MaxNative(0, floor.Now - bucket.EarliestDue) - contest.Margin;
        double earliestDue = double.MaxValue;
        for (int lot = bucket.First; lot != StepBuckets.End; lot = buckets[lot].Next)
        {
            if (least + buckets[lot].Offset > contest.Lowest)
            {
                return;
            }

            WeightedSum sum = new(in parts.Weights);
            features.MeasureUnsteady(features[lot], tool, ref sum);
            contest.Enter(lot, common + buckets[lot].Offset + sum.Total);
            earliestDue = double.MinNative(earliestDue, features[lot].OperationDue);
        }

        // The lot that was due first may have left long ago, and a bound that is never renewed would end up ruling nothing out.
        bucket.EarliestDue = earliestDue;
    }

    private ref struct WeightedSum(ref readonly FeatureRow weights) : IFeatureSink
    {
        private readonly ref readonly FeatureRow weights = ref weights;

        // Two sums, so that each addition need not wait for the last.
        private float even, odd;

        public readonly float Total => even + odd;

        public readonly bool Wants(Feature first, Feature last) => true;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Put(Feature feature, float value) => (even, odd) = (odd, even + weights[feature] * value);
    }

    /// <summary>The tiers of buckets on one tool.</summary>
    private readonly ref struct Ranking(Tiers tiers, ReadOnlySpan<SetupCost> setups, in Tool tool, double now)
    {
        private readonly ReadOnlySpan<SetupCost> setups = setups;
        private readonly long changePenalty = tiers.ChangePenalty(tool, now);

        public SetupCost Setup(in Bucket bucket) => setups[bucket.SetupNeed];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public long Of(in Bucket bucket) => tiers.Of(bucket.Rank, Setup(bucket), changePenalty);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public long Lowest(ReadOnlySpan<Bucket> queue)
        {
            long lowest = Tiers.Blocked;
            foreach (ref readonly Bucket bucket in queue)
            {
                lowest = Branchless.Min(lowest, Of(bucket));
            }

            return lowest;
        }
    }

    private struct Contest
    {
        public double Lowest;
        public double Second;
        public double Margin;
        public int Leader;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Enter(int lot, double score)
        {
            Leader = Branchless.Choose(score < Lowest, lot, Leader);
            Second = double.MinNative(Second, double.MaxNative(score, Lowest));
            Lowest = double.MinNative(Lowest, score);
        }
    }
}
