using FabSched.History.Records;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Live;

namespace FabSched.History.Tracking;

/// <summary>Each tool's state, setup and next maintenance at the end of a history.</summary>
internal sealed class ToolsAtEnd(FabHistory history, FabDefinition fab, ModelNames names)
{
    private readonly ILookup<int, Outage> outages = history.Outages.ToLookup(outage => outage.Tool);
    private readonly ILookup<int, Calendar> calendars = fab.PlannedCalendars();

    /// <summary>By the history's number of a tool. Where a group has more than the model's, those that worked last are kept.</summary>
    public Dictionary<int, LiveTool> All()
    {
        List<int>[] stays = [.. history.Tools.Select(_ => new List<int>())];
        for (int stay = 0; stay < history.Stays.Length; stay++)
        {
            stays[At(stay).Tool].Add(stay);
        }

        return stays.Index().Where(tool => tool.Item.Count > 0)
            .Select(tool => (Tool: tool.Index, Stays: tool.Item, Last: At(tool.Item.MaxBy(stay => At(stay).End))))
            .GroupBy(tool => names.StepOf(tool.Last)?.ToolGroup)
            .SelectMany(group => group.Key is { } known
                ? group.Where(tool => NameIn(fab.ToolGroups[known], tool.Tool) is not null).OrderByDescending(tool => tool.Last.End)
                    .Take(fab.ToolGroups[known].Tools)
                    .Select(tool => (tool.Tool, Describe(tool.Tool, known, tool.Stays, tool.Last)))
                : [])
            .ToDictionary();
    }

    /// <summary>Null if the model names all of the group's tools and not this one, which may have left the fab since.</summary>
    private string? NameIn(ToolGroup group, int tool)
    {
        string[] spellings = [history.Tools[tool].Name, FreeName.OfTool(history.Tools[tool].Name)];
        return Array.Find(spellings, name => group.Stations.Any(station => station.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
            ?? (group.Stations.Count < group.Tools ? spellings[0] : null);
    }

    private ref readonly Stay At(int stay) => ref history.Stays.Span[stay];

    private LiveTool Describe(int tool, int group, List<int> stays, Stay last)
    {
        Outage? outage = outages[tool].Any() ? outages[tool].Last() : null;
        bool isDown = outage is { End: double.PositiveInfinity, State: not E10State.NonScheduled } open && open.Start >= last.Start;
        (string? setup, int? runLeft) = Setup(fab.ToolGroups[group], stays);
        LiveMaintenance[] next =
        [
            .. calendars[group].Where(calendar => calendar.Kind != OutageKind.Breakdown)
                .SelectMany(calendar => Next(tool, calendar, stays)),
        ];
        return new()
        {
            Id = NameIn(fab.ToolGroups[group], tool)!,
            Group = fab.ToolGroups[group].Name,

            // Without a state log, a tool with no lot may be down, and a forecast draws whether it is.
            State = isDown ? ToolStatus.Down : !last.HasEnded ? ToolStatus.Busy : history.RecordsStates ? ToolStatus.Idle : null,
            IdleSince =
                isDown || !last.HasEnded ? null : Clock.Date(Math.Max(last.End, outage?.End is { } end && double.IsFinite(end) ? end : 0)),
            Setup = setup,
            MinimumRunLeft = runLeft,
            Maintenance = next is [] ? null : next,
        };
    }

    private (string? Setup, int? RunLeft) Setup(ToolGroup group, List<int> stays)
    {
        const int MostLookedAt = 100;
        string[] setups =
        [
            .. stays.OrderByDescending(stay => At(stay).End).Take(MostLookedAt).Select(stay => names.StepOf(At(stay))?.Setup)
                .OfType<string>(),
        ];
        int? minimum = setups is [var current, ..] ? group.SetupRuns.FirstOrDefault(run => run.Setup == current)?.MinimumLots : null;
        return (setups.FirstOrDefault(), minimum - setups.TakeWhile(setup => setup == setups[0]).Count() is > 0 and var left ? left : null);
    }

    /// <summary>One period after the calendar's last maintenance in the log. Nothing if the log has none.</summary>
    private IEnumerable<LiveMaintenance> Next(int tool, Calendar calendar, List<int> stays)
    {
        Calendar[] rivals = [.. calendars[calendar.ToolGroup].Where(other => other.Kind != OutageKind.Breakdown)];
        foreach (Outage last in outages[tool].Where(outage => outage.State == E10State.Scheduled && CalendarOf(outage, rivals) == calendar)
            .TakeLast(1))
        {
            yield return calendar.Kind == OutageKind.WaferMaintenance
                ? new()
                {
                    Calendar = calendar.Name,
                    WafersLeft = Math.Max(0, calendar.PeriodWafers - stays.Where(stay => At(stay).Start > last.Start)
                        .Sum(stay => At(stay).Wafers > 0 ? At(stay).Wafers : RouteStep.StandardLotWafers)),
                }
                : new() { Calendar = calendar.Name, Due = Clock.Date(last.Start + calendar.Period.MeanSeconds) };
        }
    }

    /// <summary>The calendar that its reason names, or else the one of the nearest length.</summary>
    private Calendar? CalendarOf(Outage outage, Calendar[] rivals) =>
        Array.Find(rivals, calendar =>
            outage.Reason != Stay.Unknown && calendar.Name.EndsWith(history.Reasons[outage.Reason], StringComparison.OrdinalIgnoreCase))
        ?? rivals.MinBy(calendar => Math.Abs(calendar.Length.MeanSeconds - (Math.Min(outage.End, history.End) - outage.Start)));
}
