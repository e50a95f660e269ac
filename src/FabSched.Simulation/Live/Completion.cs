using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>
/// Turns a live state into a snapshot for one seed. Whatever the state leaves out is drawn at random, consistent with what it says. So
/// futures differ in the unknown parts of the present too.
/// </summary>
internal sealed class Completion
{
    private readonly FabTables tables;
    private readonly FloorState state;
    private readonly double now;
    private readonly GivenNames? names;
    private readonly ToolState[] tools;
    private readonly int[][] calendarsOfTool;
    private readonly PlannedLoad plan;
    private readonly ToolRecipes[] recipes;

    /// <param name="tables">The fab, whose start is not after the state's time.</param>
    /// <param name="state">Times in it count from <paramref name="now"/>. A lot's index becomes its serial number.</param>
    /// <param name="now">Seconds since the fab's start.</param>
    /// <param name="names">What the state calls its lots and tools.</param>
    public Completion(FabTables tables, FloorState state, double now, GivenNames? names = null)
    {
        (this.tables, this.state, this.now, this.names, plan) = (tables, state, now, names, new(tables.Fab.Definition));
        tools = [.. Enumerable.Range(0, tables.ToolCount).Select(
            tool => new ToolState(tool, ToolStatus.Idle, null, 0, 0) { IsStated = false })];
        foreach (ToolState tool in state.Tools)
        {
            tools[tool.Tool] = tool;
        }

        ILookup<int, int> byTool = Enumerable.Range(0, tables.Calendars.Length).ToLookup(index => tables.Calendars[index].Tool);
        calendarsOfTool = [.. tools.Select(tool => byTool[tool.Tool].ToArray())];
        recipes = [.. tools.Where(tool => tool.Recipes is not null).Select(tool => new ToolRecipes(tool.Tool, tool.Recipes!))];
        DrawsDedications = state.Lots.All(lot => lot.Dedications.Count == 0) && state.Lots.Any(lot => OpenDedications(lot).Any());
        DrawsSetups = state.Tools.All(tool => tool.Setup is null) && tables.Groups.Any(group => group.HasSetups);
    }

    /// <summary>A state that gives any lot's dedications is taken to give them all.</summary>
    public bool DrawsDedications { get; }

    /// <summary>A state that gives any tool's setup is taken to give them all.</summary>
    public bool DrawsSetups { get; }

    /// <summary>Whether a lot can never go on: it is on hold without an end, or no tool may run it.</summary>
    public static bool IsStuck(LotState lot) =>
        lot.IsHeldForEver || lot is { Activity: LotActivity.Waiting or LotActivity.Hold, AllowedTools: [] };

    /// <summary>
    /// A lot that is stuck stays on hold for ever. <paramref name="engine"/> is overwritten. With <paramref name="takesMeans"/>, what is
    /// left of each time is its mean, and no dedication is made up.
    /// </summary>
    public Snapshot Draw(EventLoop engine, Dispatcher dispatcher, long seed, bool takesMeans = false)
    {
        Residuals draws = new(seed, tables.Model, takesMeans);
        Floor floor = engine.Floor;
        UsualLots? usual = state.Lots.All(lot => lot.HasDates) ? null : UsualLots.Of(tables, dispatcher);
        LotState[] all = [.. state.Lots.Select(lot => Settled(lot.HasDates || IsStuck(lot) ? lot : usual!.Draw(lot, draws)))];
        (new FloorState(0, all, []).ToStart(tables, now, names) with { Recipes = recipes }).Load(engine, Rules.Fifo, seed);
        floor.Draws = new(seed, tables, takesMeans);
        List<(int Slot, LotState Lot)> lots = [.. all.Index().Where(lot => !IsStuck(lot.Item))];
        double[] busyUntil = new JobsUnderWay(engine, tools, state.Reticles, draws).Place(lots);

        // A lot's queue depends on its dedication.
        List<int> waiting = [.. lots.Where(lot => lot.Lot.IsWaiting).Select(lot => lot.Slot)];
        waiting.ForEach(engine.Queues.Remove);
        lots.ForEach(lot => Dedicate(floor, lot.Slot, lot.Lot, draws));
        waiting.ForEach(engine.Queues.Add);

        floor.Events.Reset(now, []);
        new OutagesUnderWay(engine, plan, draws).Place(tools, calendarsOfTool, busyUntil);
        PlaceTools(floor, busyUntil, draws);
        PlaceReticles(floor, busyUntil);
        foreach ((int slot, LotState lot) in lots.Where(lot => !lot.Lot.IsWaiting))
        {
            if (lot is { Activity: LotActivity.Hold, HoldUntilSeconds: null })
            {
                floor.Lots[slot].Arrival = now + draws.LeftOf(lot.HoldTime!.Value, age: -lot.HoldSinceSeconds!.Value);
            }

            floor.Events.Add(Event.At(floor.Lots[slot].Arrival, EventKind.LotArrives, slot));
            if (lot.Activity != LotActivity.Hold)
            {
                engine.Reservations.Notice(slot);
            }
        }

        for (int group = 0; group < tables.Groups.Length; group++)
        {
            floor.Events.Add(Event.At(now, EventKind.Decide, group));
        }

        PlaceOrders(engine, draws);
        return new(tables.Fab, tables.Model, StartState.Of(engine), [.. tables.LotTypes.Select(_ => 1.0)]);
    }

    private static LotState Settled(LotState lot) =>
        IsStuck(lot) ? lot with { Activity = LotActivity.Hold, IsWaiting = false, HoldUntilSeconds = null, HoldTime = null }
        : lot is { Activity: LotActivity.Hold, HoldUntilSeconds: <= 0 } ? lot with { Activity = LotActivity.Waiting, IsWaiting = true }
        : lot;

    /// <summary>
    /// The steps ahead at which a lot already has a dedicated tool, each with the chance that the dedicating step was performed.
    /// </summary>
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
        foreach ((int step, double chance) in DrawsDedications && !floor.Draws.TakesMeans ? OpenDedications(lot) : [])
        {
            Group group = tables.Groups[floor.Steps[first + step].Group];
            int[] allowed = (step == lot.Step ? lot.AllowedTools : null) ?? [.. Enumerable.Range(group.FirstTool, group.Tools)];
            allowed = Array.FindAll(allowed, tool => floor.Eligibility.IsQualified(first + step, tool));
            int tool = allowed is [] ? Tool.None : allowed[draws.Next(allowed.Length)];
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
            if (placed.KeepsSetup(now))
            {
                floor.Events.Add(Event.At(placed.Until + SetupRun.PatienceSeconds, EventKind.MinimumRunLapses, tool.Tool));
            }
        }
    }

    /// <summary>
    /// Places the reticles, once the jobs' end times are known. A listed copy that no lot uses stays on its tool until that is free.
    /// </summary>
    private void PlaceReticles(Floor floor, double[] busyUntil)
    {
        floor.Reticles.Clear();
        ReticleUse[] ofJobs =
        [
            .. floor.LotsInFab().Where(lot => lot.Phase == LotPhase.InProcess && tables.Reticles.OfStep[lot.Step] != Step.None)
                .Select(lot => new ReticleUse(tables.Reticles.OfStep[lot.Step], lot.Tool, lot.LeavesTool)),
        ];
        IEnumerable<ReticleUse> listed = state.Reticles
            .Where(copy => copy.BackAtSeconds is not null || !ofJobs.Any(use => (use.Reticle, use.Tool) == (copy.Reticle, copy.Tool)))
            .Select(copy => new ReticleUse(
                copy.Reticle, copy.Tool ?? Tool.None, now + copy.BackAtSeconds ?? (copy.Tool is { } tool ? busyUntil[tool] : 0)));
        foreach (ReticleUse use in ofJobs.Concat(listed).Where(use => use.Until > now))
        {
            floor.Reticles.Take(use, now);
        }
    }

    /// <summary>
    /// Schedules each order's next release. A constant interval keeps its schedule. For a random interval, we assume that the state was
    /// taken at a random point within it.
    /// </summary>
    private void PlaceOrders(EventLoop engine, Residuals draws)
    {
        const double ToleranceSeconds = 0.5;
        Array.Clear(engine.Releases.Occurrences);
        foreach (var (index, order) in tables.Orders.Index())
        {
            double behind = now - ToleranceSeconds - order.StartSeconds;
            if (behind <= 0)
            {
                // This order has not started yet. It will schedule the next order itself.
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
