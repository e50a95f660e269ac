using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Engine;

/// <summary>
/// A fab at a decision, with nothing of the future in it. A tool that is not listed is busy. Ties between lots that remain
/// after the due date, and between tools idle equally long, go to the one listed first.
/// </summary>
internal sealed record FloorState(double NowSeconds, IReadOnlyList<LotState> Lots, IReadOnlyList<ToolState> Tools)
{
    /// <summary>
    /// The state of a running engine. Its lots are in order of <see cref="Lot.Id"/>, and <paramref name="slots"/> holds their slots.
    /// </summary>
    public static FloorState Of(EventLoop engine, out int[] slots)
    {
        Floor floor = engine.Floor;
        ILookup<int, MaintenanceState> maintenance = DescribeMaintenance(engine).ToLookup(due => floor.Tables.Calendars[due.Calendar].Tool);
        IEnumerable<int> used = Enumerable.Range(0, floor.SlotsUsed).Where(slot => floor.Lots[slot].Phase != LotPhase.Vacant);
        slots = [.. used.OrderBy(slot => floor.Lots[slot].Id)];
        IEnumerable<int> tools = Enumerable.Range(0, floor.Groups.Length).SelectMany(floor.IdleTools.ToList)
            .Concat(Enumerable.Range(0, floor.Tools.Length).Where(tool => !floor.Tools[tool].IsIdle));
        return new(
            floor.Now,
            [.. slots.Select(slot => DescribeLot(floor, slot))],
            [.. tools.Select(tool => DescribeTool(floor, tool) with { Maintenance = [.. maintenance[tool]] })]);
    }

    /// <summary>
    /// What this state says, as a start at a time on the fab's clock. A lot's index is its slot and its serial number. Nothing is drawn and
    /// no event is pending, so the start is good for one decision. <c>Completion</c> draws the rest.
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

        // A lot whose hold has no end will never come back to a tool.
        Lot[] lots = [.. Lots.Select((lot, id) => ToLot(tables, lot, now - NowSeconds) with { Id = id })];
        (int Index, LotState Item)[] active = [.. Lots.Index().Where(lot => !lots[lot.Index].IsOutOfSight)];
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
            Names = names,
            Tools = tools,
            IdleTools = [.. from tool in Tools where tool.Status == ToolStatus.Idle orderby tool.IdleSinceSeconds select tool.Tool],
            Events = [],
            Calendars = calendars,
            Releases = [],
            NextLotId = lots.Length,
        };
    }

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
            WaitedSeconds = lot.EarlierWaitingSeconds,
            QueueTimeStep = lot.QueueTimeDeadlineSeconds is null ? Step.None : tables.Routes.ClosingStep(step),
            QueueTimeDeadline = shift + lot.QueueTimeDeadlineSeconds ?? 0,
        };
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

    private static LotState DescribeLot(Floor floor, int slot)
    {
        Lot lot = floor.Lots[slot];
        int product = floor.Steps[lot.Step].Product, first = floor.Tables.Routes.FirstStep[product];
        IEnumerable<int> route = Enumerable.Range(0, lot.Dedications == 0 ? 0 : floor.Tables.Fab.Definition.Products[product].Steps.Count);
        bool isWaiting = lot.Phase == LotPhase.Waiting, isOnTool = lot.Phase == LotPhase.InProcess && lot.LeavesTool > floor.Now;

        // A window that this job opens has no deadline until the job ends.
        bool isInWindow = lot.QueueTimeStep != Step.None && !(isOnTool && lot.OpensWindow);
        return new(product, lot.Step - first, isWaiting)
        {
            Activity = isWaiting ? LotActivity.Waiting : lot.Phase == LotPhase.OnHold ? LotActivity.Hold
                : isOnTool ? LotActivity.Processing : LotActivity.Moving,
            HoldUntilSeconds = lot is { Phase: LotPhase.OnHold, IsOutOfSight: false } ? lot.Arrival : null,
            AllowedTools = floor.Eligibility.AllowedTools(slot),
            Type = lot.Type,
            Tool = isOnTool ? lot.Tool : null,
            StartedSeconds = isOnTool ? lot.Started : null,
            Priority = lot.Priority,
            Wafers = lot.Wafers,
            ReleaseSeconds = lot.Release,
            DueSeconds = lot.Due,
            WaitingSinceSeconds = Math.Min(lot.Arrival, floor.Now),
            EarlierWaitingSeconds = lot.WaitedSeconds,
            Dedications =
            [
                .. route.Select(step => (Step: step, Tool: floor.DedicatedTool(slot, floor.Steps[first + step])))
                    .Where(dedication => dedication.Tool != Tool.None),
            ],
            QueueTimeDeadlineSeconds = !isInWindow ? null
                : lot.QueueTimeDeadline + (lot is { Phase: LotPhase.InProcess, OpensWindow: true } ? lot.LeavesTool : 0),
        };
    }

    private static ToolState DescribeTool(Floor floor, int tool)
    {
        Tool state = floor.Tools[tool];
        ToolStatus status = state.IsIdle ? ToolStatus.Idle : state.InOutage ? ToolStatus.Down : ToolStatus.Busy;
        string? setup = floor.Tables.Groups[state.Group].Setups.Names[state.Setup];
        return new(tool, status, setup, Math.Min(state.Until, floor.Now), state.RunLeft)
        {
            BackAtSeconds = !state.OutageIsCalled ? null
                : state.RepairedAt > floor.Now ? Math.Min(state.Until, state.RepairedAt + state.MaintenanceSeconds)
                : state.Until,
            SetupUntilSeconds = state.SetupUntil > floor.Now ? state.SetupUntil : null,
        };
    }

    /// <summary>Before the fab's first instant no calendar has begun.</summary>
    private static IEnumerable<MaintenanceState> DescribeMaintenance(EventLoop engine) =>
        from own in engine.Floor.Tables.Calendars.Index()
        let left = engine.Outages.Calendars.Left(own.Index)
        where own.Item.Calendar.Kind != OutageKind.Breakdown && left < FabLimits.TimeDays * Duration.Day
        select new MaintenanceState(own.Index, own.Item.CountsWafers ? left : engine.Outages.States[own.Index].Due);
}
