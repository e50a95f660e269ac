using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Studies.Evaluations;

/// <summary>An evaluation over stored artifacts: warm snapshots, a result for each dispatcher and seed, and the report.</summary>
internal sealed class StoredEvaluation(
    IArtifactStore store, string fabName, EvaluationSettings settings, WarmStarts starts, IReadOnlyList<Dispatcher> dispatchers)
    : IStagedWork
{
    public const string RolloutFolder = "evaluation-rollouts";

    private readonly TaskResults<EvaluationRollout> rollouts =
        new(store, RolloutFolder, settings.Model, settings.RolloutCount(dispatchers.Count));

    /// <summary>For the report of a training.</summary>
    public IReadOnlyList<CurvePoint> Curve { get; init; } = [];

    public TrainingNote? Training { get; init; }

    /// <summary>The dispatchers whose features the report explains; by default, all the policies.</summary>
    public IReadOnlyList<Dispatcher>? Profiled { get; init; }

    /// <summary>What the verdict is about, if not the lowest cost.</summary>
    public Challenge? Challenge { get; init; }

    private int RolloutCount => settings.RolloutCount(dispatchers.Count);

    private double AllDays => RolloutCount * settings.RolloutDays;

    /// <summary>Apart from the evaluation, since a training warms up before it has a policy to evaluate.</summary>
    public static WarmStarts StartsFor(IArtifactStore store, Fab fab, EvaluationSettings settings)
    {
        Fab simulated = EvaluationSteps.SimulatedFab(fab, settings);
        return new(
            store, "evaluation", simulated, settings.Snapshots, (index, stop) => EvaluationSteps.WarmUp(simulated, settings, index, stop));
    }

    public static async Task<Evaluation?> ResultAsync(IArtifactStore store) =>
        await store.ReadAsync(Report.JsonFile) is { } json ? Evaluation.Parse(json) : null;

    public async Task<Stage?> NextStageAsync() =>
        await store.ExistsAsync(Report.JsonFile) ? null
        : await starts.AreStoredAsync()
            ? new(StageKind.Evaluating, 0, RolloutCount, settings.RolloutDays, AllDays, await rollouts.StoredAsync())
        : new(StageKind.Preparing, 0, starts.Count, 0, AllDays);

    public async Task<double> RunTaskAsync(Stage stage, int task, CancellationToken cancellation)
    {
        if (stage.Kind == StageKind.Preparing)
        {
            await starts.WarmUpAsync(task, cancellation);
        }
        else
        {
            await rollouts.EnsureAsync(task, () => starts.RollOutAsync(
                (snapshots, simulator) => EvaluationSteps.Rollout(settings, dispatchers, task, snapshots, simulator, cancellation),
                cancellation));
        }
        return 0;
    }

    public async Task CloseStageAsync(Stage stage, double[] costs)
    {
        if (stage.Kind != StageKind.Evaluating || await rollouts.AllAsync() is not { } results)
        {
            return;
        }

        Evaluation evaluation =
            EvaluationSteps.Summarise(fabName, settings, [.. dispatchers.Select(dispatcher => dispatcher.Name)], results, Challenge);
        Snapshot snapshot = await starts.LoadAsync(0);
        Report report = new(evaluation)
        {
            Curve = Curve,
            Training = Training,
            Policies = await Compute.RunAsync(() => PolicyProfile.Of(Profiled ?? dispatchers, snapshot, default), default),
        };
        foreach ((string name, byte[] content) in report.Files())
        {
            await store.WriteAsync(name, content);
        }
    }
}
