using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Fabs;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Nightly;

/// <summary>What a call to start a night did.</summary>
internal sealed record Night(DateOnly Date)
{
    /// <summary>Whether this call started them or an earlier one did, as are the backtests.</summary>
    public List<string> Evaluations { get; } = [];

    public List<string> Backtests { get; } = [];

    /// <summary>Those of both kinds that this call started.</summary>
    public List<string> Started { get; } = [];

    public List<NightlyEntry> Skipped { get; } = [];
}

/// <summary>
/// Evaluates the registered policies against the rules, on seeds of the night's own, and backtests the fabs that have a history. A run's
/// id comes from the night and the versions that it tests. A run starts only once, so any number of hosts may start the same night.
/// </summary>
internal sealed class NightlyEvaluation(
    IArtifactStore store,
    PolicyRegistry policies,
    PolicyFit fit,
    HistoryRegistry histories,
    NightlyBacktests backtests,
    NightlyHistory history,
    RunControl runs,
    ServiceSettings settings,
    ILogger<NightlyEvaluation> log)
{
    /// <summary>Of a name's versions that wait to be put in use, the latest so many are evaluated.</summary>
    private const int MostCandidates = 3;

    private const int MostMissedNights = 30;

    private static readonly string[] StandardRules = [Rules.Fifo.Name, Rules.Cr.Name, Rules.Odd.Name];

    public async Task<Night> StartAsync(DateOnly date, IRunEngine engine)
    {
        await NoteMissedAsync(date.ToDateTime(TimeOnly.MinValue));
        Night night = new(date);
        IEnumerable<PolicyVersion>[] due = await Task.WhenAll((await policies.RegisteredNamesAsync()).Select(DueAsync));
        foreach (PolicyVersion policy in due.SelectMany(versions => versions))
        {
            NightlyEntry skip = new(date, NightlyStatus.Skipped, policy.Name, policy.Version, policy.Origin.Fab);
            if (await TryAsync(night, NightlyKey.Of(date, policy.Name, policy.Version), skip, () => EvaluateAsync(policy)) is { } cause)
            {
                log.PolicySkipped(policy.Name, policy.Version, cause);
            }
        }

        foreach (HistoryVersion past in await HistoriesAsync())
        {
            NightlyEntry skip = new(date, NightlyStatus.Skipped, Fab: past.Fab);
            string key = NightlyKey.Of(date, NightlyKey.Model, fab: new(past.Fab, Fingerprint: ""));
            if (await TryAsync(night, key, skip, async () => await LaunchAsync(await backtests.DefineAsync(date, past))) is { } cause)
            {
                log.ModelSkipped(past.Fab, cause);
            }
        }
        return night;

        async Task EvaluateAsync(PolicyVersion policy)
        {
            foreach (FabVersion fab in await FabsForAsync(policy))
            {
                if (await LaunchAsync(await DefineAsync(date, policy, fab)))
                {
                    log.NightStarted(date, policy.Name, policy.Version, fab.Name);
                }
            }
        }

        async Task<bool> LaunchAsync(RunId run)
        {
            (run.Kind == RunKind.Backtest ? night.Backtests : night.Evaluations).Add(run.Name);
            bool isNew = await runs.StartAsync(run, engine);
            night.Started.AddRange(isNew ? [run.Name] : []);
            return isNew;
        }
    }

    /// <summary>Records each night that was due before <paramref name="end"/>, had something to test, and left no trace.</summary>
    public async Task NoteMissedAsync(DateTime end)
    {
        DateTime? since = (await history.KeysAsync()).FirstOrDefault() is { } latest
            ? NightlyKey.NightOf(latest).ToDateTime(TimeOnly.MaxValue)
            : await FirstUploadAsync();
        if (since is not { } from || settings.NightlySchedule is not { } schedule)
        {
            return;
        }

        from = new[] { from, end.AddDays(-MostMissedNights) }.Max();
        for (DateTime due; (due = schedule.GetNextOccurrence(from)) < end; from = due.Date.AddDays(1).AddTicks(-1))
        {
            DateOnly night = DateOnly.FromDateTime(due);
            string cause = $"At {due:HH:mm} UTC, the service was not running, or its nightly run was switched off.";
            await history.NoteAsync(NightlyKey.Of(night), new(night, NightlyStatus.Missed, Cause: cause));
            log.NightMissed(night);
        }
    }

    /// <summary>Starts one part of a night. If that fails, it records and returns the reason, so that the other parts still run.</summary>
    private async Task<string?> TryAsync(Night night, string skipKey, NightlyEntry skip, Func<Task> start)
    {
        try
        {
            await start();
            await history.ForgetAsync(skipKey);
            return null;
        }
        catch (Exception unusable) when (unusable is InputException or FileNotFoundException)
        {
            night.Skipped.Add(skip with { Cause = unusable.Message });
            await history.NoteAsync(skipKey, night.Skipped[^1]);
            return unusable.Message;
        }
    }

    private async Task<IEnumerable<HistoryVersion>> HistoriesAsync() =>
        (await Task.WhenAll((await histories.NamesAsync()).Select(histories.FindAsync))).OfType<HistoryVersion>()
            .Where(past => past.Uploads is not []);

    private async Task<DateTime?> FirstUploadAsync()
    {
        PolicyVersion?[] firsts =
            await Task.WhenAll((await policies.RegisteredNamesAsync()).Select(name => policies.FindAsync(new(name, 1))));
        IEnumerable<DateTimeOffset?> ofHistories = (await HistoriesAsync()).Select(past => (DateTimeOffset?)past.Uploads[0].Created);
        return firsts.Select(first => first?.Created).Concat(ofHistories).Min()?.UtcDateTime;
    }

    /// <summary>The version in use, and those that were stored after every version that has been in use.</summary>
    private async Task<IEnumerable<PolicyVersion>> DueAsync(string name)
    {
        IReadOnlyList<PolicyVersion> versions = await policies.VersionsAsync(name);
        IReadOnlyList<int> used = await policies.UsesAsync(name);
        return versions.Where(version => used is [.., int live] && version.Version == live)
            .Concat(versions.Where(version => used.All(number => number < version.Version)).TakeLast(MostCandidates));
    }

    private async Task<RunId> DefineAsync(DateOnly night, PolicyVersion policy, FabVersion fab)
    {
        string key = NightlyKey.Of(night, policy.Name, policy.Version, fab);
        RunId run = new(RunKind.Evaluation, NightlyKey.RunName(key));
        ChosenDispatcher[] dispatchers =
        [
            .. StandardRules.Prepend(settings.NightlyBaseline).Distinct().Select(rule => new ChosenDispatcher(rule)),
            new(policy.Name, policy),
        ];

        EvaluationDefinition definition = new(fab, dispatchers, SettingsFor(night, policy.Origin), night);
        await store.Within(run.Folder()).TryCreateJsonAsync(EvaluationDefinition.File, definition);
        await history.NoteAsync(key, new(night, NightlyStatus.Running, policy.Name, policy.Version, fab.Name, run.Name));
        return run;
    }

    /// <summary>No two nights share a seed, and each has a warm-up of its own.</summary>
    private EvaluationSettings SettingsFor(DateOnly night, PolicyOrigin origin) => new EvaluationSettings
    {
        Model = origin.Model,
        Objective = origin.Objective,
        Warmup = settings.NightlyWarmup,
        WarmupSeed = night.DayNumber,
        Days = settings.NightlyDays,
        Seeds = settings.NightlySeeds,
        FirstSeed = (long)night.DayNumber * ServiceLimits.NightlySeeds,
    }.Validate();

    private async Task<IEnumerable<FabVersion>> FabsForAsync(PolicyVersion policy)
    {
        IReadOnlyList<FabFit> fits = await fit.TryAsync(policy);
        if (PolicyFit.WhyUnusable(policy, fits) is { } cause)
        {
            throw new InputException(cause);
        }

        // Use a bundled example other than demo only if no other fab fits. It would lengthen the night, and could flag a policy unfairly.
        ILookup<bool, FabVersion> byIsExample = fits.Where(tried => tried.Misfit is null).Select(tried => tried.Fab)
            .ToLookup(fab => fab.Version == FabDescription.BuiltIn && fab.Name != Fab.Demo.Name, fab => fab.Content());
        return byIsExample[false].Any() ? byIsExample[false] : byIsExample[true];
    }
}
