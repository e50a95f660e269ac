using System.Runtime.CompilerServices;
using FabSched.Learning.Features;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Scoring;

/// <summary>
/// Finds a formula's first lot while scoring few. A score is the sum of a part for the lot's step, which is worked out once for a
/// bucket; a steady part, which is a straight line in time and by which the bucket is sorted; and an unsteady part, which is bounded.
/// So a bucket is read only as far as a lot could still win. The sums round differently from the kernel's, so all lots within any
/// such rounding of the best are left to the kernel, and the outcome is always the kernel's.
/// </summary>
internal sealed class FormulaIndex(Floor floor, Queues queues, FeatureReader reader) : QueueIndex
{
    private readonly RichFeatures features = reader.Rich;
    private readonly StepBuckets buckets = new(queues);
    private readonly Contest contest = new();

    /// <summary>By step: what its last lot's fixed features were worth, which is the same for all lots of that size.</summary>
    private readonly (int Wafers, Terms Terms)[] fixedParts = new (int, Terms)[floor.Steps.Length];
    private Buffer<Lead> leads = new();
    private FormulaParts parts = null!;
    private FeatureSet set = null!;

    /// <summary>No sum of a score's terms, signs apart, has been larger.</summary>
    private double size;

    public FormulaIndex Use(FormulaParts formula, FeatureSet featureSet)
    {
        (parts, set, size) = (formula, featureSet, 0);
        Array.Clear(fixedParts);
        buckets.Clear();
        return this;
    }

    public override void Add(int queue, in QueueEntry entry)
    {
        ref Lot lot = ref floor.Lots.At(entry.Lot);
        ref (int Wafers, Terms Terms) known = ref fixedParts.At(entry.Step);
        if (known.Wafers != lot.Wafers)
        {
            known = (lot.Wafers, FixedPart(entry.Lot));
        }

        ref readonly Waiter waiter = ref features.Notice(entry.Lot);
        RuleKey steady = parts.Steady(lot, waiter, known.Terms, floor.Now, out double terms);
        ref Bucket bucket = ref buckets.Add(queue, entry, steady, waiter);
        bucket.Swing = float.MaxNative(bucket.Swing, parts.Swing(waiter));
        size = double.MaxNative(terms, size);
    }

    public override void Remove(int queue, int lot) => buckets.Remove(queue, lot);

    public override ReadOnlySpan<int> Leaders(int tool, Func<int, int, bool>? isPassedOver = null)
    {
        ref Tool state = ref floor.Tools.At(tool);
        Span<Bucket> shared = buckets.Of(state.Group), own = buckets.Of(floor.Groups.Length + tool);
        if (queues.OfGroup(state.Group).Count + queues.OfTool(tool).Count == 1 && state.RunLeft == 0 && isPassedOver is null)
        {
            return new(ref (shared.IsEmpty ? own : shared)[0].First);
        }

        ReadOnlySpan<SetupCost> setups = floor.Tables.Groups.At(state.Group).Setups.CostsFrom(state.Setup);
        Ranking ranking = new(queues.TiersOf(state.Group), setups, state, floor.Now);
        Span<Lead> level = LowestTier(shared, own, ranking);
        if (level.IsEmpty)
        {
            return [];
        }

        // The most promising bucket is read first, which leaves few of the others any chance.
        int best = level.Length == 1 ? 0 : Bound(level, shared, own, ranking, tool);
        (level[0], level[best]) = (level[best], level[0]);
        contest.Begin(FormulaParts.Rounding * size);
        foreach (ref readonly Lead lead in level)
        {
            if (lead.Least <= contest.Bar)
            {
                Read(ref At(shared, own, lead.Place), lead.Common, tool, isPassedOver);
            }
        }

        return contest.Leaders();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Bucket At(Span<Bucket> shared, Span<Bucket> own, int place) =>
        ref (uint)place < (uint)shared.Length ? ref shared[place] : ref own[place - shared.Length];

    /// <summary>The buckets of the lowest tier that the tool may take. The list starts afresh at each tier that is lower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Lead> LowestTier(Span<Bucket> shared, Span<Bucket> own, in Ranking ranking)
    {
        Span<Lead> level = leads.Reserve(shared.Length + own.Length);
        (long lowest, int count) = (Tiers.Blocked - 1, 0);
        for (int place = 0; place < level.Length; place++)
        {
            ref Bucket bucket = ref At(shared, own, place);
            features.Steps.Prefetch(bucket.Step);
            long tier = ranking.Of(bucket);
            count *= Branchless.Count(tier >= lowest);
            lowest = Branchless.Min(lowest, tier);
            level[count] = new(place, Common: 0, Least: 0);
            count += Branchless.Count(tier == lowest);
        }

        return level[..count];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Terms FixedPart(int lot)
    {
        FeatureRow row = default;
        reader.MeasureFixed(lot, set, ref row);
        return parts.OfStep(row);
    }

    /// <summary>Fills in the leads, and returns the one with the lowest bound. It has no branch on a score.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Bound(Span<Lead> level, Span<Bucket> shared, Span<Bucket> own, in Ranking ranking, int tool)
    {
        features.Steps.Prepare(set);
        (int best, double lowest) = (0, double.MaxValue);
        for (int index = 0; index < level.Length; index++)
        {
            ref Lead lead = ref level[index];
            ref Bucket bucket = ref At(shared, own, lead.Place);
            lead.Common = StepScore(bucket, ranking.Setup(bucket), tool) + bucket.Slope * floor.Now;
            lead.Least = lead.Common + buckets[bucket.First].Offset - Swing(bucket);
            best = Branchless.Choose(lead.Least < lowest, index, best);
            lowest = double.MinNative(lead.Least, lowest);
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Swing(in Bucket bucket) => bucket.Swing + parts.LatenessSwing * double.MaxNative(0, floor.Now - bucket.EarliestDue);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private float StepScore(in Bucket bucket, SetupCost setup, int tool)
    {
        WeightedSum sum = new(in parts.Weights);
        if (bucket.SetupNeed != 0)
        {
            features.MeasureSetup(bucket.Step, setup.Seconds, 1 - (int)setup.ChangeBit, ref sum);
            sum.Put(Feature.LeastSetup, setup.Seconds);
            sum.Put(Feature.ReadyTools, -(int)setup.ChangeBit);
        }

        if (bucket.StartsDedication)
        {
            sum.Put(Feature.NewDedicationLoad, features.DedicationLoad(tool));
        }

        features.Steps.Measure(bucket.Step, ref sum);
        return sum.Total;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Read(ref Bucket bucket, double common, int tool, Func<int, int, bool>? isPassedOver)
    {
        double least = common - Swing(bucket), earliestDue = double.MaxValue;
        for (int lot = bucket.First; lot != StepBuckets.End; lot = buckets[lot].Next)
        {
            ref readonly StepBuckets.Member member = ref buckets[lot];
            if (least + member.Offset > contest.Bar)
            {
                return;
            }

            double score = common + member.Offset + (member.IsPlain & floor.Now <= member.OperationDue ? 0 : Unsteady(lot));
            if (isPassedOver is null || (score <= contest.Bar && !isPassedOver(lot, tool)))
            {
                contest.Enter(lot, score);
            }

            earliestDue = double.MinNative(earliestDue, member.OperationDue);
        }

        // The lot that was due first may have left long ago, and a bound that is never renewed would end up ruling nothing out.
        bucket.EarliestDue = earliestDue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Unsteady(int lot)
    {
        WeightedSum sum = new(in parts.Weights);
        features.MeasureUnsteady(features[lot], ref sum);
        return sum.Total;
    }

    /// <summary>
    /// A bucket of the deciding tier: its place, what its lots' scores share now, and a bound below them all. A lone one needs neither.
    /// </summary>
    private record struct Lead(int Place, double Common, double Least);

    /// <summary>The tiers of buckets on one tool.</summary>
    private readonly ref struct Ranking(Tiers tiers, ReadOnlySpan<SetupCost> setups, in Tool tool, double now)
    {
        private readonly ReadOnlySpan<SetupCost> setups = setups;
        private readonly long changePenalty = tiers.ChangePenalty(tool, now);

        public SetupCost Setup(in Bucket bucket) => setups[bucket.SetupNeed];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public long Of(in Bucket bucket) => tiers.Of(bucket.Rank, Setup(bucket), changePenalty);
    }
}
