using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Features;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Scoring;

/// <summary>
/// A bucket that may hold the best lot. OfStep is its step part, Common is all that its lots' scores share now, and Least is a lower bound
/// on those scores.
/// </summary>
internal struct Lead
{
    public int Bucket;
    public int Step;
    public int SetupNeed;
    public float OfStep;
    public double Common;
    public double Least;
}

/// <summary>
/// Computes the step part of a formula: the terms that are equal for all lots at one step, on one tool. It skips features that have no
/// weight. It is not used for batch steps.
/// </summary>
internal sealed class StepScores(Floor floor, RichFeatures features, StepBuckets buckets)
{
    /// <summary>The pieces of <see cref="AlongRoute"/> that can be left out.</summary>
    [Flags]
    private enum Parts
    {
        Batch = 1 << 0,
        Gap = 1 << 1,
        Crowd = 1 << 2,
        Route = 1 << 3,
        Queues = 1 << 4,
        Hours = 1 << 5,
        Starvation = 1 << 6,
        Next = 1 << 7,
    }

    private readonly StepFeatures steps = features.Steps;
    private FeatureSet set = null!;
    private Parts weighed;
    private FeatureRow weights, measured;
    private bool weighsSetups;

    // Copies of the weights, arranged to match the vectors in which the features are measured.
    private Vector128<float> crowd, batch, nearBatch, downstream;
    private Vector256<float> pressures;

    public void Use(in FeatureRow formula, FeatureSet featureSet)
    {
        (weights, set) = (formula, featureSet);
        crowd = Lanes(Feature.SameSetupLots, Feature.SameStepLots, Feature.LotsBehind, Feature.LotsAhead);
        batch = Lanes(Feature.PartnersAhead, null, Feature.CompletedPartners, Feature.PartnerGap);
        nearBatch = Lanes(Feature.PartnersNear, Feature.CompletesBatch, null, Feature.PartnerGapNear);
        downstream = Lanes(Feature.DownstreamQueue, null, null, Feature.ToolsDownAhead);
        weighed = If(Parts.Batch, featureSet.Has(FeatureKind.NextBatch)) | If(Parts.Crowd, featureSet.Has(FeatureKind.Crowd))
            | If(Parts.Gap, Weighs(Feature.PartnerGap) || Weighs(Feature.PartnerGapNear))
            | If(Parts.Route, Weighs(Feature.LotsBehind) || Weighs(Feature.LotsAhead))
            | If(Parts.Queues, Weighs(Feature.DownstreamQueue) || Weighs(Feature.DownstreamHours) || Weighs(Feature.ToolsDownAhead))
            | If(Parts.Hours, Weighs(Feature.DownstreamHours)) | If(Parts.Starvation, Weighs(Feature.Starvation))
            | If(Parts.Next, Weighs(Feature.NextQueue));
        pressures = Vector256.Create(weights.Four(Feature.WaitNear), weights.Four(Feature.WaitFar));
        weighsSetups = weights[Feature.ReadyTools] != 0
            || Lanes(Feature.LeastSetup, Feature.SetupShare, Feature.LoadedSetupShare, Feature.RunAfterChange) != Vector128<float>.Zero;
    }

    /// <summary>Writes a <see cref="Lead"/> into <paramref name="room"/> for each bucket of the best rank, with its step part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Lead> Measure(ReadOnlySpan<Listing> listed, in Group group, int tool, in Slab<Lead> room)
    {
        int rank = FirstRank(listed);
        steps.Prepare(set);
        Span<Lead> level = MeasureRoutes(listed, rank, room);
        if (set.ReadsPressure)
        {
            AddPressures(level);
        }

        if (weighsSetups && group.HasSetups)
        {
            AddSetups(level, group.Setups.CostsFrom(floor.Tools.At(tool).Setup));
        }

        if (group.Dedicates && weights[Feature.NewDedicationLoad] != 0)
        {
            AddNewDedications(level, tool);
        }

        if (weights[Feature.BacklogWorkLeft] != 0)
        {
            AddBacklog(level);
        }

        foreach (ref Lead lead in group.UsesReticles && weights[Feature.ReticleQueue] != 0 ? level : [])
        {
            lead.OfStep += weights[Feature.ReticleQueue] * steps.ReticleQueue(lead.Step);
        }

        return level;
    }

    private static Parts If(Parts part, bool isWeighed) => isWeighed ? part : 0;

    private bool Weighs(Feature feature) => weights[feature] != 0;

    private Vector128<float> Lanes(Feature? first, Feature? second, Feature? third, Feature? fourth)
    {
        return Vector128.Create(Weight(first), Weight(second), Weight(third), Weight(fourth));

        float Weight(Feature? feature) => feature is null ? 0 : weights[feature.Value];
    }

    /// <summary>The best rank among the buckets. It also prefetches the data that the later loops will read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstRank(ReadOnlySpan<Listing> listed)
    {
        long rank = int.MaxValue;
        foreach (ref readonly Listing bucket in listed)
        {
            steps.Prefetch(bucket.Step);
            FastAccess.Prefetch(ref buckets[bucket.Bucket]);
            rank = Branchless.Min(rank, bucket.Rank);
        }

        return (int)rank;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Span<Lead> MeasureRoutes(ReadOnlySpan<Listing> listed, int rank, in Slab<Lead> room)
    {
        (int count, Parts parts) = (0, weighed);
        foreach (ref readonly Listing bucket in listed)
        {
            if (bucket.Rank == rank)
            {
                ref Lead lead = ref room.At(count++);
                lead.Bucket = bucket.Bucket;
                lead.Step = bucket.Step;
                lead.SetupNeed = bucket.SetupNeed;
                lead.OfStep = AlongRoute(bucket.Step, parts);
            }
        }

        return room.Front(count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float AlongRoute(int step, Parts parts)
    {
        ref StepView view = ref steps.ViewOf(step);
        (Vector128<float> terms, float rest) = (Vector128<float>.Zero, 0);
        if ((parts & Parts.Batch) != 0)
        {
            terms = steps.NextBatch(step, view, withGap: (parts & Parts.Gap) != 0) * (batch + nearBatch * view.BatchNearness);
        }

        if ((parts & Parts.Crowd) != 0)
        {
            terms += ((parts & Parts.Route) != 0 ? steps.Crowd(step, view) : steps.CrowdHere(step, view)) * crowd;
        }

        if ((parts & Parts.Queues) != 0)
        {
            Vector128<float> queues = steps.QueuesAhead(view);
            terms += queues * downstream;
            rest = (parts & Parts.Hours) != 0 ? MathF.Sqrt(queues[1]) * weights[Feature.DownstreamHours] : 0;
        }

        rest += (parts & Parts.Starvation) != 0 ? steps.Starvation(view) * weights[Feature.Starvation] : 0;
        rest += (parts & Parts.Next) != 0 ? steps.NextQueue(view) * weights[Feature.NextQueue] : 0;
        return Vector128.Sum(terms) + rest;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddPressures(Span<Lead> level)
    {
        foreach (ref Lead lead in level)
        {
            Vector256<float> terms = steps.Pressures(lead.Step) * pressures;
            lead.OfStep += Vector128.Sum(terms.GetLower() + terms.GetUpper());
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddSetups(Span<Lead> level, ReadOnlySpan<SetupCost> setups)
    {
        bool weighsShares = set.Has(FeatureKind.Setup);
        foreach (ref Lead lead in level)
        {
            SetupCost setup = setups[lead.SetupNeed];
            lead.OfStep += weights[Feature.LeastSetup] * setup.Seconds - weights[Feature.ReadyTools] * (int)setup.ChangeBit;
            if (weighsShares)
            {
                features.MeasureSetup(lead.Step, setup.Seconds, 1 - (int)setup.ChangeBit, ref measured);
                lead.OfStep += Term(Feature.SetupShare) + Term(Feature.LoadedSetupShare) + Term(Feature.RunAfterChange);
            }
        }

        float Term(Feature feature) => weights[feature] * measured[feature];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddNewDedications(Span<Lead> level, int tool)
    {
        float load = weights[Feature.NewDedicationLoad] * features.DedicationLoad(tool);
        foreach (ref Lead lead in level)
        {
            bool isFree = buckets[lead.Bucket].Queue < floor.Groups.Length;
            lead.OfStep += Branchless.Count(isFree & floor.Steps.At(lead.Step).DedicatesSlot != Step.None) * load;
        }
    }

    /// <summary>Adds the backlog term. The backlog is the same for all of a group's steps, and is usually zero.</summary>
    private void AddBacklog(Span<Lead> level)
    {
        float backlog = steps.Backlog(features.OutlookOf(level[0].Step));
        foreach (ref Lead lead in backlog > 0 ? level : [])
        {
            lead.OfStep += weights[Feature.BacklogWorkLeft] * backlog * features.OutlookOf(lead.Step).OwnWorkLeft;
        }
    }
}
