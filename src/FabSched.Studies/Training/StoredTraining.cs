using System.Text;
using FabSched.Learning;
using FabSched.Learning.Formats;
using FabSched.Learning.Pretext;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Stages;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Studies.Training;

/// <summary>A training over stored artifacts: warm up and start, evolve a generation at a time, then evaluate against the rules.</summary>
internal sealed class StoredTraining : IStagedWork
{
    public const string PolicyFile = "policy.json";
    public const string RuleFile = "policy.rule";
    public const string StartingPolicyFile = "starting-policy.json";
    public const string EncodingFile = "encoding.json";

    /// <summary>All that a training writes beside its definition.</summary>
    public static readonly string[] Outputs =
    [
        PolicyFile, RuleFile, StartingPolicyFile, EncodingFile, WarmStarts.Folder, InventedPool.Folder, Checkpoints.Folder,
        WarmFab.RolloutStage, Report.JsonFile, Report.HtmlFile, Report.CsvFile,
        "seeds.csv", "lot-types.csv", "tool-groups.csv", "wip.csv", "cycle-times.csv", "learning-curve.csv", "features.csv",
    ];

    private static readonly Dispatcher[] Baselines = [Rules.Fifo, Rules.Cr, Rules.Odd];

    private readonly IArtifactStore store;
    private readonly Fab fab;
    private readonly Dispatcher? from;
    private readonly TrainingSettings settings;
    private readonly EvaluationSettings test;
    private readonly Checkpoints checkpoints;
    private readonly WarmStarts[] starts;
    private readonly WarmStarts testStarts;
    private readonly InventedPool invented;
    private readonly SimulatorPool[] simulators;
    private StoredStudy? evaluation;

    /// <exception cref="InputException">The settings do not fit the inputs.</exception>
    public StoredTraining(IArtifactStore store, TrainingInputs inputs, TrainingSettings settings)
    {
        (this.store, fab, from, this.settings) = (store, inputs.Fab, inputs.StartOf(settings), settings);
        test = settings.ToEvaluation();
        (checkpoints, invented) = (new(store), new(store, settings, from));
        Fab[] fabs = inputs.SimulatedFabs(settings);
        starts = [.. fabs.Select(StartsOfCase)];
        simulators = [.. fabs.Zip(settings.Cases(), (simulated, each) => new SimulatorPool(simulated, each.Options.ToModel()))];
        testStarts = new(store, EvaluationSteps.WarmUps(fab, test));
    }

    /// <summary>The policy and its starting point are evaluated beside the baselines.</summary>
    private double TestDays => (Baselines.Length + 2) * test.Seeds * test.RolloutDays;

    private int TrainingWarmUps => starts.Length * settings.Snapshots;

    public static async Task<IReadOnlyList<CurvePoint>> CurveAsync(IArtifactStore store) =>
        (await new Checkpoints(store).LatestAsync())?.Curve ?? [];

    public async Task<Stage?> NextStageAsync()
    {
        Checkpoint? latest = await checkpoints.LatestAsync();
        if (latest is { Finished: true })
        {
            await StorePoliciesAsync(latest);
            if (await (await EvaluationAsync()).NextStageAsync() is not { } stage)
            {
                return null;
            }

            if (stage.Kind == StageKind.Evaluating)
            {
                return stage with { Number = latest.Generation };
            }
        }
        else if (latest is not null && await AreWarmAsync())
        {
            int rollouts = TrainingSteps.RolloutCount(settings, latest);
            double days = settings.Cases().Select((each, planned) => each.Days * latest.RepeatsOf(planned)).Average();
            return new(StageKind.Evolving, latest.Round, rollouts, days, RolloutsFrom(latest.Round) * days + TestDays);
        }

        // At the start, and again if a snapshot has been lost.
        return new(StageKind.Preparing, latest?.Generation ?? 0, TrainingWarmUps + test.Snapshots, DaysPerTask: 0, DaysLeft: 0);
    }

    public async Task<double> RunTaskAsync(Stage stage, int task, CancellationToken cancellation)
    {
        switch (stage.Kind)
        {
            case StageKind.Preparing:
                await PrepareAsync(task, cancellation);
                return 0;
            case StageKind.Evolving:
                Checkpoint checkpoint = await checkpoints.LoadAsync(stage.Number);
                if (TrainingSteps.InventedOf(settings, checkpoint, task) is int number)
                {
                    InventedStart start = await invented.GetAsync(number, cancellation);
                    return await Compute.RunAsync(
                        () => TrainingSteps.RolloutOnInvented(settings, checkpoint, task, start, cancellation), cancellation);
                }

                int planned = TrainingSteps.CaseOf(settings, checkpoint, task);
                Snapshot[] snapshots = await starts[planned].LoadAllAsync();
                return await Compute.RunAsync(
                    () => simulators[planned].Use(
                        simulator => TrainingSteps.Rollout(settings, checkpoint, task, at => snapshots[at], simulator, cancellation)),
                    cancellation);
            default:
                return await (await EvaluationAsync()).RunTaskAsync(stage with { Number = 0 }, task, cancellation);
        }
    }

    public async Task CloseStageAsync(Stage stage, double[] costs)
    {
        if (stage.Kind == StageKind.Evolving)
        {
            await checkpoints.WriteAsync(TrainingSteps.Tell(settings, await checkpoints.LoadAsync(stage.Number), costs));
        }
    }

    private WarmStarts StartsOfCase(Fab simulated, int planned) => new(store, new(
        planned == 0 ? "training" : $"case-{planned}",
        simulated,
        settings.Snapshots,
        (index, stop) => TrainingSteps.WarmUp(simulated, settings, index, planned, from, stop)));

    private async Task<bool> AreWarmAsync() => (await Task.WhenAll(starts.Select(each => each.AreStoredAsync()))).All(stored => stored);

    /// <summary>Roughly how many rollouts are left, for the estimate of the time left.</summary>
    private double RolloutsFrom(int generation)
    {
        double validations = new CaseMix(settings).Validations;
        return (settings.Generations - generation) * (settings.Population + validations / settings.ValidateEvery) + validations;
    }

    /// <summary>
    /// The first tasks make each case's first snapshot. The last of them goes on to learn the starting policy, so that the other
    /// warm-ups overlap with that. It makes any of those snapshots that it finds missing, which at worst does one twice.
    /// </summary>
    private async Task PrepareAsync(int task, CancellationToken cancellation)
    {
        await (task < TrainingWarmUps
            ? starts[task % starts.Length].WarmUpAsync(task / starts.Length, cancellation)
            : testStarts.WarmUpAsync(task - TrainingWarmUps, cancellation));
        if (task == starts.Length - 1 && await checkpoints.LatestAsync() is null)
        {
            List<Snapshot> snapshots = [];
            foreach (WarmStarts each in starts)
            {
                await each.WarmUpAsync(0, cancellation);
                snapshots.Add(await each.LoadAsync(0));
            }

            foreach (int number in InventedStart.SampledOf(settings))
            {
                snapshots.Add((await invented.GetAsync(number, cancellation)).Snapshot);
            }

            Checkpoint first = await Compute.RunAsync(
                () => TrainingSteps.Start(settings, snapshots, Encoders.Named(settings.Encoder), from, cancellation), cancellation);
            await store.WriteJsonAsync(EncodingFile, AreaEncoding.Of(first.StartingPolicy));
            await checkpoints.WriteAsync(first);
        }
    }

    private async Task StorePoliciesAsync(Checkpoint last)
    {
        await store.TryCreateAsync(StartingPolicyFile, last.StartingPolicy.ToJson());
        if (LinearFormula.Of(last.BestPolicy) is { } formula)
        {
            await store.TryCreateAsync(RuleFile, Encoding.UTF8.GetBytes(formula + "\n"));
        }

        await store.TryCreateAsync(PolicyFile, last.BestPolicy.ToJson());
    }

    private async Task<StoredStudy> EvaluationAsync() => evaluation ??= await checkpoints.LatestAsync() is { Finished: true } last
        ? EvaluationOf(last)
        : throw new FileNotFoundException("The training's last checkpoint is missing.");

    /// <summary>The policy comes first, so that each of the others has a paired difference from it.</summary>
    private StoredStudy EvaluationOf(Checkpoint last)
    {
        Dispatcher policy = last.BestPolicy.ToDispatcher("policy");
        List<Dispatcher> dispatchers = [policy, .. Baselines, last.StartingPolicy.ToDispatcher("start")];
        Dispatcher? imitated = last.IsFirstFormat ? null : from ?? Rules.Find(last.ImitatedRule ?? "");
        if (imitated is not null && !dispatchers.Contains(imitated))
        {
            dispatchers.Add(imitated);
        }

        Challenge challenge = new(
            Rules: [.. Enumerable.Range(0, dispatchers.Count).Where(place => !dispatchers[place].IsPolicy)],
            Others: [.. new[] { Rules.Odd, from }.OfType<Dispatcher>().Select(other => dispatchers.IndexOf(other))]);

        // The first release compared under the standard weights, and may have stored some of these rollouts.
        EvaluationSettings used = last.IsFirstFormat ? test with { WaitingWeight = 1, LatenessWeight = 1, QueueTimeWeight = 0 } : test;
        return new(store, Report.JsonFile, stages => Report.Of(stages, fab, [.. dispatchers], used, profiled: [policy], challenge) with
        {
            Curve = last.Curve,
            Training = new(settings, last.ImitatedRule),
        });
    }

    /// <summary>What the pretext task learned: for each area or property, a number for each feature.</summary>
    private sealed record AreaEncoding(IReadOnlyList<string> Features, Dictionary<string, float[]> Areas)
    {
        public static AreaEncoding Of(Policy policy) =>
            new(policy.Features, policy.EncodingNames.Zip(policy.Encoding.Chunk(policy.Features.Count)).ToDictionary());
    }
}
