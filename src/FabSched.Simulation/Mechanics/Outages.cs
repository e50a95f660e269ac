using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Mechanics;

/// <summary>Breakdowns, and maintenance by the calendar and by wafer count.</summary>
internal sealed class Outages(Floor floor)
{
    private readonly ToolCalendar[] calendars = floor.Tables.Calendars;
    private readonly SimulationModel model = floor.Tables.Model;

    public Calendars Calendars { get; } = new(floor);

    public CalendarState[] States => Calendars.States;

    /// <summary>Schedules each calendar's first outage.</summary>
    public void Begin()
    {
        for (int index = 0; index < calendars.Length; index++)
        {
            States[index] = Begin(calendars[index], index, floor.Draws, model, now: 0);
            if (!calendars[index].CountsWafers)
            {
                floor.Events.Add(Event.At(States[index].Due, EventKind.Outage, index));
            }
        }
    }

    /// <summary>The first state of a calendar, on a tool that starts work at <paramref name="now"/>.</summary>
    public static CalendarState Begin(in ToolCalendar own, int key, in Draws draws, SimulationModel model, double now)
    {
        double stagger = own.Calendar.Kind == OutageKind.Breakdown || model.AlignsFirstMaintenance ? 1 : own.Share;
        return own.CountsWafers
            ? new() { WafersBeyondNearest = own.Calendar.FirstWafers * stagger }
            : new() { Due = now + draws.OutageGap(own.Calendar.First, key, 0) * stagger };
    }

    /// <summary>
    /// Handles a calendar's event. It starts the outage if its deadline has come, and then schedules the calendar's next event.
    /// </summary>
    public void Strike(int index)
    {
        if (floor.Now >= Deadline(index))
        {
            Start(index);
        }

        floor.Events.Add(Event.At(Math.Max(floor.Now, Deadline(index)), EventKind.Outage, index));
    }

    /// <summary>Takes a tool down for a calendar's next outage, now or after its job.</summary>
    public void Start(int index)
    {
        (Calendar calendar, int tool, _) = calendars[index];
        bool interrupts = calendar.Kind == OutageKind.Breakdown
            ? !calendar.WaitsForJob
            : model.MaintenanceDelaysLots && !calendars[index].CountsWafers;
        ref Tool state = ref floor.Tools[tool];

        // A breakdown that waits for the job must wait for every lot inside a cascading tool.
        double free = Math.Max(floor.Now, calendar.WaitsForJob ? Math.Max(state.Until, state.EmptyAt) : state.Until);
        double length = Call(index, interrupts, interrupts ? Math.Max(floor.Now, state.RepairedAt) : free);
        if (!state.IsIdle)
        {
            state.Until = free + length;
        }
        else if (!model.IgnoresIdleOutages || calendar.OnlyTool is not null)
        {
            floor.Occupy(tool, free + length);
        }

        if (interrupts)
        {
            PauseJobs(tool, length);
        }
        else
        {
            state.MaintenanceSeconds += length;
        }

        floor.CallOutage(tool, !state.IsIdle);
    }

    /// <summary>Calls the maintenances that a tool's wafer count has made due. Returns their total length, which follows its job.</summary>
    public double MaintainByWafers(int tool, double jobEnd)
    {
        double length = 0;
        for (int index = MostOverdue(tool); index >= 0; index = MostOverdue(tool))
        {
            length += Call(index, interrupts: false, jobEnd + length);
        }

        Calendars.Rebase(tool);
        floor.Tools[tool].MaintenanceSeconds += length;
        return length;
    }

    private double Deadline(int index) => States[index].Due + Calendars.Grace(index);

    /// <summary>The tool's wafer-count calendar that is furthest past its deadline; negative if none has reached it.</summary>
    private int MostOverdue(int tool)
    {
        (int most, double least) = (-1, double.Epsilon);
        foreach (int index in floor.Tables.WaferCalendarsOfTool[tool])
        {
            double left = Calendars.Left(index) + Calendars.Grace(index);
            (most, least) = left < least ? (index, left) : (most, least);
        }

        return most;
    }

    /// <summary>
    /// Draws an outage's length, records it, and advances its calendar. With a window, the next is due one period after this one was due.
    /// </summary>
    private double Call(int index, bool interrupts, double start)
    {
        ref readonly ToolCalendar own = ref calendars[index];
        ref CalendarState state = ref States[index];
        double left = Calendars.Left(index), length = floor.Draws.OutageLength(own.Calendar.Length, index, state.Occurrences++);
        if (own.Calendar.OnlyTool is not null && floor.Tools[own.Tool].OutageIsCalled)
        {
            // A what-if gives the time at which the tool is back. So a repair that is under way shortens this outage.
            length = Math.Max(0, length - (start - floor.Now));
        }

        floor.Groups[own.Calendar.ToolGroup].DownSeconds += length;
        floor.ToolTimes[own.Tool].DownSeconds += length;
        floor.Observer?.OnOutage(new(index, state.Occurrences, floor.Now, start, start + length, 0 - left), interrupts);
        if (own.CountsWafers)
        {
            state.WafersBeyondNearest += own.Calendar.PeriodWafers - (own.Window > 0 ? 0 : left);
            Calendars.Rebase(own.Tool);
        }
        else
        {
            bool countsFromEnd = own.Calendar.Kind == OutageKind.Breakdown || model.MaintenancePeriodStartsAtEnd;
            state.Due = (own.Window > 0 ? state.Due : floor.Now) + (countsFromEnd ? length : 0)
                + floor.Draws.OutageGap(own.Calendar.Period, index, state.Occurrences);
        }

        return length;
    }

    /// <summary>
    /// Delays the lots on a tool. Their events stay in the queue: when one comes up, it sees the later time and is scheduled again.
    /// </summary>
    public void PauseJobs(int tool, double length)
    {
        double now = floor.Now;
        for (int lot = floor.NextOnTool(tool); lot >= 0; lot = floor.NextOnTool(tool, lot))
        {
            ref Lot delayed = ref floor.Lots[lot];
            bool isInside = delayed.LeavesTool > now;
            floor.ToolTimes[tool].PausedSeconds += isInside ? length : 0;
            delayed.LeavesTool += isInside ? length : 0;
            delayed.Arrival += isInside || model.MaintenanceDelaysLots ? length : 0;
        }

        ref Tool state = ref floor.Tools[tool];
        state.EmptyAt += state.EmptyAt > now ? length : 0;
        state.RepairedAt = Math.Max(now, state.RepairedAt) + length;
        if (floor.Tables.Groups[state.Group].UsesReticles)
        {
            floor.Reticles.Delay(tool, length, now);
        }
    }
}
