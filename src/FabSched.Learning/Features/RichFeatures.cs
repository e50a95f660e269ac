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
    private readonly StepFeatures stepFeatures = new(floor, queues);

    /// <summary>By step: the last decision that measured it, and the lot that holds the values.</summary>
    private readonly (long Decision, int Lot)[] measured = new (long, int)[floor.Steps.Length];
    private Waiter[] waiters = new Waiter[8_192];
    private long decision;
    private (int Tool, float Load) toolLoad;

    public void MeasureFixed(int slot, ref FeatureRow row)
    {
        ref Lot lot = ref floor.Lots[slot];
        ref Step step = ref floor.Steps[lot.Step];
        ref StepOutlook ahead = ref outlook[lot.Step];
        bool isDedicated = floor.DedicatedTool(slot, step) != Tool.None;
        row[Feature.DedicatedHere] = isDedicated ? 1 : 0;
        row[Feature.RawProcess] = (float)floor.Tables.Routes.RawProcessSeconds(step.Product, lot.Wafers);
        row[Feature.RelativeStepTime] = ahead.RelativeStepTime;
        row[Feature.BottleneckWorkAhead] = ahead.BottleneckWorkAhead;
        row[Feature.BottleneckWorkLeft] = ahead.BottleneckWorkLeft;
        row[Feature.BatchNearness] = ahead.BatchNearness;
        if (slot >= waiters.Length)
        {
            Array.Resize(ref waiters, 2 * slot);
        }

        int stepsToTool = ahead.DedicatedStep == Step.None ? int.MaxValue : ahead.DedicatedStep - lot.Step;
        waiters[slot] = new(
            RuleKey.OperationDue(lot, RuleKey.ShareLeft(lot, step, floor.Tables)),
            lot.QueueTimeStep == Step.None ? double.PositiveInfinity : lot.QueueTimeDeadline,
            (float)(1 / (step.Remaining.For(lot.Wafers) + 2 * Duration.Day)),
            stepsToTool <= 3 * RouteOutlook.Reach ? floor.DedicatedTool(slot, floor.Steps[ahead.DedicatedStep]) : Tool.None,
            IsToolNear: stepsToTool <= RouteOutlook.Reach,
            StartsDedication: step.DedicatesSlot != Step.None && !isDedicated);
    }

    public void MeasureChanging(ReadOnlySpan<Candidate> lots, Span<FeatureRow> rows)
    {
        decision++;
        toolLoad.Tool = Tool.None;
        for (int index = 0; index < lots.Length; index++)
        {
            ref FeatureRow row = ref rows[index];
            MeasureLot(lots[index], ref row);
            ref (long Decision, int Lot) earlier = ref measured[lots[index].Step];
            if (earlier.Decision == decision)
            {
                row.CopyFrom(rows[earlier.Lot], Feature.SameSetupLots);
            }
            else
            {
                stepFeatures.Measure(lots[index].Step, ref row);
                earlier = (decision, index);
            }
        }
    }

    private void MeasureLot(in Candidate candidate, ref FeatureRow row)
    {
        ref Waiter lot = ref waiters[candidate.Lot];
        float slack = (float)(lot.OperationDue - floor.Now), left = (float)(lot.QueueTimeDeadline - floor.Now);
        row[Feature.OperationSlack] = slack;
        row[Feature.OperationLateness] = float.MaxNative(-slack, 0);
        row[Feature.SlackRatio] = slack * lot.PerSecondLeft;
        row[Feature.QueueTimeUrgency] = left >= 0 ? UrgentSeconds / (UrgentSeconds + left) : 0;
        row[Feature.NewDedicationLoad] = lot.StartsDedication ? DedicationLoad(candidate.Tool) : 0;
        float congestion = lot.ToolAhead == Tool.None ? 0 : Congestion(lot.ToolAhead);
        (row[Feature.DedicatedQueueAhead], row[Feature.DedicatedQueueLater]) = lot.IsToolNear ? (congestion, 0f) : (0f, congestion);
    }

    /// <summary>How far the lots that must come back to a tool are above or below its group's mean, from −1 to 1.</summary>
    private float DedicationLoad(int tool)
    {
        if (toolLoad.Tool != tool)
        {
            Group group = floor.Tables.Groups[floor.Tools[tool].Group];
            int all = 0, own = floor.Tools[tool].DedicatedLots * group.Tools;
            foreach (ref readonly Tool other in floor.Tools.AsSpan(group.FirstTool, group.Tools))
            {
                all += other.DedicatedLots;
            }

            toolLoad = (tool, (own - all) / (own + all + 1f));
        }

        return toolLoad.Load;
    }

    /// <summary>From −1 for a tool that nothing waits for, towards 1. One that is down counts as eight lots more.</summary>
    private float Congestion(int tool)
    {
        float lots = queues.OfTool(tool).Count + (floor.Tools[tool].IsDown ? 8 : 0);
        return (lots - 4) / (lots + 4);
    }

    /// <summary>What a waiting lot's changing features are made from, in half a cache line.</summary>
    private readonly record struct Waiter(
        double OperationDue, double QueueTimeDeadline, float PerSecondLeft, int ToolAhead, bool IsToolNear, bool StartsDedication);
}
