using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Checks a state's tools against the fab, one at a time.</summary>
internal sealed class ToolEntries(FabTables tables, ToolNumbers numbers, StateFaults faults, StateClock clock, StateDoubts doubts)
{
    private readonly FabNames names = FabNames.Of(tables);

    /// <summary>Null, with a fault, if the tool cannot be used.</summary>
    public ToolState? Read(LiveTool tool)
    {
        int? setup = tool.Setup is null ? null : faults.Find(names.Setups, tool.Setup, "setup", "a setup of this fab");
        faults.CheckRange(tool.MinimumRunLeft, "minimumRunLeft", 0, int.MaxValue);
        double? idleSince = faults.Past(tool.IdleSince, "idleSince"), backAt = faults.Seconds(tool.BackAt, "backAt");
        double? setupUntil = faults.Seconds(tool.SetupUntil, "setupUntil");
        if (faults.Find(names.Groups, tool.Group, "group", "a tool group of this fab") is not { } group)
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
            Maintenance = [.. maintenance.Select(due => due with { Calendar = due.Calendar + number - tables.Groups[group].FirstTool })],
        };
    }

    /// <summary>What is kept of a tool that is skipped: its outage. Null if it has none, or no place in the fab.</summary>
    public ToolState? OutageOf(LiveTool tool)
    {
        double? backAt = tool.BackAt is { } time && clock.SecondsTo(time) is > 0 and < StateFaults.LongestSeconds and var left ? left : null;
        if (tool.State != ToolStatus.Down && backAt is null)
        {
            return null;
        }

        if (numbers.NumberOf(tool.Id) is not { } number)
        {
            doubts.Add("These skipped tools are down, but have no place in the fab, so their outages are left out", tool.Id);
            return null;
        }

        doubts.Add("These tools are skipped, but are still taken to be down", tool.Id);
        return new(number, ToolStatus.Down, null, 0, 0) { BackAtSeconds = backAt };
    }

    private int? Number(LiveTool tool, int group)
    {
        IReadOnlyList<ToolGroup> groups = tables.Fab.Definition.ToolGroups;
        if (numbers.OwnGroup(tool.Id) is { } own && own != group)
        {
            faults.Add("group", $"must be {groups[own].Name}, which has the tool '{StrictJson.Excerpt(tool.Id)}' in this fab");
        }
        else if (numbers.NumberOf(tool.Id) is null)
        {
            faults.Add("group", $"is one tool too many for {groups[group].Name}, which has {tables.Groups[group].Tools} in this fab");
        }

        return faults.EntryIsSound ? numbers.NumberOf(tool.Id) : null;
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

            read.Add(new(calendar, (byWafers ? entry.WafersLeft : faults.Seconds(entry.Due?.AsDeadline(), "due")) ?? 0));
        }

        return read;
    }
}
