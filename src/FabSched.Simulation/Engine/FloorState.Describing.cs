using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Engine;

// Describes a simulated fab as an MES would see it.
internal sealed partial record FloorState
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
            [.. tools.Select(tool => DescribeTool(floor, tool) with { Maintenance = [.. maintenance[tool]] })])
        {
            Reticles =
            [
                .. floor.Reticles.InUse(floor.Now).Where(use => use.Tool == Tool.None && use.Until > floor.Now)
                    .Select(use => new ReticleState(use.Reticle, null, use.Until)),
            ],
        };
    }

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
            HoldSinceSeconds = lot is { Phase: LotPhase.OnHold, Arrival: < Lot.Never, IsOutOfSight: true } ? lot.Started : null,
            HoldTime = lot.Phase == LotPhase.OnHold ? floor.Tables.Routes.HoldTimeAt(lot.Step) : null,
            AllowedTools = floor.Eligibility.AllowedTools(slot),
            Type = lot.Type,
            Tool = isOnTool ? lot.Tool : null,
            StartedSeconds = isOnTool ? lot.Started : null,
            Priority = lot.Priority,
            Wafers = lot.Wafers - (isOnTool || lot.IsScrapped ? 0 : lot.LostWafers),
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
            Recipes = Array.Find(floor.Eligibility.Today, own => own.Tool == tool)?.Recipes,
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
