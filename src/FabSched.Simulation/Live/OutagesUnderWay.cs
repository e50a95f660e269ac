using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Settles which tools are out and until when, and where each calendar stands.</summary>
internal sealed class OutagesUnderWay(EventLoop engine, PlannedLoad plan, Residuals draws)
{
    private readonly Floor floor = engine.Floor;
    private readonly double now = engine.Floor.Now;
    private readonly ToolCalendar[] calendars = engine.Floor.Tables.Calendars;

    /// <summary>By calendar of the fab: where its first tool stands in the period, from 0 to 1.</summary>
    private readonly Dictionary<Calendar, double> phases = new(ReferenceEqualityComparer.Instance);

    /// <param name="tools">Every tool of the fab, by number.</param>
    /// <param name="calendarsOfTool">By tool.</param>
    /// <param name="busyUntil">When each is free of its jobs. Outages are added to it.</param>
    public void Place(ToolState[] tools, int[][] calendarsOfTool, double[] busyUntil)
    {
        foreach (ToolState tool in tools)
        {
            int[] own = calendarsOfTool[tool.Tool];
            double downShare = 1 - plan.ToolGroups[floor.Tools[tool.Tool].Group].AvailabilityPercent / 100;
            bool isDown = tool.IsStated ? tool.Status == ToolStatus.Down : busyUntil[tool.Tool] <= now && draws.Uniform() < downShare;
            double left = !isDown ? 0 : tool.BackAtSeconds > 0 ? tool.BackAtSeconds.Value : LeftOfAnyOutage(own);
            if (left > 0)
            {
                engine.Outages.PauseJobs(tool.Tool, left);
                busyUntil[tool.Tool] = Math.Max(now, busyUntil[tool.Tool]) + left;
            }

            double afterJob = tool.Status == ToolStatus.Busy ? now + tool.BackAtSeconds - Math.Max(now, busyUntil[tool.Tool]) ?? 0 : 0;
            if (afterJob > 0)
            {
                floor.Tools[tool.Tool].MaintenanceSeconds = afterJob;
                busyUntil[tool.Tool] = now + tool.BackAtSeconds!.Value;
            }

            floor.CallOutage(tool.Tool, left > 0 || afterJob > 0);
            Schedule(tool, own, now + left);
        }
    }

    /// <summary>The time left in an outage of unknown cause. Each calendar is picked in proportion to its share of the downtime.</summary>
    private double LeftOfAnyOutage(int[] own)
    {
        Dictionary<Calendar, double> shares = plan.DownShares;
        double pick = draws.Uniform() * own.Sum(index => shares[calendars[index].Calendar]);
        foreach (Calendar calendar in own.Select(index => calendars[index].Calendar))
        {
            if ((pick -= shares[calendar]) <= 0)
            {
                return draws.LeftOf(calendar.Length);
            }
        }

        return own.Length == 0 ? Simulator.MaximumDays * Duration.Day : 0;
    }

    private void Schedule(ToolState tool, int[] own, double upFrom)
    {
        floor.Tools[tool.Tool].WafersToMaintenance = 0;
        foreach (int index in own)
        {
            (Calendar calendar, _, double share) = calendars[index];
            double? given = Given(tool, index);
            if (calendar.Kind == OutageKind.WaferMaintenance)
            {
                double wafers = given ?? Math.Ceiling((1 - draws.Uniform()) * calendar.PeriodWafers);
                engine.Outages.States[index] = CalendarState.Given(calendars[index], wafers, now);
                continue;
            }

            double next = calendar.Kind == OutageKind.Breakdown
                ? upFrom + draws.LeftOf(calendar.Period)
                : now + (given ?? DrawDue(calendar, share));
            engine.Outages.States[index] = CalendarState.Given(calendars[index], next, now);
            floor.Events.Add(Event.At(Math.Max(now, next), EventKind.Outage, index));
        }

        engine.Outages.Calendars.Rebase(tool.Tool);
    }

    private static double? Given(ToolState tool, int calendar)
    {
        for (int index = 0; index < tool.Maintenance.Count; index++)
        {
            if (tool.Maintenance[index].Calendar == calendar)
            {
                return tool.Maintenance[index].Due;
            }
        }

        return null;
    }

    /// <summary>
    /// Draws when a maintenance is next due. A constant period keeps a group's tools evenly staggered, so one draw places them all.
    /// </summary>
    private double DrawDue(Calendar calendar, double share)
    {
        double period = calendar.Period.MeanSeconds;
        if (calendar.Period != new Duration(period))
        {
            return draws.LeftOf(calendar.Period);
        }

        double phase = phases.TryGetValue(calendar, out double drawn) ? drawn : phases[calendar] = draws.Uniform();
        double stagger = floor.Tables.Model.AlignsFirstMaintenance ? 0 : share * calendar.First.MeanSeconds;
        return (phase * period + stagger) % period;
    }
}
