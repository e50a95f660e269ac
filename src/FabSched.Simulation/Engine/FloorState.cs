using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Engine;

internal enum LotActivity
{
    Waiting,
    Processing,
    Moving,
    Hold,
}

/// <summary>A lot as an execution system knows it. Steps are positions in its route, from 0; tools are numbered across the fab.</summary>
/// <param name="Product">An index into the fab's products.</param>
/// <param name="Step">The step that it waits for, is in, or is on its way from.</param>
/// <param name="IsWaiting">False for a lot that is on a tool or moving.</param>
internal sealed record LotState(int Product, int Step, bool IsWaiting)
{
    public LotActivity Activity { get; init; } = IsWaiting ? LotActivity.Waiting : LotActivity.Processing;

    /// <summary>An index into the fab's lot types.</summary>
    public int Type { get; init; }

    public int Priority { get; init; }

    /// <summary>False where <see cref="Priority"/> is only a default.</summary>
    public bool HasPriority { get; init; } = true;

    /// <summary>False where both its release and its due date are only defaults.</summary>
    public bool HasDates { get; init; } = true;

    public int Wafers { get; init; }

    public double ReleaseSeconds { get; init; }

    public double DueSeconds { get; init; }

    public double WaitingSinceSeconds { get; init; }

    public double EarlierWaitingSeconds { get; init; }

    /// <summary>Each step must be one that the route dedicates, and its tool must be of that step's group.</summary>
    public IReadOnlyList<(int Step, int Tool)> Dedications { get; init; } = [];

    /// <summary>Set while the lot is in a critical-queue-time window.</summary>
    public double? QueueTimeDeadlineSeconds { get; init; }

    public double? HoldUntilSeconds { get; init; }

    /// <summary>The only tools that may run its present step; null for any of its group.</summary>
    public int[]? AllowedTools { get; init; }

    /// <summary>Where it is processing, if that is known.</summary>
    public int? Tool { get; init; }

    public double? StartedSeconds { get; init; }
}

internal enum ToolStatus
{
    Idle,
    Busy,
    Down,
}

/// <summary>A tool as an execution system knows it.</summary>
internal sealed record ToolState(int Tool, ToolStatus Status, string? Setup, double IdleSinceSeconds, int MinimumRunLeft)
{
    /// <summary>False where <see cref="Status"/> is only a default.</summary>
    public bool IsStated { get; init; } = true;

    /// <summary>The end of its outage; for a busy tool, of one that it has yet to take or to make up for.</summary>
    public double? BackAtSeconds { get; init; }

    /// <summary>The end of the setup that is being made.</summary>
    public double? SetupUntilSeconds { get; init; }

    public IReadOnlyList<MaintenanceState> Maintenance { get; init; } = [];
}

/// <summary>One of <see cref="FabTables.Calendars"/>, and when it is next due: a time, or the wafers left.</summary>
internal readonly record struct MaintenanceState(int Calendar, double Due);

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
    /// Puts this state into an engine, each lot in the slot of its index, with every group under review. The allocator's
    /// <see cref="Allocator.Decide"/> then makes the decision; after that the engine is good only for another state.
    /// </summary>
    public void Load(EventLoop engine, Dispatcher dispatcher)
    {
        Floor floor = engine.Floor;
        engine.Clear(NowSeconds, Lots.Count, dispatcher, seed: 0);
        floor.Events.Reset(NowSeconds, []);
        foreach (ToolState tool in Tools.OrderBy(tool => tool.IdleSinceSeconds))
        {
            LoadTool(floor, engine.Outages.Calendars, tool);
        }

        foreach (LotState lot in Lots)
        {
            int slot = LoadLot(floor, lot);
            if (lot.IsWaiting)
            {
                engine.Allocator.Enqueue(slot);
            }
        }
    }

    private static void LoadTool(Floor floor, Calendars calendars, ToolState tool)
    {
        ref Tool state = ref floor.Tools[tool.Tool];
        state.Setup = floor.Tables.Groups[state.Group].Setups.Number(tool.Setup);
        state.Until = tool.IdleSinceSeconds;
        state.RunLeft = floor.Tables.Model.IgnoresMinimumRuns ? 0 : tool.MinimumRunLeft;
        state.SetupUntil = tool.SetupUntilSeconds ?? double.MinValue;
        foreach ((int calendar, double due) in tool.Maintenance)
        {
            calendars.Set(calendar, due);
        }

        calendars.Rebase(tool.Tool);
        state.RepairedAt = tool.Status == ToolStatus.Down ? double.MaxValue : 0;
        floor.SetDown(tool.Tool, tool.Status == ToolStatus.Down || (tool.Status == ToolStatus.Busy && tool.BackAtSeconds >= floor.Now));
        if (tool.Status == ToolStatus.Idle)
        {
            floor.MakeIdle(tool.Tool);
        }
    }

    private static int LoadLot(Floor floor, LotState lot)
    {
        int first = floor.Tables.Routes.FirstStep[lot.Product];
        int slot = floor.Add(new()
        {
            Id = floor.SlotsUsed,
            Type = lot.Type,
            Step = first + lot.Step,
            Phase = lot.IsWaiting ? LotPhase.Waiting : LotPhase.InProcess,
            Priority = lot.Priority,
            Wafers = lot.Wafers,
            Release = lot.ReleaseSeconds,
            Due = lot.DueSeconds,
            Arrival = lot.WaitingSinceSeconds,
            WaitedSeconds = lot.EarlierWaitingSeconds,

            // A decision asks only whether a window is open, not which step closes it.
            QueueTimeStep = lot.QueueTimeDeadlineSeconds is null ? Step.None : int.MaxValue,
            QueueTimeDeadline = lot.QueueTimeDeadlineSeconds ?? 0,
        });
        foreach ((int step, int tool) in lot.Dedications)
        {
            floor.Dedicate(slot, floor.Steps[first + step].DedicationSlot, tool);
        }

        if (lot is { IsWaiting: true, AllowedTools: { } allowed })
        {
            (floor.AllowedTools ??= [])[slot] = allowed;
        }

        return slot;
    }

    private static LotState DescribeLot(Floor floor, int slot)
    {
        Lot lot = floor.Lots[slot];
        int product = floor.Steps[lot.Step].Product, first = floor.Tables.Routes.FirstStep[product];
        IEnumerable<int> route = Enumerable.Range(0, lot.Dedications == 0 ? 0 : floor.Tables.Fab.Definition.Products[product].Steps.Count);
        bool isWaiting = lot.Phase == LotPhase.Waiting, isOnTool = !isWaiting && lot.LeavesTool > floor.Now;

        // A window that this job opens has no deadline until the job ends.
        bool isInWindow = lot.QueueTimeStep != Step.None && !(isOnTool && lot.OpensWindow);
        return new(product, lot.Step - first, isWaiting)
        {
            Activity = isWaiting ? LotActivity.Waiting : isOnTool ? LotActivity.Processing : LotActivity.Moving,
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
                    .Where(held => held.Tool != Tool.None),
            ],
            QueueTimeDeadlineSeconds = isInWindow ? lot.QueueTimeDeadline + (!isWaiting && lot.OpensWindow ? lot.LeavesTool : 0) : null,
        };
    }

    private static ToolState DescribeTool(Floor floor, int tool)
    {
        Tool state = floor.Tools[tool];
        ToolStatus status = state.IsIdle ? ToolStatus.Idle : state.IsOut ? ToolStatus.Down : ToolStatus.Busy;
        string? setup = floor.Tables.Groups[state.Group].Setups.Names[state.Setup];
        return new(tool, status, setup, Math.Min(state.Until, floor.Now), state.RunLeft)
        {
            BackAtSeconds = !state.IsDown ? null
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
