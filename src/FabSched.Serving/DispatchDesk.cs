using FabSched.Learning;
using FabSched.Serving.Onnx;
using FabSched.Simulation;
using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>Loads a state into an engine, lets its allocator make one decision, and writes that down. One request at a time.</summary>
internal sealed class DispatchDesk
{
    private readonly EventLoop engine;
    private readonly ExplainingScorer? scorer;
    private readonly Dispatcher dispatcher;
    private readonly Wording wording;

    /// <param name="tables">The fab under the request's model.</param>
    /// <param name="chosen">A rule, or a policy.</param>
    /// <param name="served">For a policy: itself, and the runtime that scores for it.</param>
    public DispatchDesk(FabTables tables, Dispatcher chosen, (Policy Policy, OnnxScorer Runtime)? served)
    {
        engine = new(tables);
        engine.Allocator.TakesShortcuts = false;
        scorer = served is var (policy, runtime) ? new(engine.Floor, engine.Queues, policy, runtime) : null;
        dispatcher = scorer is null ? chosen : new Rescored(chosen, (_, _) => scorer);
        wording = new(engine.Floor, engine.Queues, chosen, scorer);
    }

    private Floor Floor => engine.Floor;

    public DispatchAnswer Decide(CheckedState request, DateTime time)
    {
        // A lot on hold is neither here nor coming, so the engine does not hear of it. The others' slots follow their order.
        int[] listed = [.. Enumerable.Range(0, request.Lots.Count).Where(lot => request.Floor.Lots[lot].Activity != LotActivity.Hold)];
        string[] ids = [.. listed.Select(lot => request.Lots[lot].Id)];
        (request.Floor with { Lots = [.. listed.Select(lot => request.Floor.Lots[lot])] }).Load(engine, dispatcher);
        MaintenanceRound round = new(engine, request.Floor.Tools, request.ToolIds);
        List<MaintenanceStart> maintenance = round.Run();
        WaitWatch waits = new(engine, ids);
        Hold?[] holds = [.. request.Floor.Lots.Select(lot => lot.Activity == LotActivity.Hold ? Hold.OnHold : (Hold?)null)];
        foreach (var (slot, lot) in listed.Index().Where(lot => request.Floor.Lots[lot.Item].IsWaiting))
        {
            holds[lot] = Placement.HoldOn(Floor, slot);
        }

        (Candidate[] order, RankedLot[] ranked, List<JobStart> starts) = ([], [], []);
        JobStart?[] startOf = new JobStart?[ids.Length];
        engine.Allocator.Deciding = legal =>
        {
            order = Placement.Order(Floor, legal);
            ranked = [.. Placement.Rivals(Floor, order).Select((rival, place) => Rank(order, place, rival, ids, waits))];
        };
        engine.Jobs.Starting = (lots, tool) =>
        {
            int[] slots = [.. lots];
            starts.Add(new(request.ToolIds[tool]!, GroupOf(slots[0]), [.. slots.Select(slot => ids[slot])], SetupOf(slots[0])));
            Array.ForEach(slots, slot => (startOf[slot], holds[listed[slot]]) = (starts[^1], null));
        };
        engine.Allocator.Decide();

        Array.ForEach(order, lot => holds[listed[lot.Lot]] = null);
        IEnumerable<RankedLot> placed = order.Zip(ranked, (lot, rank) => startOf[lot.Lot] is { } start
            ? rank with { Tool = start.Tool, Batch = Floor.Steps[lot.Step].Batches ? start.Lots : null }
            : rank);
        return new(starts, [.. placed], [.. Held(request, holds)])
        {
            Idle = [.. waits.IdleTools(request.ToolIds)],
            Maintenance = maintenance,
            AskAgainAt = SecondsToNextQuestion(request.Floor, round) is { } seconds && seconds < (DateTime.MaxValue - time).TotalSeconds - 1
                ? time.AddSeconds(Math.Ceiling(seconds))
                : null,
        };
    }

    /// <summary>What time alone may change: a wait, an open window, a minimum run that lapses, a setup or a hold that ends.</summary>
    private double? SecondsToNextQuestion(FloorState state, MaintenanceRound round)
    {
        bool HasQueue(int tool) => engine.Queues.OfGroup(Floor.Tools[tool].Group).Count + engine.Queues.OfTool(tool).Count > 0;
        IEnumerable<double?> times =
        [
            Floor.Groups.Any(group => group.IsWaiting) ? Waits.ReviewSeconds : null,
            .. round.SecondsToOpenings().Select(seconds => seconds > 0 ? seconds : Waits.ReviewSeconds),
            .. state.Tools.Where(tool => Floor.Tools[tool.Tool] is { IsIdle: true, RunLeft: > 0 } && HasQueue(tool.Tool))
                .Select(tool => tool.IdleSinceSeconds + SetupRun.PatienceSeconds),
            .. state.Tools.Where(tool => Floor.Groups[Floor.Tools[tool.Tool].Group].IsWaiting).Select(tool => tool.SetupUntilSeconds),
            .. state.Lots.Select(lot => lot.HoldUntilSeconds),
        ];
        return times.Where(seconds => seconds > 0).Min();
    }

    private IEnumerable<HeldLot> Held(CheckedState request, Hold?[] holds) =>
        from entry in holds.Index()
        where entry.Item is not null
        let lot = request.Floor.Lots[entry.Index]
        let fab = Floor.Tables.Fab.Definition
        let tools = fab.ToolGroups[fab.Products[lot.Product].Steps[lot.Step].ToolGroup]
        select new HeldLot(request.Lots[entry.Index].Id, tools.Name, entry.Item!.Value);

    private RankedLot Rank(Candidate[] order, int place, int rival, string[] ids, WaitWatch waits)
    {
        Candidate lot = order[place];
        bool isMadeToWait = lot.Tier >= Tiers.Blocked;
        Tier tier = isMadeToWait ? Tier.Wait
            : rival == place ? Tier.Alone
            : Placement.Separating(Floor, engine.Queues, order[Math.Min(place, rival)], order[Math.Max(place, rival)]);
        return new RankedLot
        {
            Lot = ids[lot.Lot],
            Group = GroupOf(lot.Lot),
            Tier = tier,
            Priority = Floor.Lots[lot.Lot].Priority,
            SetupSeconds = lot.LeastSetupSeconds,
            Score = (float)Math.Clamp(lot.Score, float.MinValue, float.MaxValue),
            Reasons = scorer?.ReasonsFor(lot.Lot) ?? [],
            Why = isMadeToWait ? waits.Why(lot.Lot)
                : rival == place ? Wording.Alone
                : wording.Why(lot, order[rival], ids[order[rival].Lot], place < rival, tier),
        };
    }

    private string GroupOf(int lot) => Floor.Tables.Fab.Definition.ToolGroups[Floor.Steps[Floor.Lots[lot].Step].Group].Name;

    private string? SetupOf(int lot)
    {
        int step = Floor.Lots[lot].Step;
        return Floor.Tables.Fab.Definition.Products[Floor.Steps[step].Product].Steps[Floor.Tables.Routes.Position(step)].Setup;
    }
}
