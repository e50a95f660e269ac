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
    private const int BottlenecksAhead = 3;

    private readonly StepOutlook[] steps = RouteOutlook.Of(floor.Tables).Steps;

    public void Measure(int step, ref FeatureRow row)
    {
        ref StepOutlook outlook = ref steps[step];
        ref Step here = ref floor.Steps[step];
        row[Feature.SameStepLots] = MathF.Sqrt(queues.WaitingLots[step]);
        row[Feature.SameSetupLots] = here.SetupNeed == 0 ? 0 : MathF.Sqrt(queues.WaitingForSetup(here));
        row[Feature.LotsBehind] = MathF.Sqrt(LotsIn(Math.Max(outlook.RouteStart, step - 3), step));
        row[Feature.LotsAhead] = MathF.Sqrt(LotsIn(step + 1, Math.Min(outlook.RouteEnd, step + 1 + RouteOutlook.Reach)));
        row[Feature.BatchFill] = here.Batches ? Math.Min(1, (float)queues.BatchWafers[here.BatchKey] / here.BatchMaximumWafers) : 0;
        row[Feature.Starvation] = Starvation(step);
        MeasureDownstream(step, ref row);
        MeasureNextBatch(step, ref row);
    }

    /// <summary>From the furthest step back to the nearest, so that each sum fades with distance.</summary>
    private void MeasureDownstream(int step, ref FeatureRow row)
    {
        float next = 0, queue = 0, hours = 0, down = 0;
        for (int ahead = Math.Min(steps[step].RouteEnd - 1, step + RouteOutlook.Reach); ahead > step; ahead--)
        {
            ref StepOutlook later = ref steps[ahead];
            float queued = QueuedHours(later);
            next = later.Chance * queued / (1 + queued);
            queue = next + 0.8f * queue;
            hours += later.Chance * queued;
            down = later.Criticality * floor.Groups[later.Group].DownTools * later.PerTool + 0.9f * down;
        }

        row[Feature.NextQueue] = next;
        row[Feature.DownstreamQueue] = queue;
        row[Feature.DownstreamHours] = MathF.Sqrt(hours);
        row[Feature.ToolsDownAhead] = down;
    }

    private float Starvation(int step)
    {
        float sum = 0;
        for (int ahead = steps[step].BottleneckStep, left = BottlenecksAhead; ahead != Step.None && left > 0; left--)
        {
            ref StepOutlook later = ref steps[ahead];
            float queued = QueuedHours(later);
            sum += RouteOutlook.Nearness((later.Hours - steps[step + 1].Hours) / 2) * (2 - queued) / (2 + queued);
            ahead = later.BottleneckStep;
        }

        return sum;
    }

    /// <summary>The work that waits for each tool of a step's group.</summary>
    private float QueuedHours(in StepOutlook step) => queues.WorkSeconds[step.Group] * step.PerTool * (1f / 3_600);

    /// <summary>
    /// If lots keep their order, the next batch starts when its last member arrives. That one is urgent, and the others are not.
    /// </summary>
    private void MeasureNextBatch(int step, ref FeatureRow row)
    {
        ref StepOutlook outlook = ref steps[step];
        float near = outlook.BatchNearness, partners = 0, gap = 0;
        bool completes = false;
        if (outlook.BatchStep != Step.None)
        {
            int waiting = queues.WaitingLots[step];
            int ahead = (queues.WaitingLots[outlook.BatchStep] + LotsIn(step, outlook.BatchStep) - waiting) % outlook.BatchLots;
            int missing = outlook.BatchLots - ahead - waiting;
            completes = missing <= 0;
            partners = ahead;
            gap = completes ? 0 : GapToPartners(step, missing);
        }

        row[Feature.PartnersAhead] = partners;
        row[Feature.PartnersNear] = partners * near;
        row[Feature.CompletesBatch] = completes ? near : 0;
        row[Feature.PartnerGap] = gap;
        row[Feature.PartnerGapNear] = gap * near;
    }

    /// <summary>How far back the lot is that will complete the batch, from 0 to 1.</summary>
    private float GapToPartners(int step, int missing)
    {
        int[] lots = floor.LotsAtStep;
        for (int behind = step - 1; behind >= Math.Max(steps[step].RouteStart, step - PartnerReach); behind--)
        {
            if ((missing -= lots[behind]) <= 0)
            {
                float hours = steps[step].Hours - steps[behind].Hours;
                return hours / (hours + 6);
            }
        }

        return 1;
    }

    /// <summary>Eight steps at a time, which is the whole range for most, so that the loop's end is predicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LotsIn(int first, int end)
    {
        Vector256<int> sum = default;
        do
        {
            Vector256<int> isInRange = Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(end - first));
            sum += Vector256.Create(floor.LotsAtStep, first) & isInRange;
        }
        while ((first += Vector256<int>.Count) < end);

        return Vector256.Sum(sum);
    }
}
