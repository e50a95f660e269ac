using FabSched.Service.Monitoring;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;
using FabSched.Studies.Stages;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Nightly;

/// <summary>The results of all nights.</summary>
internal sealed class NightlyHistory(IArtifactStore store, ServiceMetrics metrics, ILogger<NightlyHistory> log) : IRunPublisher
{
    private const string Folder = "nightly";

    public async Task PublishAsync(RunId run, IArtifactStore files)
    {
        if (run.IsNightly())
        {
            EvaluationDefinition definition = await files.RequireJsonAsync<EvaluationDefinition>(EvaluationDefinition.File);
            await RecordAsync(run, definition, (await StoredEvaluation.ResultAsync(files))!);
        }
    }

    /// <summary>The keys of one policy's results, or of all, from the latest night back.</summary>
    public async Task<IEnumerable<string>> KeysAsync(string? policy) =>
        (await store.ListAsync(Folder)).Where(key => policy is null || key.Contains($"~{policy}~", StringComparison.Ordinal)).Reverse();

    public Task<NightlyResult?> ReadAsync(string key) => store.ReadJsonAsync<NightlyResult>($"{Folder}/{key}");

    /// <summary>The baseline is the evaluation's first dispatcher, and the policy its last.</summary>
    private async Task RecordAsync(RunId run, EvaluationDefinition definition, Evaluation evaluation)
    {
        PolicyVersion policy = definition.Dispatchers[^1].Policy!;
        Measure objective = Measure.CostOf(definition.Settings);
        Statistic cost = objective.Of(evaluation.Results[^1]);
        NightlyResult result = new(
            definition.Night!.Value,
            policy.Name,
            policy.Version,
            definition.Fab.Name,
            run.Name,
            definition.Settings.Objective,
            cost.Mean,
            definition.Dispatchers[0].Name,
            objective.Of(evaluation.Results[0]).Mean,
            cost.Difference is { } paired ? new(paired.Mean, paired.Low, paired.High, paired.IsClear) : null,
            Flagged: cost.Difference?.Low > 0,
            ModelRevision.Of(definition.Settings.Model));

        // No name may hold a tilde, so it can separate them.
        if (await store.TryCreateJsonAsync($"{Folder}/{result.Night:O}~{result.Policy}~{result.Fab}.json", result) && result.Flagged)
        {
            metrics.PolicyFlagged();
            log.PolicyFlagged(result.Policy, result.Baseline, result.Fab, result.Night);
        }
    }
}
