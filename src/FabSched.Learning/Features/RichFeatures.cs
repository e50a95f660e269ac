using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>Measures the features that the paper does not have. Each uses only what an MES would know.</summary>
internal sealed class RichFeatures(Floor floor, Queues queues)
{
    public const float UrgentSeconds = 2 * (float)Duration.Hour;

    /// <summary>More slack than this in a queue-time window is as good as no window.</summary>
    public const float AmpleSeconds = (float)Duration.Day;

    private readonly StepOutlook[] outlook = RouteOutlook.Of(floor.Tables).Steps;

    /// <summary>
    /// By step: the last decision that measured it, and which lot's row holds the values. Other lots at that step copy them.
    /// </summary>
    private readonly (long Decision, int Lot)[] measured = new (long, int)[floor.Steps.Length];
    private Waiter[] waiters = new Waiter[8_192];
    private long decision;

    public StepFeatures Steps { get; } = new(floor, queues);

    public ref readonly Waiter this[int slot] => ref waiters.At(slot);

    public ref readonly StepOutlook OutlookOf(int step) => ref outlook.At(step);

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
        row[Feature.QualifiedShare] = floor.Tables.Recipes.IsUnlike[step.Group]
            ? (float)queues.CountShares().ToolsOf(lot.Step).Length / floor.Tables.Groups[step.Group].Tools
            : 1;
    }

    /// <summary>Precomputes the inputs of a lot's changing features, when it joins a queue.</summary>
    private ref readonly Waiter Notice(int slot)
    {
        if (slot >= waiters.Length)
        {
            Array.Resize(ref waiters, 2 * slot);
        }

        ref Lot lot = ref floor.Lots.At(slot);
        ref Step step = ref floor.Steps.At(lot.Step);
        ref StepOutlook ahead = ref outlook.At(lot.Step);
        bool isDedicated = floor.DedicatedTool(slot, step) != Tool.None;
        waiters.At(slot) = new(
            Prospect.Of(floor, slot, lot, RuleKey.ShareLeft(lot, step, floor.Tables), ahead.Dedication),
            RuleKey.CriticalRatio(lot, step.Remaining.For(lot.Wafers)),
            (float)(1 / (step.Remaining.For(lot.Wafers) + 2 * Duration.Day)),
            ahead.Loaded,
            isDedicated,
            StartsDedication: step.DedicatesSlot != Step.None && !isDedicated);
        return ref waiters.At(slot);
    }

    public void MeasureChanging(ReadOnlySpan<Candidate> lots, FeatureSet features, Span<FeatureRow> rows)
    {
        for (int index = 0; index < lots.Length; index++)
        {
            MeasureLot(lots[index], features, ref rows[index]);
        }

        if (features.Has(FeatureKind.OfStep))
        {
            MeasureSteps(lots, features, rows);
        }
    }

    /// <summary>Measures the changing features of one lot. Call <see cref="StepFeatures.Prepare"/> first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MeasureSome(in Candidate lot, FeatureSet features, ref FeatureRow row)
    {
        MeasureLot(lot, features, ref row);
        if (features.Has(FeatureKind.OfStep))
        {
            Steps.Measure(lot.Step, new(ref row, features));
        }
    }

    /// <summary>
    /// A lot's four features that are not straight lines in time: its lateness, its window's urgency, and two measures of the queue at its
    /// next dedicated tool. Those two run from −1 for an empty queue towards 1. The first adds eight lots if an outage is called on the
    /// tool, and the second if the outage has begun.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Unsteady(in Prospect lot)
    {
        float left = (float)(lot.QueueTimeDeadline - floor.Now), lateness = (float)(floor.Now - lot.OperationDue);
        int ahead = Branchless.OrFirst(lot.ToolAhead), queued = queues.OfTool(ahead).Count;
        ref Tool tool = ref floor.Tools.At(ahead);
        int ifDown = queued + 8 * Branchless.Count(tool.OutageIsCalled), ifOut = queued + 8 * Branchless.Count(tool.InOutage);
        Vector128<float> values = Vector128.ConvertToSingle(Vector128.Create(ifOut).WithElement(2, ifDown));
        values = values.WithElement(0, lateness).WithElement(1, left);

        // One division gives all four: lateness / 1, urgent / (left + urgent), and twice (lots − 4) / (lots + 4).
        Vector128<float> above = (values & Vector128.Create(-1, 0, -1, -1).AsSingle()) + Vector128.Create(0, UrgentSeconds, -4, -4);
        Vector128<float> below = (values & Vector128.Create(0, -1, -1, -1).AsSingle()) + Vector128.Create(1, UrgentSeconds, 4, 4);

        // Each counts only where its input is not negative: the lot is late, its window is still open, it has a tool.
        Vector128<float> absent = Vector128.LessThan(values, Vector128<float>.Zero)
            | (Vector128.Create(lot.ToolAhead >> 31) & Vector128.Create(0, 0, -1, -1)).AsSingle();
        return Vector128.AndNot(above / below, absent);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MeasureSetup(int stepIndex, float seconds, int readyTools, ref FeatureRow row)
    {
        ref Step step = ref floor.Steps.At(stepIndex);
        float share = seconds / (seconds + step.WorkSeconds + 1), lots = Branchless.Count(readyTools == 0) * queues.WaitingForSetup(step);
        row[Feature.SetupShare] = share;
        row[Feature.LoadedSetupShare] = share * outlook.At(stepIndex).Loaded;
        row[Feature.RunAfterChange] = lots / (lots + 4);
    }

    /// <summary>
    /// A lot's slack in its queue-time window, and its risk of an overrun. After an overrun the risk is 0, since it is too late.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (float Slack, float Risk) InWindow(int slot, in Prospect lot)
    {
        if (double.IsInfinity(lot.QueueTimeDeadline) || lot.QueueTimeDeadline < floor.Now)
        {
            return (AmpleSeconds, 0);
        }

        float slack = (float)(WindowsFirst.LatestStart(floor.Lots.At(slot), floor.Tables) - floor.Now);
        return (Math.Clamp(slack, -AmpleSeconds, AmpleSeconds), UrgentSeconds / (UrgentSeconds + Math.Max(0, slack)));
    }

    /// <summary>How far the lots that must come back to a tool are above or below its group's mean, from −1 to 1.</summary>
    public float DedicationLoad(int tool)
    {
        int group = floor.Tools[tool].Group, all = floor.Groups[group].DedicatedLots;
        int own = floor.Tools[tool].DedicatedLots * floor.Tables.Groups[group].Tools;
        return (own - all) / (own + all + 1f);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MeasureLot(in Candidate lot, FeatureSet features, ref FeatureRow row)
    {
        if (features.Has(FeatureKind.Own))
        {
            MeasureOwn(waiters[lot.Lot], lot.Lot, lot.Tool, ref row);
        }

        if (features.Has(FeatureKind.Setup))
        {
            MeasureSetup(lot.Step, lot.LeastSetupSeconds, lot.ReadyTools, ref row);
        }
    }

    private void MeasureOwn(in Waiter lot, int slot, int tool, ref FeatureRow row)
    {
        float slack = (float)(lot.Prospect.OperationDue - floor.Now);
        row[Feature.OperationSlack] = slack;
        row[Feature.SlackRatio] = slack * lot.PerSecondLeft;
        row[Feature.LoadedSlack] = slack * lot.Loaded;
        row[Feature.CriticalRatio] = (float)lot.CriticalRatio.At(floor.Now);
        row[Feature.NewDedicationLoad] = lot.StartsDedication ? DedicationLoad(tool) : 0;
        (Vector128<float> unsteady, int near) = (Unsteady(lot.Prospect), Branchless.Count(lot.Prospect.IsToolNear));
        row[Feature.OperationLateness] = unsteady[0];
        row[Feature.QueueTimeUrgency] = unsteady[1];
        row[Feature.DedicatedQueueAhead] = near * unsteady[2];
        row[Feature.DedicatedQueueLater] = (1 - near) * unsteady[2];
        row[Feature.OwnToolQueueAhead] = near * unsteady[3];
        row[Feature.OwnToolQueueLater] = (1 - near) * unsteady[3];
        (row[Feature.QueueTimeSlack], row[Feature.QueueTimeRisk]) = InWindow(slot, lot.Prospect);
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
                Steps.Measure(lots[index].Step, new(ref rows[index], features));
                earlier = (decision, index);
            }
        }
    }
}
