using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Judging;

/// <summary>Measures the <see cref="GateFeature"/>s. It uses only what an MES would know.</summary>
internal sealed class GateGauge(Floor floor, Queues queues)
{
    /// <summary>The longest that a lot may be made to wait, counted from its arrival at the step.</summary>
    public const double LongestSeconds = Duration.Day;

    /// <summary>The time that we assume for a batch partner that is too far back to be found.</summary>
    public const float FarSeconds = (float)Duration.Day;

    private const int PartnerReach = 24;
    private const float Hour = (float)Duration.Hour;

    private readonly float[] features = new float[(int)GateFeature.Count];
    private readonly PlanTable plan = floor.Tables.Plan;

    public ReadOnlySpan<float> Features => features;

    public ref float this[GateFeature feature] => ref features[(int)feature];

    public ReadOnlySpan<float> Measure(in Lot lot, in Step step)
    {
        float slack = Math.Max(0, (float)step.QueueTimeSeconds - (plan.Hours[step.QueueTimeStep] - plan.Hours[step.Index + 1]) * Hour);
        (float queued, float toolsOut, int batch) = (0, 0, Step.None);
        for (int later = step.QueueTimeStep; later > step.Index; later--)
        {
            (float seconds, float share) = StateOf(floor.Steps[later]);
            (queued, toolsOut) = (queued + (float)floor.Steps[later].Chance * seconds, Math.Max(toolsOut, share));
            batch = floor.Steps[later].Batches ? later : batch;
        }

        (int missing, int least) = batch == Step.None ? (0, 1) : Missing(lot, step.Index, floor.Steps[batch]);
        float partner = missing > 0 ? SecondsToPartner(step.Index, missing) : 0;
        this[GateFeature.OpensWindow] = 1;
        this[GateFeature.WaitedShare] = (float)((floor.Now - lot.Arrival) / LongestSeconds);
        this[GateFeature.PartnersMissing] = (float)missing / least;
        this[GateFeature.PartnerDelay] = partner / (partner + slack + 1);
        this[GateFeature.WindowQueue] = queued / (queued + slack + 1);
        this[GateFeature.WindowToolsOut] = toolsOut;
        this[GateFeature.GateIdleShare] = (float)floor.Groups[step.Group].IdleTools / floor.Tables.Groups[step.Group].Tools;
        this[GateFeature.GateLoad] = plan.Groups[step.Group].Load;
        this[GateFeature.WindowSlack] = slack;
        this[GateFeature.LotsMissing] = missing;
        this[GateFeature.PartnerTime] = partner;
        this[GateFeature.WindowQueueTime] = queued;
        this[GateFeature.Waiting] = (float)(floor.Now - lot.Arrival);
        return features;
    }

    /// <summary>The work that waits for each of a step's tools, and the share of them that is out.</summary>
    private (float Seconds, float Out) StateOf(in Step step)
    {
        if (floor.Tables.Recipes.IsUnlike[step.Group])
        {
            Supply supply = queues.CountShares().SupplyOf(step.Index);
            return (supply.QueuedSeconds, supply.Out);
        }

        float tools = floor.Tables.Groups[step.Group].Tools;
        return (queues.WorkSeconds[step.Group] / tools, floor.Groups[step.Group].ToolsInOutage / tools);
    }

    /// <summary>
    /// How many more lots the next batch needs, and its minimum in lots. Lots at this step and ahead of it count as present, except those
    /// that already form whole batches.
    /// </summary>
    private (int Missing, int Least) Missing(in Lot lot, int step, in Step batch)
    {
        int room = batch.BatchRoom(lot.Wafers), least = Math.Max(1, (batch.BatchMinimumWafers + room - 1) / room);
        int ahead = queues.BatchWafers[batch.BatchKey] / room - queues.WaitingLots[step];
        for (int earlier = step; earlier < batch.Index; earlier++)
        {
            ahead += floor.LotsAtStep[earlier];
        }

        return (floor.Tables.Model.StartsPartialBatches ? 0 : Math.Max(0, least - ahead % least - queues.WaitingLots[step]), least);
    }

    private float SecondsToPartner(int step, int missing)
    {
        for (int behind = step - 1; behind >= step - PartnerReach && !floor.Steps[behind + 1].IsFirst; behind--)
        {
            missing -= floor.LotsAtStep[behind];
            if (missing <= 0)
            {
                return Math.Min(FarSeconds, (plan.Hours[step] - plan.Hours[behind]) * Hour);
            }
        }

        return FarSeconds;
    }
}
