using FabSched.Simulation.Engine;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving;

/// <summary>
/// Goes round the idle tools before any lot starts: for maintenance that cannot wait, then for what the dispatcher picks.
/// </summary>
internal sealed class MaintenanceRound(EventLoop engine, IReadOnlyList<ToolState> tools)
{
    private readonly Floor floor = engine.Floor;
    private readonly Calendars calendars = engine.Outages.Calendars;
    private readonly List<MaintenanceStart> starts = [];

    /// <summary>See <see cref="Observer.OnMaintenanceChoice"/>.</summary>
    public void Note(int tool, OpenWindow window) => starts.Add(Describe(window.Calendar, Why(tool, window)));

    public List<MaintenanceStart> Run()
    {
        foreach (int calendar in FloorState.MaintenanceThatCannotWait(engine, tools))
        {
            starts.Add(Describe(calendar, calendars.Grace(calendar) > 0 ? "Its window has ended." : "It is due."));
            engine.Outages.Start(calendar);
        }

        engine.Maintenance.Review();
        return starts;
    }

    /// <summary>After the decision: the seconds until an idle tool's maintenance may start by the clock; 0 or less if it may now.</summary>
    public IEnumerable<double> SecondsToOpenings() =>
        from tool in tools
        where floor.Tools[tool.Tool].IsIdle
        from next in tool.Maintenance
        let left = calendars.Left(next.Calendar) - calendars.Grace(next.Calendar)
        where left <= 0 || !floor.Tables.Calendars[next.Calendar].CountsWafers
        select left;

    private string Why(int tool, OpenWindow window)
    {
        int group = floor.Tools[tool].Group;
        int waiting = engine.Queues.OfGroup(group).Count + engine.Queues.OfTool(tool).Count;
        return $"{Percent(window.Share)} of its window has passed, with about {Time(window.SecondsLeft)} left. "
            + $"The tool has {Count(waiting, "lot")} waiting, and its group has {Count(floor.Groups[group].ToolsInOutage, "tool")} down.";
    }

    private MaintenanceStart Describe(int index, string why)
    {
        ToolCalendar own = floor.Tables.Calendars[index];
        return new(floor.ToolName(own.Tool), floor.Tables.Fab.Definition.ToolGroups[own.Calendar.ToolGroup].Name, own.Calendar.Name, why);
    }
}
