using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>
/// Measures the features that all lots at one step share: what awaits them downstream, and how their next batch is filling.
/// It runs for most steps in a queue at most decisions, so it has no loop, and hardly a branch that could be mispredicted.
/// </summary>
internal sealed class StepFeatures(Floor floor, Queues queues)
{
    /// <summary>A queue that takes longer than this to work off is a backlog, and wholly so at twice this.</summary>
    private const float BacklogDays = 6;

    private readonly StepView[] views = StepView.Of(floor.Tables);
    private readonly GroupSignals signals = GroupSignals.Of(floor, queues);
    private readonly float[] hours = floor.Tables.Plan.Hours;
    private RouteTally tally = null!;
    private FeatureSet? prepared;
    private PressureAhead? pressure;
    private bool readsBacklog;

    /// <summary>Call it once for each decision, before <see cref="Measure"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare(FeatureSet features)
    {
        if (features != prepared || floor.Tally is null)
        {
            (prepared, tally) = (features, floor.CountAlongRoutes());
            pressure = features.ReadsPressure ? PressureAhead.Of(floor.Tables) : null;
            readsBacklog = features.Rows.Contains((int)Feature.BacklogWorkLeft);
        }

        signals.Update(features.ReadsPressure);
    }

    /// <summary>Hints that a step is about to be measured.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int step) => FastAccess.Prefetch(ref views.At(step));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Measure<TSink>(int step, ref TSink sink)
        where TSink : struct, IFeatureSink, allows ref struct
    {
        ref StepView view = ref views.At(step);
        GroupSignal[] groups = signals.Groups;
        int waiting = queues.WaitingLots.At(step);
        if (sink.Wants(Feature.SameSetupLots, Feature.SameStepLots))
        {
            sink.Put(Feature.SameStepLots, MathF.Sqrt(waiting));
            sink.Put(Feature.SameSetupLots, view.NeedsSetup ? MathF.Sqrt(queues.WaitingForSetup(floor.Steps.At(step))) : 0);
        }

        if (sink.Wants(Feature.LotsBehind, Feature.LotsAhead))
        {
            sink.Put(Feature.LotsBehind, MathF.Sqrt(tally.Between(view.BehindMark, view.Mark)));
            sink.Put(Feature.LotsAhead, MathF.Sqrt(tally.Between(view.Mark + 1, view.AheadMark)));
        }

        sink.Put(Feature.BatchFill, view.Batches ? BatchFill(floor.Steps[step]) : 0);
        Vector128<float> next = Visit(view, 0, groups);
        sink.Put(Feature.NextQueue, next.ToScalar());
        if (sink.Wants(Feature.DownstreamQueue, Feature.ToolsDownAhead))
        {
            Vector128<float> sums = (next + Visit(view, 1, groups)) + (Visit(view, 2, groups) + Visit(view, 3, groups))
                + ((Visit(view, 4, groups) + Visit(view, 5, groups)) + (Visit(view, 6, groups) + Visit(view, 7, groups)));
            float starvation = Starvation(view, 0, groups) + Starvation(view, 1, groups) + Starvation(view, 2, groups);
            sink.Put(Feature.DownstreamQueue, sums.WithElement(1, MathF.Sqrt(sums[1])).WithElement(2, starvation));
        }

        if (sink.Wants(Feature.PartnersAhead, Feature.CompletedPartners))
        {
            MeasureNextBatch(step, view, waiting, ref sink);
        }

        if (readsBacklog)
        {
            float days = queues.WorkSeconds.At(view.Group) * view.DaysToClear;
            sink.Put(Feature.BacklogWorkLeft, view.OwnWorkLeft * float.ClampNative(days / BacklogDays - 1, 0, 1));
        }

        pressure?.Measure(step, groups, ref sink);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Visit(in StepView view, int ahead, GroupSignal[] groups) =>
        view.Weights[ahead] * groups.At(view.Groups[ahead]).Queue;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Starvation(in StepView view, int ahead, GroupSignal[] groups) =>
        view.Bottlenecks[ahead].Nearness * groups.At(view.Bottlenecks[ahead].Group).Starvation;

    private float BatchFill(in Step step) => Math.Min(1, (float)queues.BatchWafers[step.BatchKey] / step.BatchMaximumWafers);

    /// <summary>
    /// If lots keep their order, the next batch starts when its last member arrives. That one is urgent, and the others are not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MeasureNextBatch<TSink>(int step, in StepView view, int waiting, ref TSink sink)
        where TSink : struct, IFeatureSink, allows ref struct
    {
        float near = view.BatchNearness, partners = 0, gap = 0, completes = 0;
        if (view.BatchStep != Step.None)
        {
            int onTheirWay = tally.Between(view.Mark, view.Mark + view.BatchStep - step) - waiting;
            int ahead = (int)((uint)(queues.WaitingLots.At(view.BatchStep) + onTheirWay) % (uint)view.BatchLots);
            int missing = view.BatchLots - ahead - waiting;
            (partners, completes) = (ahead, Branchless.Count(missing <= 0));

            // How far back the lot is that will complete the batch, from 0 to 1. One that is out of reach counts as 1.
            int back = tally.StepsBackTo(view.Mark, missing), isFound = Branchless.Count(back <= view.PartnerReach);
            float apart = hours.At(step) - hours.At(step - back * isFound);
            gap = (apart / (apart + 6) + (1 - isFound)) * (1 - completes);
        }

        sink.Put(Feature.PartnersAhead, partners);
        sink.Put(Feature.PartnersNear, partners * near);
        sink.Put(Feature.CompletesBatch, completes * near);
        sink.Put(Feature.PartnerGap, gap);
        sink.Put(Feature.PartnerGapNear, gap * near);
        sink.Put(Feature.CompletedPartners, completes * partners);
    }
}
