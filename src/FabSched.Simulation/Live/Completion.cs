using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>
/// Turns a live state into a snapshot for one seed. What the state does not say is drawn, given what it does say, so that
/// futures differ in what is unknown today as well as in what happens tomorrow.
/// </summary>
internal sealed class Completion
{
    private readonly FabTables tables;
    private readonly FloorState state;
    private readonly double now;
    private readonly ToolState[] tools;
    private readonly int[][] calendarsOfTool;
    private readonly PlannedLoad plan;

    /// <param name="tables">The fab, whose start is not after the state's time.</param>
    /// <param name="state">Times in it count from <paramref name="now"/>. A lot's index becomes its serial number.</param>
    /// <param name="now">Seconds since the fab's start.</param>
    public Completion(FabTables tables, FloorState state, double now)
    {
        (this.tables, this.state, this.now, plan) = (tables, state, now, new(tables.Fab.Definition));
        tools = [.. Enumerable.Range(0, tables.ToolCount).Select(
            tool => new ToolState(tool, ToolStatus.Idle, null, 0, 0) { IsStated = false })];
        foreach (ToolState tool in state.Tools)
        {
            tools[tool.Tool] = tool;
        }

        ILookup<int, int> byTool = Enumerable.Range(0, tables.Calendars.Length).ToLookup(index => tables.Calendars[index].Tool);
        calendarsOfTool = [.. tools.Select(tool => byTool[tool.Tool].ToArray())];
        DrawsDedications = state.Lots.All(lot => lot.Dedications.Count == 0) && state.Lots.Any(lot => OpenDedications(lot).Any());
        DrawsSetups = state.Tools.All(tool => tool.Setup is null) && tables.Groups.Any(group => group.HasSetups);
    }

    /// <summary>A state that gives any lot's dedications is taken to give them all.</summary>
    public bool DrawsDedications { get; }

    /// <summary>A state that gives any tool's setup is taken to give them all.</summary>
    public bool DrawsSetups { get; }

    /// <summary>Whether a lot can never go on: it is on hold without an end, or no tool may run it.</summary>
    public static bool IsStuck(LotState lot) =>
        lot is { Activity: LotActivity.Hold, HoldUntilSeconds: null }
            or { Activity: LotActivity.Waiting or LotActivity.Hold, AllowedTools: [] };

    /// <summary>Lots that are stuck are left out. <paramref name="engine"/> is overwritten.</summary>
    public Snapshot Draw(EventLoop engine, Dispatcher dispatcher, long seed)
    {
        Residuals draws = new(seed, tables.Model);
        Floor floor = engine.Floor;
        engine.Clear(now, state.Lots.Count, Rules.Fifo, seed);
        floor.Events.Reset(now, []);
        UsualLots? usual = state.Lots.All(lot => lot.HasDates) ? null : UsualLots.Of(tables, dispatcher);
        List<(int Slot, LotState Lot)> lots = [];
        foreach (var (id, given) in state.Lots.Index().Where(lot => !IsStuck(lot.Item)))
        {
            LotState lot = given.HasDates ? given : usual!.Draw(given, draws);
            lots.Add((floor.Add(NewLot(id, lot)), lot));
        }

        double[] busyUntil = new JobsUnderWay(engine, tools, draws).Place(lots);
        foreach ((int slot, LotState lot) in lots)
        {
            Dedicate(floor, slot, lot, draws);
            if (floor.Lots[slot].Phase == LotPhase.Waiting)
            {
                engine.Queues.Add(slot);
            }
        }

        floor.Events.Reset(now, []);
        new OutagesUnderWay(engine, plan, draws).Place(tools, calendarsOfTool, busyUntil);
        PlaceTools(floor, busyUntil, draws);
        foreach ((int slot, LotState lot) in lots.Where(lot => floor.Lots[lot.Slot].Phase == LotPhase.InProcess))
        {
            floor.Events.Add(Event.At(floor.Lots[slot].Arrival, EventKind.LotArrives, slot));
            if (lot.Activity != LotActivity.Hold)
            {
                engine.Reservations.Notice(slot);
            }
        }

        PlaceOrders(engine, draws);
        return new(tables.Fab, tables.Model, EngineState.Of(engine), [.. tables.LotTypes.Select(_ => 1.0)]);
    }

    private Lot NewLot(int id, LotState lot)
    {
        int step = tables.Routes.FirstStep[lot.Product] + lot.Step;
        int closing = lot.QueueTimeDeadlineSeconds is null ? Step.None : ClosingStep(step);
        return new()
        {
            Id = id,
            Type = lot.Type,
            Step = step,
            Furthest = step,
            Phase = LotPhase.Waiting,
            Priority = lot.Priority,
            Wafers = lot.Wafers,
            Release = now + lot.ReleaseSeconds,
            Due = now + lot.DueSeconds,
            Arrival = now + lot.WaitingSinceSeconds,
            WaitedSeconds = lot.EarlierWaitingSeconds,
            QueueTimeStep = closing,
            QueueTimeDeadline = now + lot.QueueTimeDeadlineSeconds ?? 0,
        };
    }

    /// <summary>The step that closes the window which a lot at this step is in; this one, if the route has no such window.</summary>
    private int ClosingStep(int step)
    {
        Slab<Step> steps = tables.Routes.Steps;
        for (int earlier = step - 1; earlier >= tables.Routes.FirstStep[steps[step].Product]; earlier--)
        {
            if (steps[earlier].QueueTimeStep != Step.None)
            {
                return Math.Max(step, steps[earlier].QueueTimeStep);
            }
        }

        return step;
    }

    /// <summary>The steps ahead of a lot that it has been dedicated for, with the chance that the dedicating step was performed.</summary>
    private IEnumerable<(int Step, double Chance)> OpenDedications(LotState lot)
    {
        bool hasStarted = lot.Activity is LotActivity.Processing or LotActivity.Moving;
        int next = lot.Step + (hasStarted ? 1 : 0);
        return tables.Fab.Definition.Products[lot.Product].Steps.Take(lot.Activity == LotActivity.Moving ? next : lot.Step)
            .Where(step => step.DedicatesStep >= next).Select(step => (step.DedicatesStep!.Value, step.Chance));
    }

    private void Dedicate(Floor floor, int slot, LotState lot, Residuals draws)
    {
        int first = tables.Routes.FirstStep[lot.Product];
        foreach ((int step, double chance) in DrawsDedications ? OpenDedications(lot) : [])
        {
            Group group = tables.Groups[floor.Steps[first + step].Group];
            int[]? allowed = step == lot.Step ? lot.AllowedTools : null;
            int tool = allowed is null ? group.FirstTool + draws.Next(group.Tools) : allowed[draws.Next(allowed.Length)];
            floor.Dedicate(slot, floor.Steps[first + step].DedicationSlot, draws.Uniform() < chance ? tool : Tool.None);
        }

        foreach ((int step, int tool) in lot.Dedications)
        {
            floor.Dedicate(slot, floor.Steps[first + step].DedicationSlot, tool);
        }
    }

    /// <summary>Tools become idle in the order in which they did, since the longest idle is taken first.</summary>
    private void PlaceTools(Floor floor, double[] busyUntil, Residuals draws)
    {
        foreach (ToolState tool in tools.OrderBy(tool => tool.IdleSinceSeconds))
        {
            ref Tool placed = ref floor.Tools[tool.Tool];
            SetupTable setups = tables.Groups[placed.Group].Setups;
            placed.Setup = tool.Setup is not null ? setups.Number(tool.Setup)
                : DrawsSetups && placed.Setup == 0 && setups.Names.Length > 1 ? 1 + draws.Next(setups.Names.Length - 1)
                : placed.Setup;
            placed.RunLeft = tables.Model.IgnoresMinimumRuns ? 0 : tool.MinimumRunLeft;
            placed.Until = busyUntil[tool.Tool] > now ? busyUntil[tool.Tool] : now + tool.IdleSinceSeconds;
            (placed.EarlySeconds, placed.SetupUntil) = (0, now + tool.SetupUntilSeconds ?? 0);
            if (placed.SetupUntil > now && placed.RunLeft > 0)
            {
                floor.Events.Add(Event.At(placed.SetupUntil, EventKind.MinimumRunLapses, tool.Tool));
            }

            if (placed.Until > now)
            {
                floor.Events.Add(Event.At(placed.Until, EventKind.ToolFrees, tool.Tool));
                continue;
            }

            floor.MakeIdle(tool.Tool);
            if (placed.IsHeld(now))
            {
                floor.Events.Add(Event.At(placed.Until + SetupRun.PatienceSeconds, EventKind.MinimumRunLapses, tool.Tool));
            }
        }
    }

    /// <summary>An order with a constant interval keeps its beat. One with a random interval is met at a random moment.</summary>
    private void PlaceOrders(EventLoop engine, Residuals draws)
    {
        const double ToleranceSeconds = 0.5;
        Array.Clear(engine.Releases.Occurrences);
        engine.Releases.NextLotId = state.Lots.Count;
        foreach (var (index, order) in tables.Orders.Index())
        {
            double behind = now - ToleranceSeconds - order.StartSeconds;
            if (behind <= 0)
            {
                // Each order opens the next.
                engine.Floor.Events.Add(Event.At(Math.Max(now, order.StartSeconds), EventKind.Release, index));
                break;
            }

            double interval = order.Interval.MeanSeconds;
            int done = engine.Releases.Occurrences[index] =
                order.Releases == 1 ? 1 : (int)Math.Min(order.Releases, Math.Ceiling(behind / interval));
            if (done < order.Releases)
            {
                double next =
                    order.Interval == new Duration(interval) ? order.StartSeconds + done * interval : now + draws.LeftOf(order.Interval);
                engine.Floor.Events.Add(Event.At(Math.Max(now, next), EventKind.Release, index));
            }
        }
    }
}
