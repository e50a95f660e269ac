using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Outcomes;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation;

/// <summary>Runs rollouts of one fab under one model. Use one on each thread and reuse it: once warm, it allocates nothing.</summary>
public sealed class Simulator
{
    /// <summary>The longest time that a fab can be simulated for, warm-up included: a hundred years.</summary>
    internal const double MaximumDays = 36_500;

    private readonly Objectives objectives;
    private readonly QueueCauses causes;
    private readonly SimulationModel modelWithoutWindow;
    private double? startSeconds;
    private (Dispatcher Dispatcher, long Seed) rollout;

    /// <summary>Makes a simulator, which needs <see cref="Restore"/> before it can run.</summary>
    public Simulator(Fab fab, SimulationModel model)
    {
        ArgumentNullException.ThrowIfNull(fab);
        ArgumentNullException.ThrowIfNull(model);
        Engine = new(FabTables.Of(fab, model));
        objectives = new(Engine.Floor, Engine.Ledger);
        causes = new(Engine.Floor, Engine.Queues);
        modelWithoutWindow = model.WithoutWindow();
    }

    /// <summary>The lots in the fab now.</summary>
    public int Wip => Engine.Floor.Wip;

    /// <summary>The lots and batches started since the snapshot.</summary>
    public long Decisions => Engine.Jobs.Started;

    internal EventLoop Engine { get; }

    internal FabTables Tables => Engine.Floor.Tables;

    private double StartSeconds => startSeconds ?? throw new InvalidOperationException("Restore a snapshot first.");

    /// <summary>Goes back to a snapshot, and begins a rollout from there.</summary>
    /// <param name="snapshot">Of this simulator's fab and model, though its maintenance window may be another.</param>
    /// <param name="dispatcher">Makes the decisions from here on.</param>
    /// <param name="seed">On one seed every dispatcher meets the same releases, outages, sampling and rework.</param>
    public void Restore(Snapshot snapshot, Dispatcher dispatcher, long seed)
    {
        ArgumentNullException.ThrowIfNull(snapshot);
        ArgumentNullException.ThrowIfNull(dispatcher);
        bool isSameFab = snapshot.Fab == Tables.Fab || snapshot.Fab.Fingerprint == Tables.Fab.Fingerprint;
        if (!isSameFab || snapshot.ModelWithoutWindow != modelWithoutWindow)
        {
            throw new ArgumentException("The snapshot is of another fab or model than the simulator.", nameof(snapshot));
        }

        snapshot.State.Load(Engine, dispatcher, seed);
        snapshot.FlowFactors.CopyTo(objectives.FlowFactors, 0);
        causes.Clear();
        Engine.Ledger.Clear();
        Engine.Ledger.Time.AddUnderWay(Engine.Floor, -1);
        Results.AddTimeAhead(Engine.Floor, Engine.Floor.Groups.AsSpan(), Engine.Floor.ToolTimes, +1);
        (startSeconds, rollout) = (Engine.Floor.Now, (dispatcher, seed));
    }

    /// <summary>Simulates further, up to but not including the instant <paramref name="days"/> from now.</summary>
    public void Run(double days, CancellationToken cancellation = default)
    {
        double end = Math.Max(StartSeconds, Engine.Floor.Now) + days * Duration.Day;
        if (!(days >= 0 && end <= MaximumDays * Duration.Day))
        {
            throw new InputException($"days must be at least 0, and with the warm-up at most {MaximumDays:N0}.", "days");
        }

        while (Engine.Floor.Now < end)
        {
            cancellation.ThrowIfCancellationRequested();
            double look = (Math.Floor(Engine.Floor.Now / causes.IntervalSeconds) + 1) * causes.IntervalSeconds;
            Engine.RunUntil(Math.Min(end, look));
            if (look <= end)
            {
                causes.Look();
            }
        }
    }

    /// <summary>What the rollout has achieved so far.</summary>
    public RolloutResult Result() => Results.Summarise(Engine.Floor, Engine.Ledger, objectives, causes, Engine.Floor.Now - StartSeconds);

    /// <summary>The fab as it is now. Restored with the same dispatcher and seed, it goes on exactly as this simulator does.</summary>
    public Snapshot TakeSnapshot() => startSeconds is null
        ? throw new InvalidOperationException("Restore a snapshot first.")
        : new(Tables.Fab, Tables.Model, StartState.Of(Engine), objectives.MeasureFlowFactors());

    /// <exception cref="InputException">The dispatcher cannot run in this fab.</exception>
    internal static void CheckFit(Fab fab, Dispatcher dispatcher) => new Simulator(fab, SimulationModel.Testbed).Open(dispatcher, seed: 0);

    /// <summary>
    /// Runs on, and then counts afresh. The snapshot's flow factors stay, so that every dispatcher's unfinished lots are judged alike.
    /// </summary>
    internal void Settle(double days, CancellationToken cancellation)
    {
        if (days > 0)
        {
            Run(days, cancellation);
            Restore(new(Tables.Fab, Tables.Model, StartState.Of(Engine), [.. objectives.FlowFactors]), rollout.Dispatcher, rollout.Seed);
        }
    }

    internal double FlowCost(FlowWeights weights) => objectives.Flow(weights);

    internal double PaperCost() => objectives.Paper();

    /// <summary>Begins a new simulator's first rollout at the fab's own start.</summary>
    internal void Open(Dispatcher dispatcher, long seed)
    {
        Engine.Open(dispatcher, seed);
        (startSeconds, rollout) = (0, (dispatcher, seed));
    }
}
