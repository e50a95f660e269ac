using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.WhatIfs;

/// <summary>Expedites lots of a state, or keeps them back.</summary>
internal static class ChangedLots
{
    public static StartState Apply(StartState state, IEnumerable<Change> changes)
    {
        (Lot[] lots, List<Event> events) = ([.. state.Lots], [.. state.Events]);
        foreach (Change change in changes)
        {
            if (change is Change.Priority priority)
            {
                lots[PlaceOf(priority.Lot)].Priority = priority.Value;
            }
            else if (change is Change.ShortBatch batch)
            {
                lots[PlaceOf(batch.Lot)].StartsShort = true;
            }
            else if (change is Change.Hold hold)
            {
                int place = PlaceOf(hold.Lot);
                Hold(ref lots[place], place, state.Now, state.Now + hold.Days * Duration.Day, events);
            }
        }

        return state with { Lots = lots, Events = [.. events] };

        int PlaceOf(int id) => Array.FindIndex(lots, lot => lot.Id == id);
    }

    /// <summary>A job that is under way ends as it would have, and its lot then takes longer to reach its next step.</summary>
    private static void Hold(ref Lot lot, int place, double now, double until, List<Event> events)
    {
        if (until <= Math.Max(now, lot.Arrival) || lot is { Phase: LotPhase.InProcess, NextStep: Step.None })
        {
            return;
        }

        if (lot.Phase == LotPhase.Waiting)
        {
            (lot.Phase, lot.Started, lot.NextStep) = (LotPhase.OnHold, now, lot.Step);
        }

        (lot.Arrival, lot.SeeksTool) = (until, false);
        events.RemoveAll(pending => pending.Kind is EventKind.LotArrives or EventKind.Reservation && pending.Subject == place);
        events.Add(Event.At(until, EventKind.LotArrives, place));
    }
}
