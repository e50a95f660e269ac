using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Mechanics;

/// <summary>
/// Lets a super-hot lot reserve a tool for its next step. The tool is simply taken out of use until the lot arrives. The lot then wins it
/// by priority, so no link between the two is stored. If the tool breaks down, the lot takes another.
/// </summary>
internal sealed class Reservations(Floor floor, Queues queues)
{
    /// <summary>The lots that are waiting for a tool to free.</summary>
    private readonly List<int> seekers = new(256);

    /// <summary>By group.</summary>
    private readonly bool[] takesReservations = [.. floor.Tables.Fab.Definition.ToolGroups.Select(
        group => group.Rule == StationRule.HotLotFirst && !group.IsDelay && !floor.Tables.Model.IgnoresReservations)];
    private Buffer<(int Id, int Lot)> asking = new();

    public bool HasSeekers => seekers.Count > 0;

    public void Clear() => seekers.Clear();

    /// <summary>Schedules a lot's request for a tool. Called when its job starts, and again if an outage delays its arrival.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Notice(int lot)
    {
        ref Lot state = ref floor.Lots[lot];
        if (state is { ReservesTools: true, Phase: LotPhase.InProcess, NextStep: not Step.None }
            && takesReservations[floor.Steps[state.NextStep].Group])
        {
            double delay = floor.Tables.Routes.Sources[state.Step].ReservationDelay;
            double time = Math.Clamp(state.Started + delay * (state.LeavesTool - state.Started), floor.Now, state.Arrival);
            floor.Events.Add(Event.At(time, EventKind.Reservation, lot));
        }
    }

    public void Ask(int lot) => asking.Add((floor.Lots[lot].Id, lot));

    /// <summary>
    /// Answers this instant's requests in order of lot id. Slots would not do, because they change when a fab is restored.
    /// </summary>
    public void Answer()
    {
        if (asking.Count == 0)
        {
            return;
        }

        asking.Items.Sort();
        foreach ((_, int lot) in asking.Items)
        {
            Reserve(lot);
        }

        asking.Count = 0;
    }

    /// <summary>Takes the idle tool that needs the least setup, or else waits for one to free.</summary>
    private void Reserve(int lot)
    {
        ref Lot state = ref floor.Lots[lot];
        if (state.Phase != LotPhase.InProcess || state.SeeksTool)
        {
            return;
        }

        ref Step next = ref floor.Steps[state.NextStep];
        (int best, float least) = (Tool.None, float.MaxValue);
        foreach (int tool in floor.IdleTools[next.Group])
        {
            float seconds = floor.Tables.Groups[next.Group].Setups.Cost(floor.Tools[tool].Setup, next.SetupNeed).Seconds;
            (best, least) = seconds < least && MayTake(lot, tool) ? (tool, seconds) : (best, least);
        }

        if (best == Tool.None)
        {
            Seek(lot);
        }
        else
        {
            floor.Occupy(best, state.Arrival);
        }
    }

    public void Seek(int lot)
    {
        floor.Lots[lot].SeeksTool = true;
        seekers.Add(lot);
    }

    public void Withdraw(int lot)
    {
        floor.Lots[lot].SeeksTool = false;
        seekers.Remove(lot);
    }

    /// <summary>
    /// Offers a newly idle tool to the lots that seek one. The first to arrive gets it. True if the tool is now reserved.
    /// </summary>
    public bool Takes(int tool)
    {
        int first = -1;
        foreach (int lot in seekers)
        {
            first = (first < 0 || Turn(lot).CompareTo(Turn(first)) < 0) && MayTake(lot, tool) ? lot : first;
        }

        if (first >= 0)
        {
            Withdraw(first);
            floor.Occupy(tool, floor.Lots[first].Arrival);
        }

        return first >= 0;
    }

    private (double, int) Turn(int lot) => (floor.Lots[lot].Arrival, floor.Lots[lot].Id);

    /// <summary>Whether a lot may reserve a tool. It may not if a lot of the same or a higher priority is already waiting there.</summary>
    private bool MayTake(int lot, int tool)
    {
        ref Step next = ref floor.Steps[floor.Lots[lot].NextStep];
        int priority = floor.Lots[lot].Priority;
        return next.Group == floor.Tools[tool].Group && floor.Eligibility.MayRun(lot, next, tool)
            && !HasRival(queues.OfGroup(next.Group), priority) && !HasRival(queues.OfTool(tool), priority);
    }

    private bool HasRival(in LotQueue queue, int priority)
    {
        foreach (ref readonly QueueEntry entry in queue.Entries)
        {
            if (floor.Lots[entry.Lot].Priority >= priority)
            {
                return true;
            }
        }

        return false;
    }
}
