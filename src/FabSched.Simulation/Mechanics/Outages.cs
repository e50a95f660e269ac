using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Mechanics;

/// <summary>How far one calendar has come on one tool.</summary>
internal struct CalendarState
{
    /// <summary>Outages so far; with the calendar, the key of the next one's draws.</summary>
    public int Occurrences;

    /// <summary>How many wafers after the tool's nearest wafer-count maintenance this one is due.</summary>
    public double WafersBeyondNearest;
}

/// <summary>Breakdowns, and maintenance by the calendar and by wafer count.</summary>
internal sealed class Outages(Floor floor)
{
    private readonly ToolCalendar[] calendars = floor.Tables.Calendars;
    private readonly SimulationModel model = floor.Tables.Model;

    public CalendarState[] States { get; } = new CalendarState[floor.Tables.Calendars.Length];

    /// <summary>Schedules each calendar's first outage.</summary>
    public void Begin()
    {
        for (int index = 0; index < calendars.Length; index++)
        {
            (Calendar calendar, _, double share) = calendars[index];
            double stagger = calendar.Kind == OutageKind.Breakdown || model.AlignsFirstMaintenance ? 1 : share;
            States[index] = new() { WafersBeyondNearest = calendar.FirstWafers * stagger };
            if (calendar.Kind != OutageKind.WaferMaintenance)
            {
                floor.Events.Add(Event.At(floor.Draws.OutageGap(calendar.First, index, 0) * stagger, EventKind.Outage, index));
            }
        }
    }

    /// <summary>A breakdown or a calendar maintenance begins, or is added to the end of whatever the tool is doing.</summary>
    public void Strike(int index)
    {
        (Calendar calendar, int tool, _) = calendars[index];
        bool isBreakdown = calendar.Kind == OutageKind.Breakdown;
        double length = DrawLength(index);
        ref Tool state = ref floor.Tools[tool];
        if (!state.IsIdle)
        {
            state.Until += length;
        }
        else if (!model.IgnoresIdleOutages)
        {
            floor.Occupy(tool, floor.Now + length);
        }

        floor.SetDown(tool, !state.IsIdle);
        if (isBreakdown || model.MaintenanceDelaysLots)
        {
            PauseJobs(tool, length);
        }
        else
        {
            state.MaintenanceSeconds += length;
        }

        double gapStart = floor.Now + (isBreakdown || model.MaintenancePeriodStartsAtEnd ? length : 0);
        double gap = floor.Draws.OutageGap(calendar.Period, index, States[index].Occurrences);
        floor.Events.Add(Event.At(gapStart + gap, EventKind.Outage, index));
    }

    /// <summary>Once a tool's wafer count has run out: the length of the maintenance that follows its job.</summary>
    public double MaintainByWafers(int tool)
    {
        ref Tool state = ref floor.Tools[tool];
        int[] own = floor.Tables.WaferCalendarsOfTool[tool];
        double length = 0, nearest = double.MaxValue;
        foreach (int index in own)
        {
            ref double left = ref States[index].WafersBeyondNearest;
            left += state.WafersToMaintenance;
            if (left <= 0)
            {
                length += DrawLength(index);
                left = calendars[index].Calendar.PeriodWafers;
            }

            nearest = Math.Min(nearest, left);
        }

        foreach (int index in own)
        {
            States[index].WafersBeyondNearest -= nearest;
        }

        state.WafersToMaintenance = nearest;
        state.MaintenanceSeconds += length;
        floor.SetDown(tool, length > 0);
        return length;
    }

    private double DrawLength(int index)
    {
        Calendar calendar = calendars[index].Calendar;
        double length = floor.Draws.OutageLength(calendar.Length, index, States[index].Occurrences++);
        floor.Groups[calendar.ToolGroup].DownSeconds += length;
        return length;
    }

    /// <summary>Pending events stay where they are; when they come up, they see the later time and wait again.</summary>
    public void PauseJobs(int tool, double length)
    {
        double now = floor.Now;
        foreach (int lot in floor.LotsOnTool[tool])
        {
            ref Lot delayed = ref floor.Lots[lot];
            bool isInside = delayed.LeavesTool > now;
            delayed.LeavesTool += isInside ? length : 0;
            delayed.Arrival += isInside || model.MaintenanceDelaysLots ? length : 0;
        }

        ref Tool state = ref floor.Tools[tool];
        state.HoldsUntil += state.HoldsUntil > now ? length : 0;
        state.RepairedAt = Math.Max(now, state.RepairedAt) + length;
    }
}
