using FabSched.Learning;
using FabSched.Serving.Onnx;
using FabSched.Simulation;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>Loads a state into an engine, lets its allocator make one decision, and writes that down. One request at a time.</summary>
internal sealed class DispatchDesk
{
    private readonly EventLoop engine;
    private readonly ExplainingScorer scorer;
    private readonly Dispatcher dispatcher;

    public DispatchDesk(FabTables tables, Policy policy, OnnxScorer runtime)
    {
        engine = new(tables);
        engine.Allocator.TakesShortcuts = false;
        scorer = new(engine.Floor, engine.Queues, policy, runtime);
        dispatcher = new ScoredBy(scorer);
    }

    private Floor Floor => engine.Floor;

    /// <summary>The state's lots and tools are the request's, in its order, so a lot's slot is its index there.</summary>
    public DispatchAnswer Decide(DispatchRequest request, FloorState state)
    {
        state.Load(engine, dispatcher);
        Hold?[] holds = [.. state.Lots.Select((lot, slot) => lot.IsWaiting ? Placement.HoldOn(Floor, slot) : (Hold?)null)];
        Dictionary<int, string> toolIds = state.Tools.Zip(request.Tools).ToDictionary(tool => tool.First.Tool, tool => tool.Second.Id);
        (Candidate[] order, Tier[] tiers, List<JobStart> starts) = ([], [], []);
        JobStart?[] startOf = new JobStart?[holds.Length];

        engine.Allocator.Deciding = legal => tiers = Placement.TiersOf(Floor, order = Placement.Order(Floor, legal));
        engine.Jobs.Starting = (lots, tool) =>
        {
            int[] slots = [.. lots];
            starts.Add(new(toolIds[tool], GroupOf(slots[0]), [.. slots.Select(slot => request.Lots[slot].Id)], SetupOf(slots[0])));
            Array.ForEach(slots, slot => (startOf[slot], holds[slot]) = (starts[^1], null));
        };
        engine.Allocator.Decide();

        Array.ForEach(order, lot => holds[lot.Lot] = null);
        return new(
            starts,
            [.. order.Zip(tiers, (lot, tier) => Rank(lot, request.Lots[lot.Lot].Id, tier, startOf[lot.Lot]))],
            [.. Held(request, holds)]);
    }

    private IEnumerable<HeldLot> Held(DispatchRequest request, Hold?[] holds) => holds
        .Select((hold, lot) => hold is { } reason ? new HeldLot(request.Lots[lot].Id, GroupOf(lot), reason) : null)
        .OfType<HeldLot>();

    private RankedLot Rank(in Candidate lot, string id, Tier tier, JobStart? start) => new()
    {
        Lot = id,
        Group = GroupOf(lot.Lot),
        Tool = start?.Tool,
        Batch = Floor.Steps[lot.Step].Batches ? start?.Lots : null,
        Tier = tier,
        Priority = Floor.Lots[lot.Lot].Priority,
        SetupSeconds = lot.LeastSetupSeconds,
        Score = (float)lot.Score,
        Reasons = scorer.ReasonsFor(lot.Lot),
    };

    private string GroupOf(int lot) => Floor.Tables.Fab.Definition.ToolGroups[Floor.Steps[Floor.Lots[lot].Step].Group].Name;

    private string? SetupOf(int lot)
    {
        int step = Floor.Lots[lot].Step;
        return Floor.Tables.Fab.Definition.Products[Floor.Steps[step].Product].Steps[Floor.Tables.Routes.Position(step)].Setup;
    }

    private sealed class ScoredBy(Scorer scorer) : Dispatcher("policy")
    {
        internal override bool IsPolicy => true;

        internal override Scorer CreateScorer(Floor floor, Queues queues, Scorer? previous) => scorer;
    }
}
