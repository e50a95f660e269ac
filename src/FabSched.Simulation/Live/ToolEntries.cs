using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Checks a state's tools against the fab, one at a time.</summary>
internal sealed class ToolEntries(FabTables tables, ToolNumbers numbers, StateFaults faults, StateClock clock, StateDoubts doubts)
{
    private readonly FabNames names = FabNames.Of(tables);
    private readonly HashSet<int> unlikeGroups =
    [
        .. tables.Fab.Definition.Qualifications.Select(row => row.ToolGroup),
        .. tables.Fab.Definition.ClosedHours.Where(hours => hours.Place is not null).Select(hours => hours.ToolGroup),
    ];

    /// <summary>Null, with a fault, if the tool cannot be used.</summary>
    public ToolState? Read(LiveTool tool)
    {
        int? setup = tool.Setup is null ? null : faults.Find(names.Setups, tool.Setup, "setup", "a setup of this fab");
        faults.CheckRange(tool.MinimumRunLeft, "minimumRunLeft", 0, int.MaxValue);
        double? idleSince = faults.Past(tool.IdleSince, "idleSince"), backAt = faults.Seconds(tool.BackAt, "backAt");
        double? setupUntil = faults.Seconds(tool.SetupUntil, "setupUntil");
        if (FindGroup(tool) is not { } group)
        {
            return null;
        }

        List<MaintenanceState> maintenance = ReadMaintenance(tool.Maintenance ?? [], group);
        if (!faults.EntryIsSound || Number(tool, group) is not { } number)
        {
            return null;
        }

        ToolStatus? status = tool.State ?? (backAt > 0 ? ToolStatus.Down : null);
        string? setupName = setup is { } known ? names.SetupNames[known] : null;
        NoteDoubts(tool, group, setupName);
        return new(number, status ?? ToolStatus.Idle, setupName, idleSince ?? 0, tool.MinimumRunLeft ?? 0)
        {
            IsStated = status is not null,
            BackAtSeconds = backAt,
            SetupUntilSeconds = setupUntil,
            Recipes = ReadRecipes(tool, group),
            Maintenance = [.. maintenance.Select(due => due with { Calendar = due.Calendar + number - tables.Groups[group].FirstTool })],
        };
    }

    /// <summary>What is kept of a tool that is skipped: its outage and its recipes. Null if it has neither, or has no place.</summary>
    public ToolState? RemainsOf(LiveTool tool)
    {
        double? left = tool.BackAt is { } time ? clock.SecondsTo(time) : null;
        double? backAt = left is > 0 and < StateFaults.LongestSeconds ? left : null;
        bool isDown = tool.State == ToolStatus.Down || backAt is not null;
        int? number = numbers.NumberOf(tool.Id);
        if (isDown)
        {
            doubts.Add(number is null
                ? "These skipped tools are down, but have no place in the fab, so their outages are left out"
                : "These tools are skipped, but are still taken to be down", tool.Id);
        }

        return number is not { } place || (!isDown && tool.Recipes is null) ? null
            : new(place, isDown ? ToolStatus.Down : ToolStatus.Busy, null, 0, 0)
            {
                BackAtSeconds = backAt,
                Recipes = ReadRecipes(tool, tables.GroupOfTool[place]),
            };
    }

    private int? FindGroup(LiveTool tool)
    {
        if (tool.Group is null && numbers.OwnGroup(tool.Id) is null)
        {
            string hint = names.OwnNames.Count == 0 ? "" : faults.Hint(tool.Id, names.OwnNames.Values);
            faults.Add("group", $"is required, since the fab has no tool '{StrictJson.Excerpt(tool.Id)}'{hint}");
        }

        return tool.Group is null ? numbers.OwnGroup(tool.Id) : faults.Find(names.Groups, tool.Group, "group", "a tool group of this fab");
    }

    private int? Number(LiveTool tool, int group)
    {
        IReadOnlyList<ToolGroup> groups = tables.Fab.Definition.ToolGroups;
        (int? own, int? number) = (numbers.OwnGroup(tool.Id), numbers.NumberOf(tool.Id));
        if (own is not null && own != group)
        {
            faults.Add("group", $"must be {groups[own.Value].Name}, which has the tool '{StrictJson.Excerpt(tool.Id)}' in this fab");
        }
        else if (own is not null && numbers.Listed(tool.Id)!.Id is var first && first != tool.Id)
        {
            faults.Add("id", $"is the same tool as '{StrictJson.Excerpt(first)}'");
        }
        else if (number is null && groups[group].Stations.Count > 0)
        {
            string hint = faults.Hint(tool.Id, numbers.Stations(group));
            faults.Add("id", $"'{StrictJson.Excerpt(tool.Id)}' is not a tool of {groups[group].Name}{hint}");
        }
        else if (number is null)
        {
            faults.Add("group", $"is one tool too many for {groups[group].Name}, which has {tables.Groups[group].Tools} in this fab");
        }
        else if (own is null && unlikeGroups.Contains(group))
        {
            doubts.Add("The fab's files tell the tools of these groups apart, and the state's ids do not say which is which. They are "
                + "matched in order. Name them in station.txt or in a map", groups[group].Name);
        }

        return faults.EntryIsSound ? number : null;
    }

    /// <summary>A real tool knows many recipes that no modelled route uses, so those are no fault.</summary>
    private string[]? ReadRecipes(LiveTool tool, int group)
    {
        if (tool.Recipes is null)
        {
            return null;
        }

        HashSet<string> known = names.Recipes[group], read = [];
        foreach (string recipe in tool.Recipes.OfType<string>().SelectMany(item => ListCells.Parts(item, known.Contains)))
        {
            if (known.TryGetValue(recipe, out string? spelt))
            {
                read.Add(spelt);
            }
            else
            {
                doubts.Add("Tools list these recipes, which no step of their group has. They are ignored, so check their spelling", recipe);
            }
        }

        return [.. read.Order(StringComparer.Ordinal)];
    }

    private void NoteDoubts(LiveTool tool, int group, string? setup)
    {
        if (setup is not null && tables.Groups[group].Setups.Number(setup) == 0)
        {
            doubts.Add("These tools have a setup that their group never uses. They are taken to have none", tool.Id);
        }

        if (tool.BackAt is { IsDay: true })
        {
            doubts.Add("These tools have a backAt without a time of day. It is read as the start of that day", tool.Id);
        }
    }

    /// <summary>With the calendars of the group's first tool.</summary>
    private List<MaintenanceState> ReadMaintenance(IReadOnlyList<LiveMaintenance?> entries, int group)
    {
        List<MaintenanceState> read = new(entries.Count);
        foreach (LiveMaintenance entry in faults.Items("maintenance", entries))
        {
            if (faults.Find(names.Maintenance[group], entry.Calendar, "calendar", "a maintenance of this group") is not { } calendar)
            {
                continue;
            }

            bool byWafers = tables.Calendars[calendar].Calendar.Kind == OutageKind.WaferMaintenance;
            faults.CheckRange(entry.WafersLeft, "wafersLeft", -FabLimits.Count, FabLimits.Count);
            if (read.Exists(earlier => earlier.Calendar == calendar))
            {
                faults.Add("calendar", "is given twice");
            }
            else if (byWafers ? entry is { WafersLeft: null } : entry is { Due: null })
            {
                faults.Add("", byWafers ? "needs wafersLeft, since its calendar counts wafers" : "needs the time at which it is due");
            }

            double? due = byWafers ? entry.WafersLeft : faults.Seconds(clock.InList(entry.Due?.AsDeadline()), "due");
            read.Add(new(calendar, due ?? 0));
        }

        return read;
    }
}
