using FabSched.Simulation;
using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Studies.Evaluations;

/// <summary>A capacity study over stored artifacts: warm snapshots, the rollouts of its two evaluations, and the report.</summary>
internal sealed class StoredCapacity : IStagedWork
{
    private const int CurvesStage = 0, ToolsStage = 1;

    private readonly IArtifactStore store;
    private readonly string fabName;
    private readonly CapacitySteps steps;
    private readonly WarmStarts starts;
    private readonly TaskResults<EvaluationRollout>[] rollouts;
    private readonly int[] counts;
    private Evaluation? curves;

    /// <exception cref="InputException">A setting is out of range.</exception>
    public StoredCapacity(IArtifactStore store, Fab fab, IReadOnlyList<Dispatcher> dispatchers, CapacitySettings settings)
    {
        (this.store, fabName, steps) = (store, fab.Name, new(fab, dispatchers, settings));
        starts = StoredEvaluation.StartsFor(store, fab, steps.OfCurves);
        int ofCurves = steps.OfCurves.RolloutCount(dispatchers.Count);
        counts = [ofCurves, steps.RolloutCount - ofCurves];
        rollouts =
            [new(store, "curve-rollouts", settings.Model, ofCurves), new(store, "tool-rollouts", settings.Model, counts[ToolsStage])];
    }

    public static async Task<Capacity?> ResultAsync(IArtifactStore store) =>
        await store.ReadAsync(CapacityReport.JsonFile) is { } json ? Capacity.Parse(json) : null;

    public async Task<Stage?> NextStageAsync()
    {
        double days = steps.OfCurves.RolloutDays;
        int next = await rollouts[CurvesStage].StoredAsync() < counts[CurvesStage] ? CurvesStage : ToolsStage;
        return await store.ExistsAsync(CapacityReport.JsonFile) ? null
            : await starts.AreStoredAsync()
                ? new(StageKind.Evaluating, next, counts[next], days, counts[next..].Sum() * days, await rollouts[next].StoredAsync())
            : new(StageKind.Preparing, 0, starts.Count, 0, steps.RolloutCount * days);
    }

    public async Task<double> RunTaskAsync(Stage stage, int task, CancellationToken cancellation)
    {
        if (stage.Kind == StageKind.Preparing)
        {
            await starts.WarmUpAsync(task, cancellation);
            return 0;
        }

        (EvaluationSettings settings, IReadOnlyList<Dispatcher> dispatchers) = await PlanAsync(stage.Generation);
        await rollouts[stage.Generation].EnsureAsync(task, () => starts.RollOutAsync(
            (snapshots, simulator) => EvaluationSteps.Rollout(settings, dispatchers, task, snapshots, simulator, cancellation),
            cancellation));
        return 0;
    }

    public async Task CloseStageAsync(Stage stage, double[] costs)
    {
        if (stage is { Kind: StageKind.Evaluating, Generation: ToolsStage } && await SummariseAsync(ToolsStage) is { } tools)
        {
            foreach ((string name, byte[] content) in new CapacityReport(steps.Summarise(await CurvesAsync(), tools)).Files())
            {
                await store.WriteAsync(name, content);
            }
        }
    }

    private async Task<(EvaluationSettings, IReadOnlyList<Dispatcher>)> PlanAsync(int stage) =>
        stage == CurvesStage ? (steps.OfCurves, steps.Dispatchers) : (steps.OfTools(await CurvesAsync()), [steps.Dispatchers[0]]);

    private async Task<Evaluation> CurvesAsync() =>
        curves ??= await SummariseAsync(CurvesStage) ?? throw new FileNotFoundException("A rollout of the curves is missing.");

    private async Task<Evaluation?> SummariseAsync(int stage)
    {
        (EvaluationSettings settings, IReadOnlyList<Dispatcher> dispatchers) = await PlanAsync(stage);
        return await rollouts[stage].AllAsync() is { } all
            ? EvaluationSteps.Summarise(fabName, settings, [.. dispatchers.Select(dispatcher => dispatcher.Name)], all)
            : null;
    }
}
