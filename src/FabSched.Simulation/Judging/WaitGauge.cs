using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Judging;

/// <summary>Measures the <see cref="WaitFeature"/>s. It uses only what an MES would know.</summary>
internal sealed class WaitGauge(Floor floor, Queues queues)
{
    /// <summary>The longest wait. It counts from the lot's arrival for a setup, and from the last partner's arrival for a batch.</summary>
    public const double LongestSeconds = 8 * Duration.Hour;

    private const int PartnerReach = 8;
    private const int NearnessScale = 8;

    private readonly float[] features = new float[(int)WaitFeature.Count];
    private readonly PlanTable plan = floor.Tables.Plan;

    public ReadOnlySpan<float> Features => features;

    public ref float this[WaitFeature feature] => ref features[(int)feature];

    /// <summary>Converts <see cref="WaitFeature.PartnerNearness"/> back to seconds. Infinite if no partner is near.</summary>
    public static float SecondsToPartner(in Step step, float nearness) =>
        ((float)step.Process.MeanSeconds + 1) * (1 / nearness - 1) / NearnessScale;

    /// <summary>Starts measuring a lot. Its longest wait counts from <paramref name="since"/>.</summary>
    public void Begin(in Lot lot, double since)
    {
        Array.Clear(features);
        this[WaitFeature.WaitedShare] = (float)((floor.Now - since) / LongestSeconds);
        this[WaitFeature.InQueueTime] = lot.QueueTimeStep == Step.None ? 0 : 1;
        this[WaitFeature.Waiting] = (float)(floor.Now - lot.Arrival);
    }

    public void AddSetup(in Step step, in Tool tool)
    {
        ref Group group = ref floor.Tables.Groups[step.Group];
        SetupCensus census = floor.CountSetups();
        int setup = group.Setups.Needs[step.SetupNeed].Setup, lots = queues.WaitingForSetup(step);
        int tools = floor.Groups[step.Group].HasBars ? QualifiedWith(setup, step) : census.Working(group, setup);
        float seconds = group.Setups.Cost(tool.Setup, step.SetupNeed).Seconds, queued = (float)lots * step.WorkSeconds;
        float ownLots = tool.Setup == 0 ? 0 : queues.WaitingForSetup(group, tool.Setup), others = census.Working(group, tool.Setup) - 1;
        this[WaitFeature.ChangesSetup] = 1;
        this[WaitFeature.SetupShare] = seconds / (seconds + step.WorkSeconds + 1);
        this[WaitFeature.NoToolHasSetup] = tools == 0 ? 1 : 0;
        this[WaitFeature.SetupQueueShare] = (queued + 1) / (queued + 1 + tools * seconds);
        this[WaitFeature.OwnSetupLots] = ownLots / (ownLots + 1);
        this[WaitFeature.OwnSetupTools] = tool.Setup == 0 ? 1 : others / (others + 1);
        this[WaitFeature.SetupIdleShare] = IdleShare(step.Group);
        this[WaitFeature.SetupLoad] = plan.Groups[step.Group].Load;
        this[WaitFeature.MinimumRun] = group.Setups.Runs[setup]?.MinimumLots > 0 ? 1 : 0;
        this[WaitFeature.SetupTime] = seconds;
        this[WaitFeature.ToolsWithSetup] = tools;
        this[WaitFeature.LotsForSetup] = lots;
    }

    public void AddBatch(int stepIndex, int wafers)
    {
        ref Step step = ref floor.Steps[stepIndex];
        float length = (float)step.Process.MeanSeconds + 1, queued = (float)queues.WorkSeconds[step.Group] / Tools(step.Group);
        queued = floor.Tables.Recipes.IsUnlike[step.Group] ? queues.CountShares().SupplyOf(stepIndex).QueuedSeconds : queued;
        this[WaitFeature.BatchShort] = 1;
        this[WaitFeature.BatchRoom] = 1 - (float)wafers / step.BatchMaximumWafers;
        this[WaitFeature.PartnerNearness] = length / (length + NearnessScale * SecondsToPartner(stepIndex));
        this[WaitFeature.BatchIdleShare] = IdleShare(step.Group);
        this[WaitFeature.BatchQueue] = queued / (queued + length);
    }

    /// <summary>
    /// Counts the working tools that have a setup and are qualified for the step. A lot must not wait for any other tool.
    /// </summary>
    private int QualifiedWith(int setup, in Step step)
    {
        (int first, int count) = (floor.Tables.Groups[step.Group].FirstTool, 0);
        for (int tool = first; tool < first + Tools(step.Group); tool++)
        {
            bool isReady = floor.Tools[tool] is { InOutage: false, IsClosed: false } && floor.Tools[tool].Setup == setup;
            count += Branchless.Count(isReady && floor.Eligibility.IsQualified(step.Index, tool));
        }

        return count;
    }

    private int Tools(int group) => floor.Tables.Groups[group].Tools;

    private float IdleShare(int group) => (float)floor.Groups[group].IdleTools / Tools(group);

    /// <summary>
    /// The process time until the nearest lot behind reaches this step. A lot on a tool counts as half done with its step.
    /// </summary>
    private float SecondsToPartner(int step)
    {
        for (int behind = step - 1; behind >= step - PartnerReach && !floor.Steps[behind + 1].IsFirst; behind--)
        {
            if (floor.LotsAtStep[behind] > 0)
            {
                bool isUnderWay = floor.LotsAtStep[behind] > queues.WaitingLots[behind];
                float from = isUnderWay ? (plan.Hours[behind] + plan.Hours[behind + 1]) / 2 : plan.Hours[behind];
                return (plan.Hours[step] - from) * (float)Duration.Hour;
            }
        }

        return float.PositiveInfinity;
    }
}
