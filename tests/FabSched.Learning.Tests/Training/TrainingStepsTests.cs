using System.Text;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Learning.Pretext;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;

namespace FabSched.Learning.Tests.Training;

public class TrainingStepsTests
{
    private static readonly TrainingSettings Small = TrainingSettings.Default with
    {
        Warmup = 30,
        Snapshots = 2,
        Days = 10,
        Repeats = 1,
        Population = 4,
        Generations = 6,
        ValidateEvery = 1,
        ValidationSeeds = 2,
        Patience = 2,
        Imitate = "odd",
    };

    private static readonly Snapshot Warm = TrainingSteps.WarmUp(Fab.Demo, Small, 0);

    [Theory]
    [InlineData(Architecture.Attention)]
    [InlineData(Architecture.Linear)]
    public void The_starting_policy_chooses_as_the_rule_that_it_imitates(Architecture architecture)
    {
        Policy start = Start(Small with { Architecture = architecture }).StartingPolicy;
        int[] areaOfGroup = start.AreaOfToolGroups(Fab.Demo);
        List<DecisionSample> unseen = DecisionSampler.Collect(
            Warm, Rules.Odd, FeatureSet.Wide, 20, 4_000, seed: 99, TestContext.Current.CancellationToken);

        double agreement = unseen.Average(decision =>
        {
            float[] scores = PlainNetwork.Score(start, decision.Features, [.. decision.Groups.Select(group => areaOfGroup[group])]);
            int chosen = decision.Contenders[Array.IndexOf(decision.Scores, decision.Scores.Min())];
            return decision.Contenders.MinBy(lot => scores[lot]) == chosen ? 1 : 0;
        });

        Assert.InRange(agreement, 0.97, 1);
    }

    [Fact]
    public void Training_keeps_the_best_validated_generation_and_stops_when_its_patience_ends()
    {
        TrainingSettings formula = Small with { Architecture = Architecture.Linear };
        Checkpoint checkpoint = Start(formula);
        List<float[]> generations = [];

        // The last ties with the best, which is no progress.
        foreach (double validation in (double[])[9, 7, 8, 7])
        {
            Assert.False(checkpoint.Finished);
            generations.Add(checkpoint.Evolution.Mean);
            checkpoint = Checkpoint.Parse(TrainingSteps.Tell(formula, checkpoint, [1, 2, 4, 3, validation, validation]).ToJson());
        }

        Assert.True(checkpoint.Finished);
        Assert.Equal(generations[1], checkpoint.BestPolicy.AllWeights);
        Assert.NotEqual(generations[0], generations[1]);
    }

    [Fact]
    public void Patience_counts_only_from_the_networks_own_generations()
    {
        TrainingSettings settings = Small with { Generations = 10, FormulaShare = 0.5 };
        Checkpoint checkpoint = Start(settings);
        while (!checkpoint.Finished)
        {
            checkpoint = TrainingSteps.Tell(settings, checkpoint, [1, 2, 4, 3, checkpoint.Round, checkpoint.Round]);
        }

        Assert.Equal((0, 5 + settings.Patience), (checkpoint.BestGeneration, checkpoint.Generation));
    }

    [Theory]
    [InlineData("formula.json", Architecture.Linear)]
    [InlineData("network.json", Architecture.Attention)]
    public void A_policy_of_the_wanted_form_goes_on_as_it_is(string file, Architecture architecture)
    {
        Policy from = Policy.Load(Released.Path(file));
        TrainingSettings settings = Small with { Architecture = architecture, Features = "rich", Decisions = "order", AreaScales = false };

        Checkpoint start = Start(settings, from.ToDispatcher(file));

        Assert.Equal(from.WithTraining(null).ToJson(), start.StartingPolicy.WithTraining(null).ToJson());
        Assert.Equal((0, from.Weights.Length), (start.FormulaGenerations, start.Scales.Length));
    }

    [Fact]
    public void Sampling_stops_when_it_is_cancelled()
    {
        using CancellationTokenSource stop = new();
        int keys = 0;
        Dispatcher cancelling = Rules.Custom("cancelling", _ =>
        {
            stop.Cancel();
            return keys++;
        });

        Assert.Throws<OperationCanceledException>(() =>
            TrainingSteps.Start(Small with { SampleDays = 3_000 }, [Warm], Encoders.Named(Encoders.Managed), cancelling, stop.Token));
        Assert.InRange(keys, 1, 20_000);
    }

    [Fact]
    public void Training_lowers_the_cost_on_seeds_and_snapshots_that_it_has_not_seen()
    {
        TrainingSettings settings = Small with
        {
            Architecture = Architecture.Linear,
            Imitate = "fifo",
            Population = 16,
            Generations = 12,
            Days = 20,
            Patience = 0,
            Sigma = 0.2,
            LearningRate = 0.2,
        };
        Policy trained = Trainer.Train(Fab.Demo, settings, threads: 1, cancellation: TestContext.Current.CancellationToken);

        Evaluation evaluation = Comparison.Run(
            Fab.Demo,
            [Start(settings).StartingPolicy.ToDispatcher("start"), trained.ToDispatcher("trained")],
            new() { Warmup = 30, Snapshots = 4, Seeds = 16, Days = 40 },
            threads: 1,
            cancellation: TestContext.Current.CancellationToken);

        Assert.InRange(evaluation.Results[1].FlowCost.Difference!.High!.Value, double.MinValue, 0);
    }

    [Fact]
    public void A_rollouts_cost_has_the_weights_of_the_settings()
    {
        // Each lot takes a day on A and two on B, which it must start within an hour. B is not free for the second until day 3.
        RouteStep[] route =
            [new("1", 0, new(Duration.Day)) { QueueTimeStep = 1, QueueTimeSeconds = 3_600 }, new("2", 1, new(2 * Duration.Day))];
        Fab fab = new("two lots", new()
        {
            ToolGroups = [new("A", 1), new("B", 1)],
            Products = [new("P", "P", "P", route)],
            LotTypes = [new("P", 0, 10)],
            Orders = [new(0, 25, 0, AllowanceSeconds: 4 * Duration.Day) { LotsPerRelease = 2 }],
        });
        TrainingSettings settings = Small with { Warmup = 0, Days = 6, WaitingWeight = 3, LatenessWeight = 0.5, QueueTimeWeight = 7 };
        Snapshot snapshot = TrainingSteps.WarmUp(fab, settings, 0, cancellation: TestContext.Current.CancellationToken);
        Checkpoint start =
            TrainingSteps.Start(settings, [snapshot], Encoders.Named(Encoders.Managed), null, TestContext.Current.CancellationToken);

        double cost = TrainingSteps.Rollout(
            settings, start, 0, _ => snapshot, new(fab, snapshot.Model), TestContext.Current.CancellationToken);

        // The second lot waits two days, is one day late and overruns its window.
        Assert.Equal((3 * 2 + 0.5 * (10 + 1) + 7 * 1) / 2, cost, 1e-9);
    }

    [Fact]
    public void A_pairs_own_luck_does_not_move_the_policy()
    {
        Checkpoint start = Start(Small);

        Assert.Equal(
            TrainingSteps.Tell(Small, start, [1, 2, 5, 3, 0, 0]).Evolution.Mean,
            TrainingSteps.Tell(Small, start, [101, 102, 5, 3, 0, 0]).Evolution.Mean);
    }

    [Fact]
    public void The_policy_is_the_same_on_one_thread_or_two_and_another_with_another_seed()
    {
        byte[] once = Train(Small, threads: 1).ToJson();

        Assert.Equal(once, Train(Small, threads: 2).ToJson());
        Assert.NotEqual(Policy.Parse(once, "policy").Weights, Train(Small with { Seed = 1 }, threads: 2).Weights);

        static Policy Train(TrainingSettings settings, int threads) =>
            Trainer.Train(Fab.Demo, settings, threads, cancellation: TestContext.Current.CancellationToken);
    }

    [Fact]
    public void No_training_seed_is_one_that_an_evaluation_may_use() => Assert.All(
        Enum.GetValues<SeedUse>(),
        use => Assert.Throws<InputException>(() => (Small.ToEvaluation() with { FirstSeed = Seeds.For(0, use) }).Validate()));

    [Fact]
    public void A_fab_in_which_no_lot_ever_waits_still_trains()
    {
        Fab idle = new("idle", Fab.Demo.Definition with { Orders = [], InitialLots = [] });

        Policy policy = Trainer.Train(idle, Small with { Warmup = 0 }, threads: 1, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(FeatureSet.Wide.Names, policy.Features);
    }

    [Fact]
    public void A_checkpoint_from_a_later_version_is_refused()
    {
        string later = Encoding.UTF8.GetString(Start(Small).ToJson()).Replace("{\"formatVersion\":2,", "{\"formatVersion\":3,\"new\":0,");

        Assert.Contains("format version 3", Assert.Throws<InputException>(() => Checkpoint.Parse(Encoding.UTF8.GetBytes(later))).Message);
    }

    private static Checkpoint Start(TrainingSettings settings, Dispatcher? from = null) =>
        TrainingSteps.Start(settings, [Warm], Encoders.Named(Encoders.Managed), from, TestContext.Current.CancellationToken);
}
