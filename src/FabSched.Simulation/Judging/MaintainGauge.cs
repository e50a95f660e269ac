using FabSched.Simulation.Numerics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Judging;

/// <summary>Measures the <see cref="MaintainFeature"/>s. It uses only what an MES would know.</summary>
internal sealed class MaintainGauge(Floor floor, Queues queues)
{
    /// <summary>
    /// The usual queue of dedicated lots at one tool. They cannot move to a free tool, so some are nearly always waiting.
    /// </summary>
    private const float UsualOwnLots = 2;

    private readonly float[] features = new float[(int)MaintainFeature.Count];

    public ref float this[MaintainFeature feature] => ref features[(int)feature];

    public ReadOnlySpan<float> Measure(int tool, in OpenWindow window)
    {
        int index = floor.Tools[tool].Group;
        ref Group group = ref floor.Tables.Groups[index];
        ref GroupPlan usual = ref floor.Tables.Plan.Groups[index];
        ref GroupState state = ref floor.Groups[index];
        float length = (float)floor.Tables.Calendars[window.Calendar].Calendar.Length.MeanSeconds + 1, left = (float)window.SecondsLeft;
        float others = group.Tools - state.ToolsInOutage - 1, inbound = floor.CountInbound().Seconds[index];
        this[MaintainFeature.Constant] = 1;
        this[MaintainFeature.WindowShare] = (float)window.Share;
        this[MaintainFeature.WindowClosing] = length / (length + 2 * left);
        this[MaintainFeature.InboundRatio] = LogRatio(inbound, usual.InboundSeconds, usual.InboundSeconds / 8 + usual.LotSeconds);
        this[MaintainFeature.ExtraToolsOut] = (state.ToolsInOutage - usual.ToolsInOutage) / MathF.Sqrt(usual.ToolsInOutage + 0.25f);
        this[MaintainFeature.CapacityShortfall] = (usual.BusyTools - others) / (usual.BusyTools + others + 0.01f);
        this[MaintainFeature.IdleShare] = (state.IdleTools - 1f) / group.Tools;
        this[MaintainFeature.Load] = usual.Load;
        this[MaintainFeature.ToolShare] = 1 / MathF.Sqrt(group.Tools);
        this[MaintainFeature.SetupQueue] = group.HasMinimumRuns ? 1f / floor.CountSetups().Working(group, floor.Tools[tool].Setup) : 0;
        this[MaintainFeature.WindowLeft] = left;
        this[MaintainFeature.Length] = length - 1;
        MeasureQueue(tool, index, length);
        return features;
    }

    /// <summary>log(value / usual). A small amount is added to both, so that a value of zero does not give minus infinity.</summary>
    private static float LogRatio(float value, float usual, float little) =>
        PortableMath.RoughLog((value + little + 1) / (usual + little + 1));

    private int QualifiedLots(int tool, int group)
    {
        int lots = 0;
        foreach (ref readonly QueueEntry entry in queues.OfGroup(group).Entries)
        {
            lots += Branchless.Count(floor.Eligibility.IsQualified(entry.Step, tool));
        }

        return lots;
    }

    private void MeasureQueue(int tool, int index, float length)
    {
        ref Group group = ref floor.Tables.Groups[index];
        ref GroupPlan plan = ref floor.Tables.Plan.Groups[index];
        float own = queues.OfTool(tool).Count, shared = queues.OfGroup(index).Count;
        float queued = group.Dedicates ? (own + shared / group.Tools) * plan.LotSeconds : (float)queues.WorkSeconds[index] / group.Tools;
        if (floor.Tables.Recipes.IsUnlike[index])
        {
            shared = QualifiedLots(tool, index);
            queued = group.Dedicates ? (own + shared / group.Tools) * plan.LotSeconds : queues.CountShares().QueuedSeconds(tool);
        }

        float usual = plan.QueuedSeconds + (group.Dedicates ? UsualOwnLots * plan.LotSeconds : 0);
        this[MaintainFeature.QueueRatio] = LogRatio(queued, usual, usual / 8 + plan.LotSeconds / (4 * group.Tools));
        this[MaintainFeature.QueueLength] = queued / (queued + length / 4);
        this[MaintainFeature.OwnQueue] = group.Dedicates ? (own - UsualOwnLots) / (own + UsualOwnLots) : 0;
        this[MaintainFeature.NothingToDo] = own + shared == 0 ? 1 : 0;
    }
}
