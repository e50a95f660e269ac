using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Engine;

/// <summary>
/// What an MES knows about a fab at one moment. It has no future events. A tool that is not listed is busy. If two lots or two tools tie
/// completely, the one listed first wins.
/// </summary>
internal sealed partial record FloorState(double NowSeconds, IReadOnlyList<LotState> Lots, IReadOnlyList<ToolState> Tools)
{
    /// <summary>Reticle copies that are unavailable. Free copies, and those that running lots use, need not be listed.</summary>
    public IReadOnlyList<ReticleState> Reticles { get; init; } = [];

    /// <summary>
    /// Converts this to the engine's start state, at the time <paramref name="now"/>. A lot's index becomes its slot and its id. The result
    /// has no pending events, so it serves for one decision only. <c>Completion</c> adds what a simulation needs.
    /// </summary>
    public StartState ToStart(FabTables tables, double now, GivenNames? names = null)
    {
        Slab<Step> steps = tables.Routes.Steps;
        Tool[] tools = [.. tables.GroupOfTool.Select(group => new Tool { Group = group })];
        CalendarState[] calendars = [.. tables.Calendars.Select(_ => CalendarState.Unknown)];
        foreach (ToolState tool in Tools)
        {
            tools[tool.Tool] = ToTool(tables, tool, now - NowSeconds);
            foreach ((int calendar, double due) in tool.Maintenance)
            {
                ToolCalendar own = tables.Calendars[calendar];
                calendars[calendar] = CalendarState.Given(own, own.CountsWafers ? due : due + (now - NowSeconds), now);
            }
        }

        Lot[] lots = [.. Lots.Select((lot, id) => ToLot(tables, lot, now - NowSeconds) with { Id = id })];
        (int Index, LotState Item)[] active = [.. Lots.Index().Where(lot => !lot.Item.IsHeldForEver)];
        return new()
        {
            Now = now,
            Lots = lots,
            Dedications =
            [
                .. active.SelectMany(lot => lot.Item.Dedications, (lot, own) => new StartState.Dedication(
                    lot.Index, steps[tables.Routes.FirstStep[lot.Item.Product] + own.Step].DedicationSlot, own.Tool)),
            ],
            AllowedTools =
            [
                .. active.Where(lot => lot.Item.AllowedTools is not null && lots[lot.Index].Phase != LotPhase.InProcess)
                    .Select(lot => new StartState.Allowance(lot.Index, lot.Item.AllowedTools!)),
            ],
            Recipes =
                [.. from tool in Tools where tool.Recipes is not null orderby tool.Tool select new ToolRecipes(tool.Tool, tool.Recipes!)],
            Reticles = tables.Reticles.Count == 0 ? [] : [.. ReticlesInUse(tables, now - NowSeconds)],
            Names = names,
            Tools = tools,
            IdleTools = [.. from tool in Tools where tool.Status == ToolStatus.Idle orderby tool.IdleSinceSeconds select tool.Tool],
            Events = [],
            Calendars = calendars,
            Releases = [],
            NextLotId = lots.Length,
        };
    }

    /// <summary>Once a state is loaded: for each idle tool, a calendar whose maintenance is due and may be put off no longer.</summary>
    public static IEnumerable<int> MaintenanceThatCannotWait(EventLoop engine, IEnumerable<ToolState> tools) =>
        from tool in tools
        where tool.Status == ToolStatus.Idle && !engine.Floor.Tables.Model.IgnoresIdleOutages
        let calendars = engine.Outages.Calendars
        from next in tool.Maintenance.Where(next => calendars.Left(next.Calendar) + calendars.Grace(next.Calendar) <= 0).Take(1)
        select next.Calendar;

    private static Lot ToLot(FabTables tables, LotState lot, double shift)
    {
        int step = tables.Routes.FirstStep[lot.Product] + lot.Step;
        bool isOnHold = lot.Activity == LotActivity.Hold;
        return new()
        {
            Type = lot.Type,
            Step = step,
            NextStep = step,
            Furthest = step,
            Phase = isOnHold ? LotPhase.OnHold : lot.IsWaiting ? LotPhase.Waiting : LotPhase.InProcess,
            IsOutOfSight = isOnHold && lot.HoldUntilSeconds is null,
            Tool = lot.IsWaiting || isOnHold ? 0 : tables.ToolCount,
            Priority = lot.Priority,
            Wafers = lot.Wafers,
            Release = shift + lot.ReleaseSeconds,
            Due = shift + lot.DueSeconds,
            Arrival = isOnHold ? shift + lot.HoldUntilSeconds ?? Lot.Never : shift + lot.WaitingSinceSeconds,
            Started = shift + (isOnHold ? lot.HoldSinceSeconds ?? 0 : 0),
            WaitedSeconds = lot.EarlierWaitingSeconds,
            QueueTimeStep = lot.QueueTimeDeadlineSeconds is null ? Step.None : tables.Routes.ClosingStep(step),
            QueueTimeDeadline = shift + lot.QueueTimeDeadlineSeconds ?? 0,
        };
    }

    /// <summary>The reticle copies that are unavailable. A job's end time is unknown, so its copy counts as never coming free.</summary>
    private IEnumerable<ReticleUse> ReticlesInUse(FabTables tables, double shift)
    {
        HashSet<int?> idle = [.. Tools.Where(tool => tool.Status == ToolStatus.Idle).Select(tool => (int?)tool.Tool)];
        IEnumerable<ReticleUse> listed = Reticles
            .Where(copy => copy.BackAtSeconds is null
                ? copy.Tool is not null && !idle.Contains(copy.Tool)
                : copy.BackAtSeconds > NowSeconds)
            .Select(copy => new ReticleUse(copy.Reticle, copy.Tool ?? Tool.None, shift + copy.BackAtSeconds ?? Lot.Never));
        IEnumerable<ReticleUse> ofJobs = Lots.Where(lot => lot.Activity == LotActivity.Processing)
            .Select(lot =>
                new ReticleUse(tables.Reticles.OfStep[tables.Routes.FirstStep[lot.Product] + lot.Step], lot.Tool ?? Tool.None, Lot.Never))
            .Where(use => use.Reticle != Step.None);

        // A job with no tool may be the one that uses a listed copy. Do not count that copy twice.
        return listed.Concat(
            ofJobs.Where(use => use.Tool != Tool.None || !Reticles.Any(copy => copy.Reticle == use.Reticle && copy.Tool is not null)));
    }

    private Tool ToTool(FabTables tables, ToolState tool, double shift) => new()
    {
        Group = tables.GroupOfTool[tool.Tool],
        Setup = tables.Groups[tables.GroupOfTool[tool.Tool]].Setups.Number(tool.Setup),
        Until = shift + tool.IdleSinceSeconds,
        RunLeft = tables.Model.IgnoresMinimumRuns ? 0 : tool.MinimumRunLeft,
        SetupUntil = shift + tool.SetupUntilSeconds ?? double.MinValue,
        RepairedAt = tool.Status == ToolStatus.Down ? double.MaxValue : 0,
        OutageIsCalled = tool.Status == ToolStatus.Down || (tool.Status == ToolStatus.Busy && tool.BackAtSeconds >= NowSeconds),
    };
}
