using FabSched.Learning;
using FabSched.Learning.Pretext;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Studies.Training;

/// <summary>A training over stored artifacts: warm up and start, evolve a generation at a time, then evaluate against the rules.</summary>
internal sealed class StoredTraining : IStagedWork
{
    public const string PolicyFile = "policy.json";
    public const string StartingPolicyFile = "starting-policy.json";
    public const string EncodingFile = "encoding.json";

    /// <summary>All that a training writes beside its definition.</summary>
    public static readonly string[] Outputs =
    [
        PolicyFile, StartingPolicyFile, EncodingFile, WarmStarts.Folder, Checkpoints.Folder, StoredEvaluation.RolloutFolder,
        Report.JsonFile, Report.HtmlFile, Report.CsvFile,
        "seeds.csv", "lot-types.csv", "tool-groups.csv", "wip.csv", "cycle-times.csv", "learning-curve.csv", "features.csv",
    ];

    private static readonly Dispatcher[] Baselines = [Rules.Fifo, Rules.Cr, Rules.Odd];

    private readonly IArtifactStore store;
    private readonly Fab fab;
    private readonly TrainingSettings settings;
    private readonly EvaluationSettings test;
    private readonly Checkpoints checkpoints;
    private readonly WarmStarts starts;
    private readonly WarmStarts testStarts;
    private StoredEvaluation? evaluation;

    public StoredTraining(IArtifactStore store, Fab fab, TrainingSettings settings)
    {
        (this.store, this.fab, this.settings) = (store, fab, settings);
        test = settings.ToEvaluation();
        checkpoints = new(store);
        starts = new(store, "training", fab, settings.Snapshots, (index, stop) => TrainingSteps.WarmUp(fab, settings, index, stop));
        testStarts = StoredEvaluation.StartsFor(store, fab, test);
    }

    /// <summary>The policy and its starting point are evaluated beside the baselines.</summary>
    private double TestDays => (Baselines.Length + 2) * test.Seeds * test.Days;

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
                return stage with { Generation = latest.Generation };
            }
        }
        else if (latest is not null && await starts.AreStoredAsync())
        {
            int rollouts = TrainingSteps.RolloutCount(settings, latest);
            double days = settings.Days * latest.Repeats;
            return new(StageKind.Evolving, latest.Round, rollouts, days, RolloutsFrom(latest.Round) * days + TestDays);
        }

        // At the start, and again if a snapshot has been lost.
        return new(StageKind.Preparing, latest?.Generation ?? 0, starts.Count + testStarts.Count, DaysPerTask: 0, DaysLeft: 0);
    }

    public async Task<double> RunTaskAsync(Stage stage, int task, CancellationToken cancellation)
    {
        switch (stage.Kind)
        {
            case StageKind.Preparing:
                await PrepareAsync(task, cancellation);
                return 0;
            case StageKind.Evolving:
                Checkpoint checkpoint = await checkpoints.LoadAsync(stage.Generation);
                return await starts.RollOutAsync(
                    (snapshots, simulator) => TrainingSteps.Rollout(settings, checkpoint, task, snapshots, simulator, cancellation),
                    cancellation);
            default:
                return await (await EvaluationAsync()).RunTaskAsync(stage, task, cancellation);
        }
    }

    public async Task CloseStageAsync(Stage stage, double[] costs)
    {
        if (stage.Kind == StageKind.Evolving)
        {
            await checkpoints.WriteAsync(TrainingSteps.Tell(settings, await checkpoints.LoadAsync(stage.Generation), costs));
        }
        else if (stage.Kind == StageKind.Evaluating)
        {
            await (await EvaluationAsync()).CloseStageAsync(stage, costs);
        }
    }

    /// <summary>Near enough for the time left.</summary>
    private double RolloutsFrom(int generation) =>
        (settings.Generations - generation) * (settings.Population + (double)settings.ValidationSeeds / settings.ValidateEvery)
        + settings.ValidationSeeds;

    /// <summary>The first task goes on to learn the starting policy, so that the other warm-ups overlap with that.</summary>
    private async Task PrepareAsync(int task, CancellationToken cancellation)
    {
        await (task < starts.Count ? starts.WarmUpAsync(task, cancellation) : testStarts.WarmUpAsync(task - starts.Count, cancellation));
        if (task == 0 && await checkpoints.LatestAsync() is null)
        {
            Snapshot snapshot = await starts.LoadAsync(0);
            Checkpoint first = await Compute.RunAsync(
                () => TrainingSteps.Start(settings, snapshot, Encoders.Named(settings.Encoder), cancellation), cancellation);
            await store.WriteJsonAsync(EncodingFile, AreaEncoding.Of(first.StartingPolicy));
            await checkpoints.WriteAsync(first);
        }
    }

    private async Task StorePoliciesAsync(Checkpoint last)
    {
        await store.TryCreateAsync(StartingPolicyFile, last.StartingPolicy.ToJson());
        await store.TryCreateAsync(PolicyFile, last.BestPolicy.ToJson());
    }

    private async Task<StoredEvaluation> EvaluationAsync() => evaluation ??= await checkpoints.LatestAsync() is { Finished: true } last
        ? EvaluationOf(last)
        : throw new FileNotFoundException("The training's last checkpoint is missing.");

    /// <summary>The policy comes first, so that each of the others has a paired difference from it.</summary>
    private StoredEvaluation EvaluationOf(Checkpoint last)
    {
        Dispatcher policy = last.BestPolicy.ToDispatcher("policy");
        Dispatcher[] dispatchers = [policy, .. Baselines, last.StartingPolicy.ToDispatcher("start")];
        return new(store, fab.Name, test, testStarts, dispatchers) { Curve = last.Curve, Profiled = [policy] };
    }

    /// <summary>What the pretext task learned: for each area, a number for each feature.</summary>
    private sealed record AreaEncoding(IReadOnlyList<string> Features, Dictionary<string, float[]> Areas)
    {
        public static AreaEncoding Of(Policy policy) =>
            new(policy.Features, policy.Areas.Zip(policy.Encoding.Chunk(policy.Features.Count)).ToDictionary());
    }
}
