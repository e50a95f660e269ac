using FabSched.Service.Hosting;
using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Nightly;

/// <summary>
/// How one policy did on one fab in one night. <paramref name="Difference"/> is its cost less the baseline's, seed by seed,
/// and it is <paramref name="Flagged"/> if the whole 95% interval of that is above zero.
/// </summary>
internal sealed record NightlyResult(
    DateOnly Night,
    string Policy,
    int Version,
    string Fab,
    string Evaluation,
    string Objective,
    double? Cost,
    string Baseline,
    double? BaselineCost,
    PairedDifference? Difference,
    bool Flagged);

/// <summary>The results of all nights.</summary>
internal sealed class NightlyHistory(IArtifactStore store, ServiceMetrics metrics, ILogger<NightlyHistory> log)
{
    private const string Folder = "nightly";

    /// <summary>The baseline is the evaluation's first dispatcher, and the policy its last.</summary>
    public async Task RecordAsync(RunId run, EvaluationDefinition definition, Evaluation evaluation)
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
            cost.Difference,
            Flagged: cost.Difference?.Low > 0);

        // No name may hold a tilde, so it can separate them.
        if (await store.TryCreateJsonAsync($"{Folder}/{result.Night:O}~{result.Policy}~{result.Fab}.json", result) && result.Flagged)
        {
            metrics.PolicyFlagged();
            log.PolicyFlagged(result.Policy, result.Baseline, result.Fab, result.Night);
        }
    }

    /// <summary>The keys of one policy's results, or of all, from the latest night back.</summary>
    public async Task<IEnumerable<string>> KeysAsync(string? policy) =>
        (await store.ListAsync(Folder)).Where(key => policy is null || key.Contains($"~{policy}~", StringComparison.Ordinal)).Reverse();

    public Task<NightlyResult?> ReadAsync(string key) => store.ReadJsonAsync<NightlyResult>($"{Folder}/{key}");
}
