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
internal sealed class DispatchDesk : Observer
{
    private readonly EventLoop engine;
    private readonly ExplainingScorer? scorer;
    private readonly Dispatcher dispatcher;
    private readonly Wording wording;
    private readonly List<JobStart> starts = [];
    private readonly Dictionary<int, JobStart> startOf = [];
    private Candidate[] order = [];
    private RankedLot[] ranked = [];
    private WaitWatch waits = null!;
    private MaintenanceRound round = null!;

    /// <param name="tables">The fab under the request's model.</param>
    /// <param name="chosen">A rule, or a policy.</param>
    /// <param name="served">For a policy: itself, and the runtime that scores for it.</param>
    public DispatchDesk(FabTables tables, Dispatcher chosen, (Policy Policy, OnnxScorer Runtime)? served)
    {
        engine = new(tables);
        (engine.Allocator.TakesShortcuts, Floor.Observer) = (false, this);
        scorer = served is var (policy, runtime) ? new(engine.Floor, engine.Queues, policy, runtime) : null;
        dispatcher = scorer is null ? chosen : new Rescored(chosen, (_, _) => scorer);
        wording = new(engine.Floor, engine.Queues, chosen, scorer);
    }

    private Floor Floor => engine.Floor;

    public DispatchAnswer Decide(CheckedState request, DateTime time)
    {
        GivenNames names = new([.. request.Lots.Select(lot => lot.Id)], request.ToolIds);
        request.Floor.ToStart(Floor.Tables, now: 0, names).Load(engine, dispatcher, seed: 0);
        (order, ranked, waits, round) = ([], [], new(Floor), new(engine, request.Floor.Tools));
        starts.Clear();
        startOf.Clear();
        List<MaintenanceStart> maintenance = round.Run();
        Obstacle?[] obstacles = [.. Enumerable.Range(0, request.Lots.Count).Select(lot => Placement.ObstacleOf(Floor, lot))];
        foreach (Lot lot in Floor.LotsInFab().Where(lot => lot.Phase == LotPhase.Waiting))
        {
            engine.Allocator.Review(Floor.Steps[lot.Step].Group);
        }

        engine.Allocator.Decide();
        Array.ForEach(order, lot => obstacles[lot.Lot] = null);
        IEnumerable<RankedLot> placed = order.Zip(ranked, (lot, rank) => startOf.TryGetValue(lot.Lot, out JobStart? start)
            ? rank with { Tool = start.Tool, Batch = Floor.Steps[lot.Step].Batches ? start.Lots : null }
            : rank);
        IEnumerable<BlockedLot> blocked = obstacles.Index().Where(lot => lot.Item is not null)
            .Select(lot => new BlockedLot(NameOf(lot.Index), GroupOf(lot.Index), lot.Item!.Value));
        return new([.. starts], [.. placed], [.. blocked])
        {
            Idle = [.. waits.IdleTools()],
            Maintenance = maintenance,
            AskAgainAt = SecondsToNextQuestion(request.Floor) is { } seconds && seconds < (DateTime.MaxValue - time).TotalSeconds - 1
                ? time.AddSeconds(Math.Ceiling(seconds))
                : null,
        };
    }

    public override void OnDecision(ReadOnlySpan<Candidate> legal)
    {
        order = Placement.Order(Floor, legal);
        ranked = [.. Placement.Rivals(Floor, order).Select((rival, place) => Rank(place, rival))];
    }

    public override void OnJobStart(ReadOnlySpan<int> lots, int tool)
    {
        int[] slots = [.. lots];
        starts.Add(new(Floor.ToolName(tool), GroupOf(slots[0]), [.. slots.Select(NameOf)], SetupOf(slots[0])));
        Array.ForEach(slots, slot => startOf[slot] = starts[^1]);
    }

    public override void OnWait(int lot, int tool, ReadOnlySpan<float> features) => waits.Note(lot, tool, features);

    public override void OnMaintenanceChoice(int tool, OpenWindow window, ReadOnlySpan<float> features) => round.Note(tool, window);

    /// <summary>What time alone may change: a wait, an open window, a minimum run that lapses, a setup or a hold that ends.</summary>
    private double? SecondsToNextQuestion(FloorState state)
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

    private RankedLot Rank(int place, int rival)
    {
        Candidate lot = order[place];
        bool isMadeToWait = lot.Tier >= Tiers.Blocked;
        Tier tier = isMadeToWait ? Tier.Wait
            : rival == place ? Tier.Alone
            : Placement.Separating(Floor, engine.Queues, order[Math.Min(place, rival)], order[Math.Max(place, rival)]);
        return new RankedLot
        {
            Lot = NameOf(lot.Lot),
            Group = GroupOf(lot.Lot),
            Tier = tier,
            Priority = Floor.Lots[lot.Lot].Priority,
            SetupSeconds = lot.LeastSetupSeconds,
            Score = (float)Math.Clamp(lot.Score, float.MinValue, float.MaxValue),
            Reasons = scorer?.ReasonsFor(lot.Lot) ?? [],
            Why = isMadeToWait ? waits.Why(lot.Lot)
                : rival == place ? Wording.Alone
                : wording.Why(lot, order[rival], NameOf(order[rival].Lot), place < rival, tier),
        };
    }

    private string NameOf(int lot) => Floor.NameOf(Floor.Lots[lot]);

    private string GroupOf(int lot) => Floor.Tables.Fab.Definition.ToolGroups[Floor.Steps[Floor.Lots[lot].Step].Group].Name;

    private string? SetupOf(int lot)
    {
        int step = Floor.Lots[lot].Step;
        return Floor.Tables.Fab.Definition.Products[Floor.Steps[step].Product].Steps[Floor.Tables.Routes.Position(step)].Setup;
    }
}
