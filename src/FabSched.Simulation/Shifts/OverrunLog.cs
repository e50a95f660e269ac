using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Outcomes;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Shifts;

/// <summary>
/// Records the queue-time overruns of one future, and what delayed each lot. Create it while the engine is at the start of the shift.
/// </summary>
internal sealed class OverrunLog(EventLoop engine)
{
    private readonly Floor floor = engine.Floor;
    private readonly double begin = engine.Floor.Now;
    private readonly QueueCauses causes = new(engine.Floor, engine.Queues);
    private readonly bool[] isMaintained = new bool[engine.Floor.Tools.Length];
    private readonly List<Overrun> overruns = [];

    /// <summary>
    /// By a lot's serial number: the deadline of its current window, and what delayed it at each call of <see cref="Look"/>.
    /// </summary>
    private readonly Dictionary<int, (double Deadline, List<Delay> Delays)> seen = [];

    public void GoesOut(in Outage outage)
    {
        ToolCalendar own = floor.Tables.Calendars[outage.Calendar];
        isMaintained[own.Tool] = own.Calendar.Kind != OutageKind.Breakdown;
    }

    public void Look()
    {
        for (int slot = 0; slot < floor.SlotsUsed; slot++)
        {
            ref Lot lot = ref floor.Lots[slot];
            if (lot.QueueTimeStep == Step.None || lot.Phase is LotPhase.Vacant or LotPhase.InProcess)
            {
                continue;
            }

            if (!seen.TryGetValue(lot.Id, out var window) || window.Deadline != lot.QueueTimeDeadline)
            {
                seen[lot.Id] = window = (lot.QueueTimeDeadline, []);
            }

            // A delay after the deadline did not cause the overrun. We record it only if we saw no earlier one.
            if (floor.Now <= window.Deadline || window.Delays is [])
            {
                window.Delays.Add(DelayOf(slot, lot));
            }
        }
    }

    public void Closes(in Lot lot)
    {
        if (floor.Now > lot.QueueTimeDeadline)
        {
            Add(lot, lot.QueueTimeDeadline);
        }
    }

    /// <summary>Call it at the end of the shift. It adds the lots that are past their deadline and still in their window.</summary>
    public Overrun[] Finish()
    {
        foreach (ref Lot lot in floor.Lots.AsSpan(0, floor.SlotsUsed))
        {
            if (lot.Phase != LotPhase.Vacant && lot.IsOverdue(floor.Now))
            {
                Add(lot, lot.QueueTimeDeadline + (lot is { Phase: LotPhase.InProcess, OpensWindow: true } ? lot.LeavesTool : 0));
            }
        }

        return [.. overruns];
    }

    private void Add(in Lot lot, double deadline)
    {
        Delay delay = seen.TryGetValue(lot.Id, out var window) && window.Deadline == deadline
            ? window.Delays.CountBy(each => each).MaxBy(each => each.Value).Key
            : new(lot.Arrival < deadline ? DelayKind.Queue : DelayKind.Processing, floor.Steps[lot.Step].Group);
        overruns.Add(new(ShiftFrame.NameOf(floor, lot), lot.Id, lot.QueueTimeStep, deadline - begin, floor.Now - deadline, delay));
    }

    private Delay DelayOf(int slot, in Lot lot)
    {
        ref Step step = ref floor.Steps[lot.Step];
        if (lot.Phase == LotPhase.OnHold)
        {
            return new(DelayKind.Hold, step.Group);
        }

        int own = floor.DedicatedTool(slot, step);
        return causes.CauseOf(slot, step) switch
        {
            QueueCause.Batch => new(DelayKind.Batch, step.Group),
            QueueCause.Setup => new(DelayKind.Setup, step.Group),
            QueueCause.Reticle => new(DelayKind.Reticle, step.Group),
            QueueCause.Closed => new(DelayKind.Closed, step.Group),
            _ when ToolOut(step, own) is >= 0 and var tool =>
                new(isMaintained[tool] ? DelayKind.Maintenance : DelayKind.Down, step.Group, tool),
            _ when own != Tool.None => new(DelayKind.Dedication, step.Group, own),
            QueueCause.Qualification => new(DelayKind.Qualification, step.Group),
            _ => new(DelayKind.Queue, step.Group),
        };
    }

    /// <summary>
    /// A tool whose outage explains the wait, or none. It is the lot's dedicated tool, or one of the step's tools if at least a third of
    /// them are out. Fewer do not count, because a large group always has a few tools out.
    /// </summary>
    private int ToolOut(in Step step, int dedicated)
    {
        if (dedicated != Tool.None)
        {
            return floor.Tools[dedicated].InOutage ? dedicated : Tool.None;
        }

        (Group group, GroupState state) = (floor.Tables.Groups[step.Group], floor.Groups[step.Group]);
        if (state.ToolsInOutage == 0 || (!state.HasBars && 3 * state.ToolsInOutage < group.Tools))
        {
            return Tool.None;
        }

        (int qualified, int missing, int last) = (0, 0, Tool.None);
        for (int tool = group.FirstTool; tool < group.FirstTool + group.Tools; tool++)
        {
            if (floor.Eligibility.IsQualified(step.Index, tool))
            {
                qualified++;
                (missing, last) = floor.Tools[tool].InOutage ? (missing + 1, tool) : (missing, last);
            }
        }

        return 3 * missing >= qualified ? last : Tool.None;
    }
}
