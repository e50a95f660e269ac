using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
    private readonly StepBuckets buckets = new(floor, queues);
    private readonly Contest contest = new();

    /// <summary>By step, for the size of its last lot.</summary>
    private readonly Slab<StepLine> lines = new(floor.Steps.Length);
    private Slab<Listing> allowed;
    private Slab<Lead> leads;
    private FormulaParts parts = null!;
    private FeatureSet set = null!;

    /// <summary>No sum of a score's terms, signs apart, has been larger.</summary>
    private double size;

    public FormulaIndex Use(FormulaParts formula, FeatureSet featureSet)
    {
        (parts, set, size) = (formula, featureSet, 0);
        lines.Clear();
        buckets.Clear();
        if (leads.Length < buckets.Capacity) (leads, allowed) = (new(buckets.Capacity), new(buckets.Capacity));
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
        member.Offset = parts.Offset(line, lot, prospect.OperationDue, isDedicated: queue >= floor.Groups.Length, floor.Now, out double terms);
        size = double.MaxNative(terms, size);
        ref Bucket bucket = ref buckets.Add(queue, entry, ref member, line.PerSecond);
        bucket.ToolSwing = float.MaxNative(bucket.ToolSwing, Branchless.Count(prospect.ToolAhead != Tool.None) * line.ToolSwing);
        bucket.Cover(prospect);
    }

    public override void Remove(int lot) => buckets.Remove(lot);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override ReadOnlySpan<int> Leaders(int tool, Func<int, int, bool>? isPassedOver = null)
    {
        ref Tool state = ref floor.Tools.At(tool);
        ref Group group = ref floor.Tables.Groups.At(state.Group);
        ReadOnlySpan<Listing> listed = buckets.Of(state.Group);
        if (group.Dedicates | group.HasMinimumRuns | queues.TiersOf(state.Group).HeedsSetups)
        {
            listed = LowestTier(listed, group, state, tool);
        }

        if (listed.Length <= 1)
        {
            return listed.IsEmpty ? [] : LeadersOf(ref buckets[listed[0].Bucket], tool, isPassedOver);
        }

        // The most promising bucket is read first, which leaves few of the others any chance.
        features.Steps.Prepare(set);
        Span<Lead> level = Measure(listed, group, tool);
        ref Lead best = ref level[Bound(level)];
        floor.Prefetch(buckets[best.Bucket].First, best.Step);
        contest.Begin(FormulaParts.Rounding * size, leads.Length);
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

    /// <summary>Works out the line of a lot's step and size, and makes room for its slot.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Prepare(int slot, ref StepLine line)
    {
        if (slot >= leads.Length)
        {
            buckets.Grow(2 * slot);
            (leads, allowed) = (new(buckets.Capacity), new(buckets.Capacity));
        }

        ref Lot lot = ref floor.Lots[slot];
        FeatureRow row = default;
        reader.MeasureFixed(slot, set, ref row);
        line = parts.LineOf(row, features[slot]) with
        {
            Wafers = lot.Wafers,
            ShareLeft = RuleKey.ShareLeft(lot, floor.Steps[lot.Step], floor.Tables),
            Ahead = features.OutlookOf(lot.Step).Dedication,
        };
    }

    /// <summary>Within one bucket, the step's part makes no difference.</summary>
    private ReadOnlySpan<int> LeadersOf(ref Bucket bucket, int tool, Func<int, int, bool>? isPassedOver)
    {
        if (bucket.First == bucket.Last && isPassedOver is null)
        {
            return new(ref bucket.First);
        }

        contest.Begin(FormulaParts.Rounding * size, leads.Length);
        Read(ref bucket, common: 0, bucket.Offset - parts.Swing(bucket, floor.Now), tool, isPassedOver);
        return contest.Leaders();
    }

    /// <summary>The buckets of the lowest tier that the tool may take. The list starts afresh at each tier that is lower.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Span<Listing> LowestTier(ReadOnlySpan<Listing> shared, in Group group, in Tool state, int tool)
    {
        ReadOnlySpan<Listing> own = buckets.Of(floor.Groups.Length + tool);
        ReadOnlySpan<SetupCost> setups = group.Setups.CostsFrom(state.Setup);
        Tiers tiers = queues.TiersOf(state.Group);
        (long lowest, long changePenalty, int count) = (Tiers.Blocked - 1, tiers.ChangePenalty(state, floor.Now), 0);
        for (int place = 0; place < shared.Length + own.Length; place++)
        {
            ref readonly Listing bucket = ref place < shared.Length ? ref shared[place] : ref own[place - shared.Length];
            long tier = tiers.Of(bucket.Rank, setups[bucket.SetupNeed], changePenalty);
            count *= Branchless.Count(tier >= lowest);
            lowest = Branchless.Min(lowest, tier);
            allowed.At(count) = bucket;
            count += Branchless.Count(tier == lowest);
        }

        return allowed.Front(count);
    }

    /// <summary>Gives each bucket of the first rank its step's part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Lead> Measure(ReadOnlySpan<Listing> listed, in Group group, int tool)
    {
        Span<Lead> level = MeasureRoutes(listed);
        if (set.ReadsPressure)
        {
            AddPressures(level);
        }

        if (parts.WeighsSetups && group.HasSetups)
        {
            AddSetups(level, group.Setups.CostsFrom(floor.Tools.At(tool).Setup));
        }

        if (group.Dedicates)
        {
            AddNewDedications(level, tool);
        }

        if (parts.WeighsBacklog)
        {
            AddBacklog(level);
        }

        return level;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Span<Lead> MeasureRoutes(ReadOnlySpan<Listing> listed)
    {
        (StepScores scores, StepFeatures steps, int rank, int count) = (parts.Steps, features.Steps, int.MaxValue, 0);
        foreach (ref readonly Listing bucket in listed)
        {
            FastAccess.Prefetch(ref steps.ViewOf(bucket.Step));
            FastAccess.Prefetch(ref buckets[bucket.Bucket]);
            rank = (int)Branchless.Min(rank, bucket.Rank);
        }

        foreach (ref readonly Listing bucket in listed)
        {
            if (bucket.Rank == rank)
            {
                ref Lead lead = ref leads.At(count++);
                lead.Bucket = bucket.Bucket;
                lead.Step = bucket.Step;
                lead.OfStep = scores.AlongRoute(steps, bucket.Step);
            }
        }

        return leads.Front(count);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddPressures(Span<Lead> level)
    {
        (StepScores scores, StepFeatures steps) = (parts.Steps, features.Steps);
        foreach (ref Lead lead in level)
        {
            lead.OfStep += scores.OfPressures(steps, lead.Step);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddSetups(Span<Lead> level, ReadOnlySpan<SetupCost> setups)
    {
        foreach (ref Lead lead in level)
        {
            SetupCost setup = setups[floor.Steps.At(lead.Step).SetupNeed];
            WeightedSum sum = new(in parts.Weights);
            features.MeasureSetup(lead.Step, setup.Seconds, 1 - (int)setup.ChangeBit, ref sum);
            sum.Put(Feature.LeastSetup, setup.Seconds);
            sum.Put(Feature.ReadyTools, -(int)setup.ChangeBit);
            lead.OfStep += sum.Total;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddNewDedications(Span<Lead> level, int tool)
    {
        float load = parts.Weights[Feature.NewDedicationLoad] * features.DedicationLoad(tool);
        foreach (ref Lead lead in level)
        {
            bool isFree = buckets[lead.Bucket].Queue < floor.Groups.Length;
            lead.OfStep += Branchless.Count(isFree & floor.Steps.At(lead.Step).DedicatesSlot != Step.None) * load;
        }
    }

    /// <summary>Most queues are no backlog, and that is the same for all of a group's steps.</summary>
    private void AddBacklog(Span<Lead> level)
    {
        float backlog = features.Steps.Backlog(features.OutlookOf(level[0].Step));
        foreach (ref Lead lead in backlog > 0 ? level : [])
        {
            lead.OfStep += parts.Weights[Feature.BacklogWorkLeft] * backlog * features.OutlookOf(lead.Step).OwnWorkLeft;
        }
    }

    /// <summary>Completes the leads, and returns the one with the lowest bound. It has no branch on a score.</summary>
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
            double score = common + member.Offset + Unsteady(member.Prospect);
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

    /// <summary>A bucket of the deciding tier: its step's part, all that its lots' scores share now, and a bound below them all.</summary>
    private struct Lead
    {
        public int Bucket;
        public int Step;
        public float OfStep;
        public double Common;
        public double Least;
    }
}
