using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>
/// Measures the features that all lots at one step share: what awaits them downstream, and how their next batch is filling.
/// </summary>
internal sealed class StepFeatures(Floor floor, Queues queues)
{
    private const int PartnerReach = 24;

    private readonly StepOutlook[] steps = RouteOutlook.Of(floor.Tables).Steps;
    private readonly Visit[] visits = RouteOutlook.Of(floor.Tables).Visits;
    private readonly GroupSignals signals = GroupSignals.Of(floor, queues);
    private PressureAhead? pressure;

    /// <summary>Call it once for each decision, before <see cref="Measure"/>.</summary>
    public void Prepare(FeatureSet features)
    {
        pressure = features.ReadsPressure ? pressure ?? PressureAhead.Of(floor.Tables) : null;
        signals.Update(features.ReadsPressure);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Measure<TSink>(int step, ref TSink sink)
        where TSink : struct, IFeatureSink, allows ref struct
    {
        ref StepOutlook outlook = ref steps.At(step);
        ref Step here = ref floor.Steps.At(step);
        if (sink.Wants(Feature.SameSetupLots, Feature.SameStepLots))
        {
            sink.Put(Feature.SameStepLots, MathF.Sqrt(queues.WaitingLots.At(step)));
            sink.Put(Feature.SameSetupLots, here.SetupNeed == 0 ? 0 : MathF.Sqrt(queues.WaitingForSetup(here)));
        }

        if (sink.Wants(Feature.LotsBehind, Feature.LotsAhead))
        {
            sink.Put(Feature.LotsBehind, MathF.Sqrt(LotsIn(Math.Max(outlook.RouteStart, step - 3), step)));
            sink.Put(Feature.LotsAhead, MathF.Sqrt(LotsIn(step + 1, Math.Min(outlook.RouteEnd, step + 1 + RouteOutlook.Reach))));
        }

        bool fills = sink.Wants(Feature.BatchFill, Feature.BatchFill) && here.Batches;
        sink.Put(Feature.BatchFill, fills ? Math.Min(1, (float)queues.BatchWafers[here.BatchKey] / here.BatchMaximumWafers) : 0);
        sink.Put(Feature.Starvation, sink.Wants(Feature.Starvation, Feature.Starvation) ? Starvation(step) : 0);
        bool looksFar =
            sink.Wants(Feature.DownstreamQueue, Feature.DownstreamHours) || sink.Wants(Feature.ToolsDownAhead, Feature.ToolsDownAhead);
        if (looksFar || sink.Wants(Feature.NextQueue, Feature.NextQueue))
        {
            MeasureDownstream(step, looksFar ? RouteOutlook.Reach : 1, ref sink);
        }

        if (sink.Wants(Feature.PartnersAhead, Feature.CompletedPartners))
        {
            MeasureNextBatch(step, ref sink);
        }

        pressure?.Measure(step, signals.Groups, ref sink);
    }

    /// <summary>From the furthest step back to the nearest, so that each sum fades with distance. The three sums share a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MeasureDownstream<TSink>(int step, int reach, ref TSink sink)
        where TSink : struct, IFeatureSink, allows ref struct
    {
        Vector128<float> next = default, sums = default, fades = Vector128.Create(0.8f, 1, 0.9f, 0);
        for (int ahead = Math.Min(steps.At(step).RouteEnd - 1, step + reach); ahead > step; ahead--)
        {
            ref Visit later = ref visits.At(ahead);
            ref GroupSignal group = ref signals.Groups.At(later.Group);
            next = later.Weights * group.Amounts * group.Factors / group.Divisors;
            sums = next + fades * sums;
        }

        sink.Put(Feature.NextQueue, next[0]);
        sink.Put(Feature.DownstreamQueue, sums[0]);
        sink.Put(Feature.DownstreamHours, MathF.Sqrt(sums[1]));
        sink.Put(Feature.ToolsDownAhead, sums[2]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Starvation(int step)
    {
        float sum = 0;
        foreach ((int group, float nearness) in steps.At(step).Bottlenecks)
        {
            float queued = signals.Groups.At(group).QueuedHours;
            sum += nearness * (2 - queued) / (2 + queued);
        }

        return sum;
    }

    /// <summary>
    /// If lots keep their order, the next batch starts when its last member arrives. That one is urgent, and the others are not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MeasureNextBatch<TSink>(int step, ref TSink sink)
        where TSink : struct, IFeatureSink, allows ref struct
    {
        ref StepOutlook outlook = ref steps.At(step);
        float near = outlook.BatchNearness, partners = 0, gap = 0, completes = 0;
        if (outlook.BatchStep != Step.None)
        {
            int waiting = queues.WaitingLots.At(step);
            int ahead = (queues.WaitingLots.At(outlook.BatchStep) + LotsIn(step, outlook.BatchStep) - waiting) % outlook.BatchLots;
            int missing = outlook.BatchLots - ahead - waiting;
            completes = Branchless.Count(missing <= 0);
            partners = ahead;
            gap = GapToPartners(step, missing) * (1 - completes);
        }

        sink.Put(Feature.PartnersAhead, partners);
        sink.Put(Feature.PartnersNear, partners * near);
        sink.Put(Feature.CompletesBatch, completes * near);
        sink.Put(Feature.PartnerGap, gap);
        sink.Put(Feature.PartnerGapNear, gap * near);
        sink.Put(Feature.CompletedPartners, completes * partners);
    }

    /// <summary>How far back the lot is that will complete the batch, from 0 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float GapToPartners(int step, int missing)
    {
        int furthest = Math.Max(steps.At(step).RouteStart, step - PartnerReach), behind = step;
        while (behind - 8 >= furthest)
        {
            // Counts the steps that are passed over, eight at a time and with no branch on any one of them.
            Vector256<int> lots = SumsFromTheEnd(Vector256.LoadUnsafe(ref floor.LotsAtStep.At(behind - 8)));
            int passed = BitOperations.PopCount(Vector256.LessThan(lots, Vector256.Create(missing)).ExtractMostSignificantBits());
            if (passed < 8)
            {
                return Gap(step, behind - 1 - passed);
            }

            (behind, missing) = (behind - 8, missing - lots.ToScalar());
        }

        while (--behind >= furthest)
        {
            if ((missing -= floor.LotsAtStep.At(behind)) <= 0)
            {
                return Gap(step, behind);
            }
        }

        return 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Gap(int step, int behind)
    {
        float hours = floor.Tables.Plan.Hours.At(step) - floor.Tables.Plan.Hours.At(behind);
        return hours / (hours + 6);
    }

    /// <summary>Each lane plus all later ones. An index beyond the last lane gives zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> SumsFromTheEnd(Vector256<int> lanes)
    {
        lanes += Vector256.Shuffle(lanes, Vector256.Create(1, 2, 3, 4, 5, 6, 7, 8));
        lanes += Vector256.Shuffle(lanes, Vector256.Create(2, 3, 4, 5, 6, 7, 8, 8));
        return lanes + Vector256.Shuffle(lanes, Vector256.Create(4, 5, 6, 7, 8, 8, 8, 8));
    }

    /// <summary>Eight steps at a time, which is the whole range for most, so that the loop's end is predicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LotsIn(int first, int end)
    {
        Vector256<int> sum = default;
        do
        {
            Vector256<int> isInRange = Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(end - first));
            sum += Vector256.LoadUnsafe(ref floor.LotsAtStep.At(first)) & isInRange;
        }
        while ((first += Vector256<int>.Count) < end);

        return Vector256.Sum(sum);
    }
}
