using FabSched.Simulation.Clocks;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>A state that fits its fab. Its time is time zero, and its lots and tools keep the document's order.</summary>
/// <param name="Floor">In the engine's terms.</param>
/// <param name="Lots">What the document says of each lot of <paramref name="Floor"/>.</param>
/// <param name="ToolIds">By the engine's numbers; null for a tool that the state does not name.</param>
/// <param name="Skipped">The entries that were left out.</param>
internal sealed record CheckedState(FloorState Floor, IReadOnlyList<LiveLot> Lots, string?[] ToolIds, SkippedEntry[] Skipped)
{
    /// <summary>When it was taken, in UTC.</summary>
    public required DateTime Time { get; init; }

    /// <summary>The zone that its times were read in.</summary>
    public required Zone Zone { get; init; }

    /// <summary>What was doubtful in it, and how that was read.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>Checks one state against the fab, and puts it in the engine's terms.</summary>
internal sealed class StateReader
{
    private const double LongestSeconds = Simulator.MaximumDays * Duration.Day;

    private readonly FabTables tables;
    private readonly FabNames names;
    private readonly StateDocument document;
    private readonly StateClock clock;
    private readonly StateFaults faults;
    private readonly ToolNumbers tools;

    private StateReader(StateDocument document, FabTables tables)
    {
        (this.document, this.tables, names) = (document, tables, FabNames.Of(tables));
        clock = new(document, tables.Fab.Definition);
        faults = new(clock);
        tools = new(tables, names, (document.Tools ?? []).Select(tool => tool?.Id ?? ""));
    }

    /// <exception cref="InputException">It lists every entry that cannot be used, unless the state asks to skip them.</exception>
    public static CheckedState Read(StateDocument document, FabTables tables) => new StateReader(document, tables).Read();

    private CheckedState Read()
    {
        var toolStates = faults.ReadEach("tool", document.Tools ?? [], StateDocument.MostTools, tool => tool.Id, ReadTool);
        var lots = faults.ReadEach("lot", document.Lots, StateDocument.MostLots, lot => lot.Id, ReadLot);
        if (document.SkipInvalid != true)
        {
            faults.ThrowIfAny();
        }

        HashSet<int?> working = [.. lots.Where(lot => lot.State.Activity == LotActivity.Processing).Select(lot => lot.State.Tool)];
        IEnumerable<ToolState> listed = toolStates.Select(tool =>
            !tool.State.IsStated && working.Contains(tool.State.Tool)
                ? tool.State with { Status = ToolStatus.Busy, IsStated = true }
                : tool.State);
        FloorState floor = new(NowSeconds: 0, [.. lots.Select(lot => lot.State)], [.. listed]);
        return new(floor, [.. lots.Select(lot => lot.Entry)], tools.Ids, faults.Skipped)
        {
            Time = clock.Now,
            Zone = clock.Zone,
            Warnings = [.. document.Warnings, .. clock.Warnings()],
        };
    }

    private ToolState? ReadTool(LiveTool tool)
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
        if (!faults.EntryIsSound)
        {
            return null;
        }

        if (tools.List(tool.Id, group) is not { } number)
        {
            faults.Add("group", $"is one tool too many for {tool.Group}, which has {tables.Groups[group].Tools} in this fab");
            return null;
        }

        ToolStatus? status = tool.State ?? (backAt > 0 ? ToolStatus.Down : null);
        string? setupName = setup is { } known ? names.SetupNames[known] : null;
        return new(number, status ?? ToolStatus.Idle, setupName, idleSince ?? 0, tool.MinimumRunLeft ?? 0)
        {
            IsStated = status is not null,
            BackAtSeconds = backAt,
            SetupUntilSeconds = setupUntil,
            Maintenance = [.. maintenance.Select(due => due with { Calendar = due.Calendar + number - tables.Groups[group].FirstTool })],
        };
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

    private LotState? ReadLot(LiveLot lot)
    {
        faults.CheckRange(lot.Priority, "priority", -Tiers.HighestPriority, Tiers.HighestPriority);
        faults.CheckRange(lot.Wafers, "wafers", 1, FabLimits.WafersPerLot);
        faults.CheckRange(lot.EarlierWaitingSeconds, "earlierWaitingSeconds", 0, LongestSeconds);
        double? release = faults.Seconds(lot.Release, "release"), due = faults.Seconds(lot.Due?.AsDeadline(), "due");
        double? arrival = faults.Past(lot.WaitingSince, "waitingSince"), started = faults.Past(lot.StartedAt, "startedAt");
        double? deadline = faults.Seconds(lot.QueueTimeDeadline?.AsDeadline(), "queueTimeDeadline");
        double? holdUntil = faults.Seconds(lot.HoldUntil, "holdUntil");
        if (faults.Find(names.Products, lot.Product, "product", "a product of this fab") is not { } product
            || FindStep(product, lot.Step) is not { } step)
        {
            return null;
        }

        int group = StepAt(product, step).Group;
        return names.Defaults.Complete(lot, product, step, release, due, arrival ?? started) with
        {
            Dedications = lot.Dedications is { Count: > 0 } dedications ? ReadDedications(product, dedications) : [],
            QueueTimeDeadlineSeconds = deadline,
            HoldUntilSeconds = holdUntil,
            AllowedTools = lot.Tools is { } allowed
                ? [.. faults.Items("tools", allowed).Select(id => FindTool(id, group, "")).OfType<int>()]
                : null,
            Tool = lot is { Tool: { } tool, Activity: LotActivity.Processing } ? FindTool(tool, group, "tool") : null,
            StartedSeconds = started,
        };
    }

    private List<(int Step, int Tool)> ReadDedications(int product, IReadOnlyList<LiveDedication?> dedications)
    {
        List<(int Step, int Tool)> read = new(dedications.Count);
        foreach (LiveDedication dedication in faults.Items("dedications", dedications))
        {
            if (FindStep(product, dedication.Step) is not { } position)
            {
                continue;
            }

            Step step = StepAt(product, position);
            if (step.DedicationSlot == Step.None || read.Exists(earlier => earlier.Step == position))
            {
                faults.Add("step", step.DedicationSlot == Step.None ? "is not a step that the route dedicates" : "is given twice");
            }
            else if (FindTool(dedication.Tool, step.Group, "tool", mustBeListed: document.Tools is not null) is { } tool)
            {
                read.Add((position, tool));
            }
        }

        return read;
    }

    /// <summary>A state need not list its busy tools, so an unknown id is a fault only where the group has none unlisted.</summary>
    private int? FindTool(string id, int group, string field, bool mustBeListed = false)
    {
        if (!tools.ById.ContainsKey(id) && faults.IsFaulty("tool", id))
        {
            if (mustBeListed && document.SkipInvalid == true)
            {
                faults.Add(field, $"'{StrictJson.Excerpt(id)}' is a tool that was skipped");
            }

            return null;
        }

        if (!tools.ById.ContainsKey(id) && !mustBeListed && !tools.IsFullyListed(group))
        {
            return tools.Take(id, group);
        }

        int? tool = faults.Find(tools.ById, id, field, "among the request's tools, which may be listed as busy");
        if (tool is { } found && tables.GroupOfTool[found] != group)
        {
            faults.Add(field, $"must be a tool of {tables.Fab.Definition.ToolGroups[group].Name}, which runs that step");
        }

        return tool;
    }

    private int? FindStep(int product, StepId step) =>
        names.Steps[product].TryGetValue(step.Label, out int position)
            ? position
            : faults.Find(names.Steps[product], new StepId(step.Label.Replace(',', '.')).Plain, "step", "a step of this product");

    private Step StepAt(int product, int position) => tables.Routes.Steps[tables.Routes.FirstStep[product] + position];
}
