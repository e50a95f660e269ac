using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Serving.Reasons;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Live;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>Answers one dispatch request at a time. It loads the state into an engine, and records one decision of its allocator.</summary>
internal sealed class DispatchDesk : Observer
{
    private readonly EventLoop engine;
    private readonly ExplainingScorer? scorer;
    private readonly Dispatcher dispatcher;
    private readonly Dispatcher chosen;
    private readonly FeatureReader? reader;
    private readonly ToolWords? toolWords;
    private readonly List<(int Leader, int[] Lots, int Tool, string? WhyThisTool)> jobs = [];
    private IReadOnlyList<LiveLot> given = [];
    private string? whyThisTool;
    private Scene? scene;
    private int[] listing = [];
    private BlockedLot[]? blocked;
    private OpeningHours hours = null!;
    private Obstacles obstacles = null!;
    private Choices choices = null!;
    private WaitWatch waits = null!;
    private MaintenanceRound round = null!;

    /// <param name="tables">The fab under the request's model.</param>
    /// <param name="chosen">A rule, or a policy.</param>
    /// <param name="served">For a policy: itself, and the runtime that scores for it.</param>
    public DispatchDesk(FabTables tables, Dispatcher chosen, (Policy Policy, PolicyRuntime Runtime)? served)
    {
        engine = new(tables);
        (engine.Allocator.TakesShortcuts, Floor.Observer) = (false, this);
        scorer = served is var (policy, runtime) ? new(engine.Floor, engine.Queues, policy, runtime) : null;
        dispatcher = scorer is null ? chosen : new Rescored(chosen, (_, _) => scorer);
        toolWords = chosen.Judges[Decision.Place] is { } judge ? new(engine, judge) : null;
        (this.chosen, reader) = (chosen, ScoreWords.ReadsFeatures(chosen) ? new(Floor, engine.Queues) : null);
    }

    private Floor Floor => engine.Floor;

    /// <param name="request">The state.</param>
    /// <param name="zone">That of the closed hours.</param>
    public DispatchAnswer Decide(CheckedState request, Zone zone)
    {
        DateTime time = request.Time;
        GivenNames names = new([.. request.Lots.Select(lot => lot.Id)], request.ToolIds);
        request.Floor.ToStart(Floor.Tables, now: 0, names).Load(engine, dispatcher, seed: 0);
        (scene, blocked, waits, round) = (null, null, new(Floor, engine.Queues), new(engine, request.Floor.Tools));
        (listing, hours) = (request.Listing, new(Floor, time, zone));
        hours.CloseTools();
        obstacles = new(Floor, engine.Queues, hours);
        choices = new(Floor, engine.Queues, obstacles, waits);
        given = request.Lots;
        jobs.Clear();
        List<MaintenanceStart> maintenance = round.Run();
        foreach (Lot lot in Floor.LotsInFab().Where(lot => lot.Phase == LotPhase.Waiting))
        {
            engine.Allocator.Review(Floor.Steps[lot.Step].Group);
        }

        engine.Allocator.Decide();
        OrderedDictionary<int, RankedLot> order = scene is null ? [] : Rank(scene);
        IEnumerable<JobStart> starts =
            jobs.Select(job => Describe(job.Lots, job.Tool) with { Why = order[job.Leader].Why, WhyThisTool = job.WhyThisTool });
        return new([.. starts], [.. order.Values], blocked ?? Blocked())
        {
            Idle = [.. waits.IdleTools()],
            Maintenance = maintenance,
            AskAgainAt = SecondsToNextQuestion(request.Floor) is { } seconds && seconds < (DateTime.MaxValue - time).TotalSeconds - 1
                ? time.AddSeconds(Math.Ceiling(seconds))
                : null,
        };
    }

    /// <summary>See <see cref="NextUp"/>. Call it right after <see cref="Decide"/>, with the same request.</summary>
    public List<ToolQueue> ListNextUp(CheckedState request, int mostJobs)
    {
        return new NextUp(engine, Reload, Describe).List(mostJobs, request.Floor);

        void Reload(StartState state)
        {
            state.Load(engine, dispatcher, seed: 0);
            hours.CloseTools();
        }
    }

    public override void OnDecision(ReadOnlySpan<Candidate> legal)
    {
        scene = new(Floor, engine.Queues, reader, legal) { Given = given };
        blocked = Blocked();
    }

    public override void OnChoice(ReadOnlySpan<Candidate> lots, in Candidate first)
    {
        choices.Note(lots, first);
        whyThisTool = first.Tier < Tiers.Blocked ? toolWords?.Why(first) : null;
    }

    public override void OnJobStart(ReadOnlySpan<int> lots, int tool) =>
        jobs.Add((choices.Start([.. lots]), [.. lots], tool, whyThisTool));

    public override void OnWait(int lot, int tool, ReadOnlySpan<float> features) => waits.Note(lot, tool, features);

    public override void OnGate(int lot, int tool, ReadOnlySpan<float> features) => waits.NoteGate(lot, tool, features);

    public override void OnMaintenanceChoice(int tool, OpenWindow window, ReadOnlySpan<float> features) => round.Note(tool, window);

    /// <summary>
    /// The seconds until the answer could change by time alone: a wait, a window, a minimum run, a setup, a hold, closed hours or a
    /// reticle.
    /// </summary>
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
            .. state.Tools.Where(tool => Floor.Tools[tool.Tool] is { IsIdle: true, IsClosed: true } && HasQueue(tool.Tool))
                .Select(tool => hours.SecondsToOpening(tool.Tool)),
            .. state.Reticles.Where(copy => Floor.Tables.Reticles.Steps[copy.Reticle].Any(step => engine.Queues.WaitingLots[step] > 0))
                .Select(copy => copy.BackAtSeconds),
        ];
        return times.Where(seconds => seconds > 0).Min();
    }

    /// <summary>In the order of the request. Call it before any lot starts.</summary>
    private BlockedLot[] Blocked() =>
    [
        .. from lot in listing
           where Floor.Lots[lot].Phase is LotPhase.Waiting or LotPhase.OnHold && scene?.Lots.ContainsKey(lot) != true
           let obstacle = obstacles.BeforeStarts(lot)
           select new BlockedLot(NameOf(lot), GroupOf(lot), obstacle.Reason, obstacle.Why),
    ];

    /// <summary>The legal lots by slot, first to last.</summary>
    private OrderedDictionary<int, RankedLot> Rank(Scene seen)
    {
        Contest contest = new(seen, engine.Queues, new(seen, chosen, scorer is null ? null : scorer.Gains));
        var jobOf = jobs.SelectMany(job => job.Lots.Select(lot => (lot, job))).ToDictionary();
        OrderedDictionary<int, RankedLot> order = [];
        foreach (Candidate lot in choices.InOrder(seen.Lots.Values.Select(each => each.Fit)))
        {
            ((Tier tier, string why), bool starts) = (choices.Explain(lot.Lot, contest), jobOf.TryGetValue(lot.Lot, out var job));
            order[lot.Lot] = new()
            {
                Lot = NameOf(lot.Lot),
                Group = GroupOf(lot.Lot),
                Tool = starts ? Floor.ToolName(job.Tool) : null,
                Batch = starts && Floor.Steps[lot.Step].Batches ? [.. job.Lots.Select(NameOf)] : null,
                Tier = tier,
                Priority = Floor.Lots[lot.Lot].Priority,
                SetupSeconds = lot.LeastSetupSeconds,
                Score = (float)Math.Clamp(lot.Score, float.MinValue, float.MaxValue),
                Reasons = scorer?.ReasonsFor(lot.Lot) ?? [],
                Why = why,
            };
        }

        return order;
    }

    private JobStart Describe(int[] lots, int tool) =>
        new(Floor.ToolName(tool), GroupOf(lots[0]), [.. lots.Select(NameOf)], SetupOf(lots[0]), ReticleOf(lots[0]))
        {
            ChangesSetup = Floor.Lots[lots[0]].SetupSeconds > 0,
        };

    private string NameOf(int lot) => Floor.NameOf(Floor.Lots[lot]);

    private string GroupOf(int lot) => Floor.Tables.Fab.Definition.ToolGroups[Floor.Steps[Floor.Lots[lot].Step].Group].Name;

    private string? ReticleOf(int lot) => Floor.Tables.Reticles.OfStep[Floor.Lots[lot].Step] is var reticle and not Step.None
        ? Floor.Tables.Fab.Definition.Reticles[reticle].Name
        : null;

    private string? SetupOf(int lot)
    {
        int step = Floor.Lots[lot].Step;
        return Floor.Tables.Fab.Definition.Products[Floor.Steps[step].Product].Steps[Floor.Tables.Routes.Position(step)].Setup;
    }
}
