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

/// <summary>All nights: what each set out to do, and its results.</summary>
internal sealed class NightlyHistory(IArtifactStore store, RunLedger ledger, ServiceMetrics metrics, ILogger<NightlyHistory> log)
    : IRunPublisher
{
    private const string Folder = "nightly";
    private const string EntryFolder = "nights";

    /// <summary>How far back a version's last result is looked for.</summary>
    private const int LatestResults = 20;

    public async Task PublishAsync(RunId run, IArtifactStore files)
    {
        if (run.Kind == RunKind.Evaluation && run.IsNightly())
        {
            EvaluationDefinition definition = await files.RequireJsonAsync<EvaluationDefinition>(EvaluationDefinition.File);
            await RecordAsync(run, definition, (await StoredEvaluation.ResultAsync(files))!);
        }
    }

    /// <summary>The keys of all entries and results, or of those of one policy or fab, from the latest night back.</summary>
    public async Task<IEnumerable<string>> KeysAsync(string? policy = null, string? fab = null) =>
        from key in (await store.ListAsync(Folder)).Union(await store.ListAsync(EntryFolder)).OrderDescending(StringComparer.Ordinal)
        group key by NightlyKey.NightOf(key) into night
        from key in night
        let named = (Policy: NightlyKey.PolicyOf(key), Fab: NightlyKey.FabOf(key))
        // Hide the entry for a missed night if that night was run later after all.
        where named.Policy == "" ? night.Count() == 1 : named == (policy ?? named.Policy, fab ?? named.Fab)
        select key;

    public async Task<NightlyResult?> ResultAsync(string key) =>
        NightlyKey.PolicyOf(key) == NightlyKey.Model ? null : await store.ReadJsonAsync<NightlyResult>($"{Folder}/{key}");

    public async Task<NightlyModel?> ModelAsync(string key) =>
        NightlyKey.PolicyOf(key) == NightlyKey.Model ? await store.ReadJsonAsync<NightlyModel>($"{Folder}/{key}") : null;

    /// <summary>False if the result is there already.</summary>
    public Task<bool> TryRecordAsync<T>(string key, T result) => store.TryCreateJsonAsync($"{Folder}/{key}", result);

    /// <summary>An entry with the present status of its run.</summary>
    public async Task<NightlyEntry?> EntryAsync(string key)
    {
        NightlyEntry? entry = await store.ReadJsonAsync<NightlyEntry>($"{EntryFolder}/{key}");
        RunState? state = (entry?.Evaluation ?? entry?.Backtest) is { } id
            ? await ledger.CurrentAsync(new(entry!.Backtest is null ? RunKind.Evaluation : RunKind.Backtest, id))
            : null;
        return state?.Status switch
        {
            RunStatus.Failed => entry! with { Status = NightlyStatus.Failed, Cause = state.Reason },
            RunStatus.Cancelled => entry! with { Status = NightlyStatus.Cancelled, Cause = "Someone cancelled its run." },
            RunStatus.Paused => entry! with { Status = NightlyStatus.Paused, Cause = "Someone paused its run." },
            _ => entry,
        };
    }

    public Task NoteAsync(string key, NightlyEntry entry) => store.WriteJsonAsync($"{EntryFolder}/{key}", entry);

    public Task ForgetAsync(string key) => store.DeleteAsync($"{EntryFolder}/{key}");

    /// <summary>A version's latest night: a flagged result, if it has one there.</summary>
    public async Task<NightlyResult?> LatestAsync(PolicyVersion policy) =>
        (await Task.WhenAll((await KeysAsync(policy.Name)).Take(LatestResults).Select(ResultAsync)))
            .OfType<NightlyResult>()
            .Where(result => result.Version == policy.Version)
            .MaxBy(result => (result.Night, result.Flagged));

    /// <summary>The latest backtest of a version of a fab.</summary>
    public async Task<NightlyModel?> LatestAsync(FabDescription fab) =>
        (await Task.WhenAll((await KeysAsync(NightlyKey.Model, fab.Name)).Take(LatestResults).Select(ModelAsync)))
            .FirstOrDefault(result => result?.Version == fab.Version);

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

        string key = NightlyKey.Of(result.Night, policy.Name, policy.Version, definition.Fab);
        if (await TryRecordAsync(key, result) && result.Flagged)
        {
            metrics.PolicyFlagged();
            log.PolicyFlagged(result.Policy, result.Version, result.Baseline, result.Fab, result.Night);
        }
    }
}
