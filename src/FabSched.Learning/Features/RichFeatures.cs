using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>Measures the features beyond the paper's. Each depends only on what an execution system knows now.</summary>
internal sealed class RichFeatures(Floor floor, Queues queues)
{
    private const float UrgentSeconds = 2 * (float)Duration.Hour;

    private readonly StepOutlook[] outlook = RouteOutlook.Of(floor.Tables).Steps;

    /// <summary>By step: the last decision that measured it, and the lot that holds the values.</summary>
    private readonly (long Decision, int Lot)[] measured = new (long, int)[floor.Steps.Length];
    private Waiter[] waiters = new Waiter[8_192];
    private long decision;

    public StepFeatures Steps { get; } = new(floor, queues);

    public ref readonly Waiter this[int slot] => ref waiters.At(slot);

    public void MeasureFixed(int slot, ref FeatureRow row)
    {
        ref Lot lot = ref floor.Lots[slot];
        ref Step step = ref floor.Steps[lot.Step];
        ref StepOutlook ahead = ref outlook[lot.Step];
        row[Feature.DedicatedHere] = Notice(slot).IsDedicated ? 1 : 0;
        row[Feature.RawProcess] = (float)floor.Tables.Routes.RawProcessSeconds(step.Product, lot.Wafers);
        row[Feature.RelativeStepTime] = ahead.RelativeStepTime;
        row[Feature.BottleneckWorkAhead] = ahead.BottleneckWorkAhead;
        row[Feature.BottleneckWorkLeft] = ahead.BottleneckWorkLeft;
        row[Feature.BatchNearness] = ahead.BatchNearness;
        row[Feature.LoadedStepTime] = ahead.RelativeStepTime * ahead.Loaded;
    }

    /// <summary>Works out what a lot's changing features are made from, as it joins a queue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly Waiter Notice(int slot)
    {
        if (slot >= waiters.Length)
        {
            Array.Resize(ref waiters, 2 * slot);
        }

        ref Lot lot = ref floor.Lots.At(slot);
        ref Step step = ref floor.Steps.At(lot.Step);
        ref StepOutlook ahead = ref outlook.At(lot.Step);
        bool isDedicated = floor.DedicatedTool(slot, step) != Tool.None;
        int stepsToTool = ahead.DedicatedStep == Step.None ? int.MaxValue : ahead.DedicatedStep - lot.Step;
        waiters.At(slot) = new(
            RuleKey.OperationDue(lot, RuleKey.ShareLeft(lot, step, floor.Tables)),
            lot.QueueTimeStep == Step.None ? double.PositiveInfinity : lot.QueueTimeDeadline,
            RuleKey.CriticalRatio(lot, step.Remaining.For(lot.Wafers)),
            (float)(1 / (step.Remaining.For(lot.Wafers) + 2 * Duration.Day)),
            ahead.Loaded,
            stepsToTool <= 3 * RouteOutlook.Reach ? floor.DedicatedTool(slot, floor.Steps.At(ahead.DedicatedStep)) : Tool.None,
            IsToolNear: stepsToTool <= RouteOutlook.Reach,
            isDedicated,
            StartsDedication: step.DedicatesSlot != Step.None && !isDedicated);
        return ref waiters.At(slot);
    }

    public void MeasureChanging(ReadOnlySpan<Candidate> lots, FeatureSet features, Span<FeatureRow> rows)
    {
        for (int index = 0; index < lots.Length; index++)
        {
            ref readonly Candidate lot = ref lots[index];
            MeasureOwn(waiters[lot.Lot], lot.Tool, ref rows[index]);
            MeasureSetup(lot.Step, lot.LeastSetupSeconds, lot.ReadyTools, ref rows[index]);
        }

        if (features.LooksAlongRoute || features.ReadsPressure)
        {
            MeasureSteps(lots, features, rows);
        }
    }

    /// <summary>The same for one lot and a set of few features. <see cref="StepFeatures.Prepare"/> comes first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MeasureSome(in Candidate lot, FeatureSet features, ref FeatureRow row)
    {
        SomeFeatures sink = new(ref row, features);
        if (sink.Wants(Feature.OperationSlack, Feature.DedicatedQueueLater) || sink.Wants(Feature.CriticalRatio, Feature.OwnToolQueueLater))
        {
            MeasureOwn(waiters[lot.Lot], lot.Tool, ref row);
        }

        if (sink.Wants(Feature.SetupShare, Feature.RunAfterChange))
        {
            MeasureSetup(lot.Step, lot.LeastSetupSeconds, lot.ReadyTools, ref sink);
        }

        Steps.Measure(lot.Step, ref sink);
    }

    /// <summary>The lot's own features that are no straight line in time. All but its lateness lie between −1 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MeasureUnsteady<TSink>(in Waiter lot, ref TSink sink)
        where TSink : struct, IFeatureSink, allows ref struct
    {
        float left = (float)(lot.QueueTimeDeadline - floor.Now);
        sink.Put(Feature.OperationLateness, float.MaxNative(-(float)(lot.OperationDue - floor.Now), 0));
        sink.Put(Feature.QueueTimeUrgency, left >= 0 ? UrgentSeconds / (UrgentSeconds + left) : 0);
        int ahead = Branchless.OrFirst(lot.ToolAhead), queued = queues.OfTool(ahead).Count;
        int hasTool = Branchless.Count(lot.ToolAhead != Tool.None);
        int near = hasTool * Branchless.Count(lot.IsToolNear), later = hasTool - near;
        float ifDown = Congestion(queued, floor.Tools.At(ahead).IsDown), ifOut = Congestion(queued, floor.Tools.At(ahead).IsOut);
        sink.Put(Feature.DedicatedQueueAhead, near * ifDown);
        sink.Put(Feature.DedicatedQueueLater, later * ifDown);
        sink.Put(Feature.OwnToolQueueAhead, near * ifOut);
        sink.Put(Feature.OwnToolQueueLater, later * ifOut);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MeasureSetup<TSink>(int stepIndex, float seconds, int readyTools, ref TSink sink)
        where TSink : struct, IFeatureSink, allows ref struct
    {
        ref Step step = ref floor.Steps.At(stepIndex);
        float share = seconds / (seconds + step.WorkSeconds + 1), lots = Branchless.Count(readyTools == 0) * queues.WaitingForSetup(step);
        sink.Put(Feature.SetupShare, share);
        sink.Put(Feature.LoadedSetupShare, share * outlook.At(stepIndex).Loaded);
        sink.Put(Feature.RunAfterChange, lots / (lots + 4));
    }

    /// <summary>How far the lots that must come back to a tool are above or below its group's mean, from −1 to 1.</summary>
    public float DedicationLoad(int tool)
    {
        int group = floor.Tools[tool].Group, all = floor.Groups[group].DedicatedLots;
        int own = floor.Tools[tool].DedicatedLots * floor.Tables.Groups[group].Tools;
        return (own - all) / (own + all + 1f);
    }

    /// <summary>From −1 for a tool that nothing waits for, towards 1. One that is down counts as eight lots more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Congestion(int queued, bool isDown)
    {
        float lots = queued + 8 * Branchless.Count(isDown);
        return (lots - 4) / (lots + 4);
    }

    private void MeasureOwn(in Waiter lot, int tool, ref FeatureRow row)
    {
        float slack = (float)(lot.OperationDue - floor.Now);
        row[Feature.OperationSlack] = slack;
        row[Feature.SlackRatio] = slack * lot.PerSecondLeft;
        row[Feature.LoadedSlack] = slack * lot.Loaded;
        row[Feature.CriticalRatio] = (float)lot.CriticalRatio.At(floor.Now);
        row[Feature.NewDedicationLoad] = lot.StartsDedication ? DedicationLoad(tool) : 0;
        MeasureUnsteady(lot, ref row);
    }

    private void MeasureSteps(ReadOnlySpan<Candidate> lots, FeatureSet features, Span<FeatureRow> rows)
    {
        decision++;
        Steps.Prepare(features);
        for (int index = 0; index < lots.Length; index++)
        {
            ref (long Decision, int Lot) earlier = ref measured[lots[index].Step];
            if (earlier.Decision == decision)
            {
                rows[index].CopyStepFrom(rows[earlier.Lot]);
            }
            else
            {
                Steps.Measure(lots[index].Step, ref rows[index]);
                earlier = (decision, index);
            }
        }
    }
}
