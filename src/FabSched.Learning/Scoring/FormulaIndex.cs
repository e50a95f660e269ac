using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Features;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Scoring;

/// <summary>
/// Finds the best lot under a formula while scoring only a few lots. A score has three parts. The step part is the same for all lots in a
/// <see cref="Bucket"/>. The steady part is a straight line in time, and each bucket is sorted by it. The unsteady part is the rest, and
/// has a known bound. So we read a bucket only as far as a lot could still win. Our sums round differently from the scorer's. So we pass it
/// every lot within rounding error of the best, and the scorer always has the last word.
/// </summary>
internal sealed class FormulaIndex : QueueIndex
{
    private readonly Floor floor;
    private readonly Queues queues;
    private readonly FeatureReader reader;
    private readonly RichFeatures features;
    private readonly StepBuckets buckets;
    private readonly StepScores steps;

    /// <summary>By step: a cached line, for the size of the last lot that arrived there.</summary>
    private readonly Slab<StepLine> lines;

    // Scratch space, large enough for every possible bucket.
    private Slab<Listing> allowed;
    private Slab<Lead> leads;
    private Contest contest;
    private FormulaParts parts = null!;

    /// <summary>The largest sum of absolute terms that any score has had so far. A score's rounding error is proportional to it.</summary>
    private double size;

    public FormulaIndex(Floor floor, Queues queues, FeatureReader reader)
    {
        (this.floor, this.queues, this.reader, features) = (floor, queues, reader, reader.Rich);
        (buckets, lines) = (new(floor, queues), new(floor.Steps.Length));
        steps = new(floor, features, buckets);
        MakeRoom(StepBuckets.InitialLots);
    }

    public FormulaIndex Use(FormulaParts formula)
    {
        (parts, size) = (formula, 0);
        steps.Use(formula.Weights, formula.Weighed);
        lines.Clear();
        buckets.Clear();
        return this;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override void Add(int queue, in QueueEntry entry)
    {
        ref Lot lot = ref floor.Lots.At(entry.Lot);
        ref StepLine line = ref lines.At(entry.Step);
        if (line.Wafers != lot.Wafers || entry.Lot >= leads.Length)
        {
            Prepare(entry.Lot, ref line);
        }

        Prospect prospect = Prospect.Of(floor, entry.Lot, lot, line.ShareLeft, line.Ahead);
        ref Member member = ref buckets.MemberOf(entry.Lot);
        member.Prospect = prospect;
        member.IsNoticed = false;
        bool isDedicated = queue >= floor.Groups.Length;
        member.Offset = parts.Offset(line, lot, prospect.OperationDue, isDedicated, floor.Now, out double terms);
        size = double.MaxNative(terms, size);
        ref Bucket bucket = ref buckets.Add(queue, entry, ref member, line.PerSecond);
        bucket.ToolSwing = float.MaxNative(bucket.ToolSwing, Branchless.Count(prospect.ToolAhead != Tool.None) * line.ToolSwing);
        bucket.Cover(prospect);
    }

    public override void Pass(int lot)
    {
        MakeRoomFor(lot);
        buckets.MemberOf(lot).IsNoticed = false;
    }

    public override void Remove(int lot) => buckets.Remove(lot);

    /// <summary>
    /// True the first time that it is called for a lot in a queue. Few lots are ever scored, so the scorer prepares each only then.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TakeNotice(int lot)
    {
        ref Member member = ref buckets.MemberOf(lot);
        bool isNew = !member.IsNoticed;
        member.IsNoticed = true;
        return isNew;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override ReadOnlySpan<int> Leaders(int tool, Func<int, int, bool>? isPassedOver = null)
    {
        ref Tool state = ref floor.Tools.At(tool);
        ref Group group = ref floor.Tables.Groups.At(state.Group);
        ReadOnlySpan<Listing> listed = buckets.Of(state.Group);

        // In other groups the tier depends only on the rank, and StepScores.Measure already keeps only the best rank.
        if (group.Dedicates | queues.SetupsCount(state.Group) | floor.Groups.At(state.Group).HasBars)
        {
            listed = LowestTier(listed, group, state, tool);
        }

        if (listed.Length <= 1)
        {
            return listed.IsEmpty ? [] : LeadersOf(ref buckets[listed[0].Bucket], tool, isPassedOver);
        }

        // Read the bucket with the lowest bound first. Its scores then rule out most of the other buckets.
        Span<Lead> level = steps.Measure(listed, group, tool, leads);
        ref Lead best = ref level[Bound(level)];
        floor.Prefetch(buckets[best.Bucket].First, best.Step);
        contest.Begin(FormulaParts.Rounding * size);
        Read(ref buckets[best.Bucket], best.Common, best.Least, tool, isPassedOver);
        best.Least = double.PositiveInfinity;
        foreach (ref readonly Lead lead in level)
        {
            if (lead.Least <= contest.Bar)
            {
                Read(ref buckets[lead.Bucket], lead.Common, lead.Least, tool, isPassedOver);
            }
        }

        return contest.Leaders();
    }

    /// <summary>Computes the <see cref="StepLine"/> for a lot's step and size, and grows the arrays to hold its slot.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Prepare(int slot, ref StepLine line)
    {
        MakeRoomFor(slot);
        ref Lot lot = ref floor.Lots[slot];
        FeatureRow row = default;
        reader.MeasureFixed(slot, FeatureSet.All, ref row);
        line = parts.LineOf(row, features[slot]) with
        {
            Wafers = lot.Wafers,
            ShareLeft = RuleKey.ShareLeft(lot, floor.Steps[lot.Step], floor.Tables),
            Ahead = features.OutlookOf(lot.Step).Dedication,
        };
    }

    private void MakeRoomFor(int slot)
    {
        if (slot >= leads.Length)
        {
            MakeRoom(2 * slot);
        }
    }

    private void MakeRoom(int lots)
    {
        buckets.Grow(lots);
        contest.MakeRoom(lots);
        (leads, allowed) = (new(lots), new(lots));
    }

    /// <summary>The leaders when there is only one bucket. Its lots share the step part, so that need not be computed.</summary>
    private ReadOnlySpan<int> LeadersOf(ref Bucket bucket, int tool, Func<int, int, bool>? isPassedOver)
    {
        if (bucket.First == bucket.Last && isPassedOver is null)
        {
            return new(ref bucket.First);
        }

        contest.Begin(FormulaParts.Rounding * size);
        Read(ref bucket, common: 0, bucket.Offset - parts.Swing(bucket, floor.Now), tool, isPassedOver);
        return contest.Leaders();
    }

    /// <summary>The buckets of the best tier that the tool may take. The list restarts whenever a better tier is found.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Span<Listing> LowestTier(ReadOnlySpan<Listing> shared, in Group group, in Tool state, int tool)
    {
        ReadOnlySpan<Listing> own = buckets.Of(floor.Groups.Length + tool);
        ReadOnlySpan<SetupCost> setups = group.Setups.CostsFrom(state.Setup);
        Tiers tiers = queues.TiersOf(state.Group);
        (long lowest, long changePenalty, int count) = (Tiers.Blocked - 1, tiers.ChangePenalty(state, floor.Now), 0);
        bool hasBars = floor.Groups.At(state.Group).HasBars;
        for (int place = 0; place < shared.Length + own.Length; place++)
        {
            ref readonly Listing bucket = ref place < shared.Length ? ref shared[place] : ref own[place - shared.Length];
            bool isBarred = hasBars && floor.Eligibility.BarOf(bucket.Step, tool) != Bar.None;
            long tier = isBarred ? Tiers.Blocked : tiers.Of(bucket.Rank, setups[bucket.SetupNeed], changePenalty);
            count *= Branchless.Count(tier >= lowest);
            lowest = Branchless.Min(lowest, tier);
            allowed.At(count) = bucket;
            count += Branchless.Count(tier == lowest);
        }

        return allowed.Front(count);
    }

    /// <summary>Computes each bucket's lower bound on its scores. Returns the index of the lowest.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Bound(Span<Lead> level)
    {
        (int best, double lowest, double now) = (0, double.MaxValue, floor.Now);
        for (int index = 0; index < level.Length; index++)
        {
            ref Lead lead = ref level[index];
            ref Bucket bucket = ref buckets[lead.Bucket];
            double common = bucket.Slope * now + lead.OfStep, least = bucket.Offset - parts.Swing(bucket, now) + common;
            FastAccess.Prefetch(ref buckets.MemberOf(bucket.First));
            lead.Common = common;
            lead.Least = least;
            best = Branchless.Choose(least < lowest, index, best);
            lowest = double.MinNative(least, lowest);
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Read(ref Bucket bucket, double common, double least, int tool, Func<int, int, bool>? isPassedOver)
    {
        (double lowered, int lot) = (least - bucket.Offset, bucket.First);
        do
        {
            ref Member member = ref buckets.MemberOf(lot);
            double score = common + member.Offset + (parts.WeighsUnsteady ? Unsteady(member.Prospect) : 0);
            score += parts.WeighsWindows ? parts.InWindow(features.InWindow(lot, member.Prospect)) : 0;
            if (isPassedOver is null || (score <= contest.Bar && !isPassedOver(lot, tool)))
            {
                contest.Enter(lot, score);
            }

            bucket.Patience--;
            lot = member.Next;
        }
        while (lot != StepBuckets.End && !(lowered + buckets.MemberOf(lot).Offset > contest.Bar));

        if (bucket.Patience < 0)
        {
            buckets.Renew(ref bucket);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Unsteady(in Prospect lot) => Vector128.Sum(features.Unsteady(lot) * parts.UnsteadyWeights(lot.IsToolNear));
}
