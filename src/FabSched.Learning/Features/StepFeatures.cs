using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>
/// Measures the features that all lots at one step share: the queues ahead, and how their next batch is filling. This is a hot path, so it
/// computes four features at a time and avoids loops and branches.
/// </summary>
internal sealed class StepFeatures(Floor floor, Queues queues)
{
    /// <summary>The gap feature is 0.5 when the last batch partner is this many hours behind.</summary>
    public const float GapHours = 6;

    /// <summary>A queue starts to count as a backlog if it takes this long to clear. It counts fully at twice this.</summary>
    private const float BacklogDays = 6;
    private const int StepsBehind = 3;
    private const FeatureKind FromTally = FeatureKind.Crowd | FeatureKind.NextBatch;
    private const FeatureKind FromSignals = FeatureKind.NextStep | FeatureKind.Downstream | FeatureKind.Pressure;

    private readonly Slab<StepView> views = StepView.Of(floor.Tables);
    private readonly StepOutlook[] outlook = RouteOutlook.Of(floor.Tables).Steps;
    private readonly Slab<float> hours = new(floor.Tables.Plan.Hours);
    private readonly Slab<int> waitingLots = queues.WaitingLots;
    private readonly GroupSignals signals = GroupSignals.Of(floor, queues);
    private RouteTally tally = null!;
    private FeatureKind prepared;
    private PressureAhead? pressure;
    private bool readsSignals, readsTally;

    /// <summary>
    /// Call it once for each decision, and then measure only this set's kinds. The floor tracks only the data that they need.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare(FeatureSet features)
    {
        if ((features.Kinds & FeatureKind.OfStep) != prepared || (readsTally && floor.Tally is null))
        {
            Use(features);
        }

        if (readsSignals)
        {
            signals.Update(pressure is not null);
        }
    }

    /// <summary>Prefetches the data for a step that is about to be measured.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int step)
    {
        FastAccess.Prefetch(ref views.At(step));
        pressure?.Prefetch(step);
    }

    /// <summary>A step's precomputed view. This also updates the signals that the step reads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref StepView ViewOf(int step)
    {
        if (readsSignals)
        {
            signals.LookFrom(step);
        }

        return ref views.At(step);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Measure(int step, SomeFeatures sink)
    {
        ref StepView view = ref ViewOf(step);
        if (sink.Wants(FeatureKind.Crowd))
        {
            Vector128<float> crowd = Crowd(step, view);
            sink.Put(Feature.SameSetupLots, crowd[0]);
            sink.Put(Feature.SameStepLots, crowd[1]);
            sink.Put(Feature.LotsBehind, crowd[2]);
            sink.Put(Feature.LotsAhead, crowd[3]);
        }

        if (sink.Wants(FeatureKind.NextStep))
        {
            sink.Put(Feature.NextQueue, NextQueue(view));
        }

        if (sink.Wants(FeatureKind.Downstream))
        {
            sink.Put(Feature.DownstreamQueue, Downstream(view));
        }

        if (sink.Wants(FeatureKind.Batch))
        {
            sink.Put(Feature.BatchFill, BatchFill(floor.Steps.At(step)));
        }

        if (sink.Wants(FeatureKind.NextBatch))
        {
            Vector128<float> batch = NextBatch(step, view), near = batch * view.BatchNearness;
            sink.Put(Feature.PartnersAhead, batch[0]);
            sink.Put(Feature.PartnersNear, near[0]);
            sink.Put(Feature.CompletesBatch, near[1]);
            sink.Put(Feature.CompletedPartners, batch[2]);
            sink.Put(Feature.PartnerGap, batch[3]);
            sink.Put(Feature.PartnerGapNear, near[3]);
        }

        if (sink.Wants(FeatureKind.Backlog))
        {
            sink.Put(Feature.BacklogWorkLeft, outlook.At(step).OwnWorkLeft * Backlog(outlook.At(step)));
        }

        if (sink.Wants(FeatureKind.Reticle))
        {
            sink.Put(Feature.ReticleQueue, ReticleQueue(step));
        }

        if (pressure is not null)
        {
            MeasurePressures(step, sink);
        }
    }

    /// <summary>
    /// The square roots of four counts of lots: waiting for the same setup, waiting at this step, just behind it, and just ahead.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Crowd(int step, in StepView view) => Vector128.Sqrt(Vector128.ConvertToSingle(Vector128.Create(
        queues.WaitingForSetup(view.SetupKey),
        waitingLots.At(step),
        tally.Between(view.Mark - StepsBehind, view.Mark),
        tally.Between(view.Mark + 1, view.Mark + 1 + RouteOutlook.Reach))));

    /// <summary>The first two of <see cref="Crowd"/>, which need no look along the route.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> CrowdHere(int step, in StepView view) => Vector128.Sqrt(Vector128.ConvertToSingle(
        Vector128.CreateScalar(queues.WaitingForSetup(view.SetupKey)).WithElement(1, waitingLots.At(step))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float NextQueue(in StepView view) => Visit(view, 0).ToScalar();

    /// <summary>The four features from <see cref="Feature.DownstreamQueue"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Downstream(in StepView view)
    {
        Vector128<float> sums = QueuesAhead(view);
        return sums.WithElement(2, Starvation(view)).WithElement(1, MathF.Sqrt(sums[1]));
    }

    /// <summary>Like <see cref="Downstream"/>, but with the hours in place of their root, and 0 for the starvation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> QueuesAhead(in StepView view) => (Visit(view, 0) + Visit(view, 1)) + (Visit(view, 2) + Visit(view, 3))
        + ((Visit(view, 4) + Visit(view, 5)) + (Visit(view, 6) + Visit(view, 7)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Starvation(in StepView view) => Starvation(view, 0) + Starvation(view, 1) + Starvation(view, 2);

    /// <summary>
    /// Four lanes about the next batch: the partners ahead, whether this step's lots complete it, the product of those two, and the gap
    /// back to the lot that will complete it. A batch starts when its last lot arrives, so only that lot is urgent.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> NextBatch(int step, in StepView view, bool withGap = true)
    {
        int waiting = waitingLots.At(step), onTheirWay = tally.Between(view.Mark, view.Mark + view.ToBatch) - waiting;
        int partners = (int)((uint)(waitingLots.At(step + view.ToBatch) + onTheirWay) % (uint)view.BatchLots);

        // These flags are masks: −1 where they hold, and else 0.
        int missing = view.BatchLots - partners - waiting, isShort = -missing >> 31;
        if (!withGap)
        {
            Vector128<int> near = Vector128.Create(partners, isShort + 1, partners & ~isShort, 0);
            return Vector128.ConvertToSingle(near & Vector128.Create(view.BatchMask));
        }

        // How far back the lot is that will complete the batch, from 0 to 1. One that is out of reach counts as 1.
        int back = tally.StepsBackTo(view.Mark, missing), isFound = (back - RouteTally.Reach - 1) >> 31 & isShort & view.BatchMask;
        float apart = hours.At(step) - hours.At(step - (back & isFound));
        Vector128<int> counts = Vector128.Create(partners, isShort + 1, partners & ~isShort, isFound - isShort);
        return Vector128.ConvertToSingle(counts & Vector128.Create(view.BatchMask))
            + Vector128<float>.Zero.WithElement(3, apart / (apart + GapHours));
    }

    /// <summary>How much of a backlog the group's queue is, from 0 to 1; see <see cref="BacklogDays"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Backlog(in StepOutlook step) =>
        float.ClampNative(queues.WorkSeconds.At(step.Group) * step.DaysToClear / BacklogDays - 1, 0, 1);

    public float ReticleQueue(int step)
    {
        int reticle = floor.Tables.Reticles.OfStep.At(step), lots = 0;
        foreach (int user in reticle == Step.None ? [] : floor.Tables.Reticles.Steps[reticle])
        {
            lots += waitingLots.At(user);
        }

        return lots == 0 ? 0 : MathF.Sqrt((float)lots / floor.Reticles.CopiesOf(reticle).Length);
    }

    /// <summary>The eight features from <see cref="Feature.WaitNear"/> on, if the prepared set has any of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> Pressures(int step) => pressure!.Measure(step, signals);

    private void Use(FeatureSet features)
    {
        (prepared, readsSignals, readsTally) = (features.Kinds & FeatureKind.OfStep, features.Has(FromSignals), features.Has(FromTally));
        tally = readsTally ? floor.CountAlongRoutes() : tally;
        pressure = features.ReadsPressure ? PressureAhead.Of(floor.Tables) : null;
    }

    /// <summary>A separate method, because the JIT compiler limits how much it inlines into one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MeasurePressures(int step, SomeFeatures sink)
    {
        Vector256<float> pressures = Pressures(step);
        sink.Put(Feature.WaitNear, pressures.GetLower());
        sink.Put(Feature.WaitFar, pressures.GetUpper());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<float> Visit(in StepView view, int ahead) => view.Weights[ahead] * signals[view.Groups[ahead]].Queue;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Starvation(in StepView view, int ahead) =>
        view.BottleneckNearness[ahead] * signals[view.BottleneckGroups[ahead]].Starvation;

    private float BatchFill(in Step step) =>
        step.Batches ? Math.Min(1, (float)queues.BatchWafers[step.BatchKey] / step.BatchMaximumWafers) : 0;
}
