using System.Text.Json;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Learning.Scoring;
using FabSched.Simulation;

namespace FabSched.Learning.Tests.Policies;

public class PolicyDispatcherTests
{
    public static TheoryData<string, Architecture> Kinds =>
        new MatrixTheoryData<string, Architecture>(["testbed", "paper"], Enum.GetValues<Architecture>());

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Scoring_only_the_lots_that_matter_changes_nothing(string model, Architecture architecture)
    {
        Snapshot snapshot = Warm(model);
        Dispatcher policy = RandomPolicy(architecture).ToDispatcher("policy");

        Assert.Equal(Outcome(snapshot, policy, shortcuts: false), Outcome(snapshot, policy, shortcuts: true));
    }

    [Theory]
    [InlineData("hvlm", "paper")]
    [InlineData("lvhm", "paper")]
    [InlineData("hvlm", "testbed")]
    public void Nor_does_estimating_attention_over_the_long_queues_of_SMT2020(string scenario, string model)
    {
        Fab fab = Fab.Load(ThirdPartyData.Scenario(scenario));
        Snapshot snapshot = Snapshot.WarmUp(fab, SimulationModel.Named(model), days: 20, seed: 1, TestContext.Current.CancellationToken);
        Dispatcher policy = TestPolicies.Authors(scenario).ToDispatcher("authors");

        Assert.Equal(Outcome(snapshot, policy, shortcuts: false, days: 15), Outcome(snapshot, policy, shortcuts: true, days: 15));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void What_is_kept_of_a_waiting_lot_scores_as_fresh_features_do_in_the_plain_network(string model, Architecture architecture)
    {
        Policy policy = RandomPolicy(architecture);
        int[] areaOfGroup = policy.AreaOfToolGroups(Fab.Demo);

        List<DecisionSample> decisions =
            DecisionSampler.Collect(
                Warm(model), policy.ToDispatcher("policy"), FeatureSet.Rich, 20, 3_000, seed: 1, TestContext.Current.CancellationToken);

        Assert.InRange(decisions.Count, 100, 3_000);
        Assert.All(decisions, decision =>
        {
            float[] plain = PlainNetwork.Score(policy, decision.Features, [.. decision.Groups.Select(group => areaOfGroup[group])]);
            TestPolicies.AssertClose(decision.Contenders.Select(lot => plain[lot]), decision.Scores.Select(score => (float)score), 1e-4f);
        });
    }

    [Fact]
    public void A_restored_snapshot_goes_on_exactly_as_the_original_even_in_a_simulator_that_ran_another_policy()
    {
        Dispatcher policy = RandomPolicy(Architecture.Attention).ToDispatcher("policy");
        Simulator original = new(Fab.Demo, SimulationModel.Testbed), used = new(Fab.Demo, SimulationModel.Testbed);
        original.Restore(Warm("testbed"), policy, seed: 3);
        used.Restore(Warm("testbed"), RandomPolicy(Architecture.Linear).ToDispatcher("other"), seed: 4);
        Run(original, used);

        used.Restore(original.TakeSnapshot(), policy, seed: 3);
        Run(original, used);

        Assert.Equal(original.TakeSnapshot().State.Events, used.TakeSnapshot().State.Events, (a, b) => a.Time == b.Time);

        static void Run(params Simulator[] simulators) =>
            Array.ForEach(simulators, one => one.Run(10, TestContext.Current.CancellationToken));
    }

    [Fact]
    public void An_unknown_feature_is_refused_by_name()
    {
        Policy policy = TestPolicies.Random(Architecture.Linear, ["waiting", "luck"], []);

        Assert.Equal("features[1].name", Assert.Throws<InputException>(() => policy.ToDispatcher("policy")).Field);
    }

    [Fact]
    public void The_feature_that_alone_decides_is_the_only_one_that_matters()
    {
        Policy policy = new(Architecture.Linear, ["priority", "waiting"], [], mean: [0, 0], sd: [1, 1], [], weights: [0, -1]);

        IReadOnlyList<FeatureImportance> features =
            FeatureImportance.Measure(policy, Warm("testbed"), TestContext.Current.CancellationToken);

        Assert.Equal(["waiting", "priority"], features.Select(feature => feature.Name));
        Assert.InRange(features[0].ChangedPercent, 30, 100);
        Assert.Equal(0, features[1].ChangedPercent);
    }

    private static Snapshot Warm(string model) =>
        Snapshot.WarmUp(Fab.Demo, SimulationModel.Named(model), days: 30, seed: 1, TestContext.Current.CancellationToken);

    /// <summary>Random weights over a normaliser that suits the fab, so that no unit saturates.</summary>
    private static Policy RandomPolicy(Architecture architecture)
    {
        Policy random = TestPolicies.Random(architecture, FeatureSet.Rich.Names, Fab.Demo.Areas);
        Learning.Training.SampleStatistics seen = new(
            DecisionSampler.Collect(
                Warm("testbed"), Rules.Fifo, FeatureSet.Rich, 10, 2_000, seed: 1, TestContext.Current.CancellationToken),
            random.Features.Count);
        return new(architecture, random.Features, random.Areas, seen.Mean, seen.Sd, random.Encoding, random.Weights);
    }

    private static string Outcome(Snapshot snapshot, Dispatcher dispatcher, bool shortcuts, double days = 40)
    {
        Simulator simulator = new(snapshot.Fab, snapshot.Model);
        simulator.Engine.Allocator.TakesShortcuts = shortcuts;
        simulator.Restore(snapshot, dispatcher, seed: 2);
        simulator.Run(days, TestContext.Current.CancellationToken);
        return JsonSerializer.Serialize(simulator.Result());
    }
}
