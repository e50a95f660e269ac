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

/// <summary>The evaluations of one night, whether this call started them or an earlier one did.</summary>
internal sealed record Night(DateOnly Date, IReadOnlyList<string> Evaluations);

/// <summary>
/// Evaluates each registered policy against the rules, on seeds of the night's own. An evaluation's id comes from the night, the policy
/// and the fab, and a run starts only once, so any number of hosts may start the same night.
/// </summary>
internal sealed class NightlyEvaluation(
    IArtifactStore store,
    FabRegistry fabs,
    PolicyRegistry policies,
    RunControl runs,
    ServiceSettings settings,
    ILogger<NightlyEvaluation> log)
{
    private static readonly string[] StandardRules = [Rules.Fifo.Name, Rules.Cr.Name, Rules.Odd.Name];

    public async Task<Night> StartAsync(DateOnly night, IRunEngine engine)
    {
        List<string> evaluations = [];
        foreach (string name in await policies.RegisteredNamesAsync())
        {
            try
            {
                if (await policies.FindAsync(new(name)) is { } policy)
                {
                    foreach (FabVersion fab in await FabsForAsync(policy))
                    {
                        evaluations.Add(await StartAsync(night, policy, fab, engine));
                    }
                }
            }
            catch (InputException unusable)
            {
                // One policy must not cost the others their night.
                log.PolicySkipped(name, unusable.Message);
            }
        }
        return new(night, evaluations);
    }

    private async Task<string> StartAsync(DateOnly night, PolicyVersion policy, FabVersion fab, IRunEngine engine)
    {
        // Two names together could be longer than an id may be.
        string subject = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{policy.Name}/{fab.Name}")))[..16];
        RunId run = new(RunKind.Evaluation, $"{RunId.NightlyPrefix}{night:O}-{subject}");
        ChosenDispatcher[] dispatchers =
        [
            .. StandardRules.Prepend(settings.NightlyBaseline).Distinct().Select(rule => new ChosenDispatcher(rule)),
            new(policy.Name, policy),
        ];

        EvaluationDefinition definition = new(fab, dispatchers, SettingsFor(night, policy.Origin), night);
        await store.Within(run.Folder()).TryCreateJsonAsync(EvaluationDefinition.File, definition);
        if (await runs.StartAsync(run, engine))
        {
            log.NightStarted(night, policy.Name, fab.Name);
        }
        return run.Name;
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

    /// <summary>The fab that a policy is meant for, as last uploaded. If it names none, every fab that it fits.</summary>
    private async Task<IEnumerable<FabVersion>> FabsForAsync(PolicyVersion version)
    {
        if (version.Origin.Fab is { } name)
        {
            return [await fabs.RequireAsync(name)];
        }

        Dispatcher dispatcher = await policies.OpenAsync(version, version.Name);
        List<FabVersion> fitting = [];
        foreach (FabDescription fab in (await Task.WhenAll((await fabs.NamesAsync()).Select(fabs.FindAsync))).OfType<FabDescription>())
        {
            try
            {
                Simulator.CheckFit(await fabs.LoadAsync(fab.Version()), dispatcher);
                fitting.Add(fab.Version());
            }
            catch (InputException)
            {
                // It names areas or tool groups that this fab lacks.
            }
        }

        return fitting.Count > 0 ? fitting : throw new InputException("It fits none of the fabs.");
    }
}
