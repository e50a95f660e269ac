using System.Security.Cryptography;
using System.Text;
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
/// <param name="Date">The night.</param>
/// <param name="Evaluations">Its evaluations, whether this call started them or an earlier one did.</param>
/// <param name="Started">Those that this call started.</param>
/// <param name="Skipped">The versions that cannot be evaluated.</param>
internal sealed record Night(
    DateOnly Date, IReadOnlyList<string> Evaluations, IReadOnlyList<string> Started, IReadOnlyList<NightlyEntry> Skipped);

/// <summary>
/// Evaluates the registered policies against the rules, on seeds of the night's own. An evaluation's id comes from the night and the
/// versions of the policy and the fab. A run starts only once, so any number of hosts may start the same night.
/// </summary>
internal sealed class NightlyEvaluation(
    IArtifactStore store,
    PolicyRegistry policies,
    PolicyFit fit,
    NightlyHistory history,
    RunControl runs,
    ServiceSettings settings,
    ILogger<NightlyEvaluation> log)
{
    /// <summary>Of a name's versions that wait to be put in use, the latest so many are evaluated.</summary>
    private const int MostCandidates = 3;

    private const int MostMissedNights = 30;

    private static readonly string[] StandardRules = [Rules.Fifo.Name, Rules.Cr.Name, Rules.Odd.Name];

    public async Task<Night> StartAsync(DateOnly night, IRunEngine engine)
    {
        await NoteMissedAsync(night.ToDateTime(TimeOnly.MinValue));
        (List<string> evaluations, List<string> started, List<NightlyEntry> skipped) = ([], [], []);
        IEnumerable<PolicyVersion>[] due = await Task.WhenAll((await policies.RegisteredNamesAsync()).Select(DueAsync));
        foreach (PolicyVersion policy in due.SelectMany(versions => versions))
        {
            string skip = NightlyKey.Of(night, policy.Name, policy.Version);
            try
            {
                foreach (FabVersion fab in await FabsForAsync(policy))
                {
                    RunId run = await DefineAsync(night, policy, fab);
                    evaluations.Add(run.Name);
                    if (await runs.StartAsync(run, engine))
                    {
                        started.Add(run.Name);
                        log.NightStarted(night, policy.Name, policy.Version, fab.Name);
                    }
                }
                await history.ForgetAsync(skip);
            }
            catch (Exception unusable) when (unusable is InputException or FileNotFoundException)
            {
                // One policy must not cost the others their night.
                skipped.Add(new(night, NightlyStatus.Skipped, policy.Name, policy.Version, policy.Origin.Fab, Cause: unusable.Message));
                await history.NoteAsync(skip, skipped[^1]);
                log.PolicySkipped(policy.Name, policy.Version, unusable.Message);
            }
        }
        return new(night, evaluations, started, skipped);
    }

    /// <summary>Records each night that was due before <paramref name="end"/>, had a policy to evaluate, and left no trace.</summary>
    public async Task NoteMissedAsync(DateTime end)
    {
        DateTime? since = (await history.KeysAsync()).FirstOrDefault() is { } latest
            ? NightlyKey.NightOf(latest).ToDateTime(TimeOnly.MaxValue)
            : (await Task.WhenAll((await policies.RegisteredNamesAsync()).Select(name => policies.FindAsync(new(name, 1)))))
                .Min(first => first?.Created?.UtcDateTime);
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
        // The key is longer than an id may be.
        string key = NightlyKey.Of(night, policy.Name, policy.Version, fab);
        string subject = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)))[..16];
        RunId run = new(RunKind.Evaluation, $"{RunId.NightlyPrefix}{night:O}-{subject}");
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

        // Each fab that we bundle would otherwise lengthen everyone's night, and could flag a policy that was never meant for it.
        ILookup<bool, FabVersion> byIsExample = fits.Where(tried => tried.Misfit is null).Select(tried => tried.Fab)
            .ToLookup(fab => fab.Version == FabDescription.BuiltIn && fab.Name != Fab.Demo.Name, fab => fab.Content());
        return byIsExample[false].Any() ? byIsExample[false] : byIsExample[true];
    }
}
