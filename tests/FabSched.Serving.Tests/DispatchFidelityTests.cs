using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Learning.Policies;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Live;

namespace FabSched.Serving.Tests;

/// <summary>What was evaluated is what runs: a simulated fab, sent through JSON, gets the decision that the simulator made.</summary>
public class DispatchFidelityTests
{
    [Theory]
    [InlineData("hvlm", "testbed", "paper", Architecture.Attention)]
    [InlineData("lvhm", "testbed", "rich", Architecture.Attention)]
    [InlineData("lvhm", "paper", "paper", Architecture.Attention)]
    [InlineData("hvlm", "paper", "rich", Architecture.Attention)]
    [InlineData("hvlm", "testbed", "rich", Architecture.Linear)]
    public void On_SMT2020(string scenario, string model, string features, Architecture architecture) =>
        AssertAgree(Fab.Load(ThirdPartyData.Scenario(scenario)), SimulationModel.Named(model), features, architecture, days: 3, each: 8);

    [Theory]
    [InlineData("testbed", false)]
    [InlineData("testbed", true)]
    [InlineData("paper", true)]
    public void On_the_demo_fab(string model, bool queueTimeFirst)
    {
        SimulationModel chosen = SimulationModel.Named(model) with { QueueTimeFirst = queueTimeFirst };
        AssertAgree(Fab.Demo, chosen, "rich", Architecture.Attention, days: 30, each: 60);
    }

    [Fact]
    public void On_a_fab_whose_tools_differ() =>
        AssertAgree(Fab.Foundry, SimulationModel.Testbed, "full", Architecture.Linear, days: 15, each: 30);

    /// <summary>A request also reviews groups that the simulator leaves waiting until their next review, so those are left out.</summary>
    [Fact]
    public void With_every_feature_and_a_policy_that_waits_and_weighs_setups()
    {
        float[] wait = [.. Decision.Wait.Features.Select(feature => feature.Name switch
        {
            "changesSetup" or "partnerNearness" => 1f,
            "waitedShare" or "noToolHasSetup" => -4,
            _ => 0,
        })];
        PolicyDecisions decisions = new(true, new(decision => decision == Decision.Wait ? wait : null));
        AssertAgree(Fab.Demo, SimulationModel.Testbed, "full", Architecture.Linear, days: 30, each: 60, decisions);
    }

    private static void AssertAgree(
        Fab fab, SimulationModel model, string features, Architecture architecture, double days, int each, PolicyDecisions? more = null)
    {
        Snapshot snapshot = Snapshot.WarmUp(fab, model, days: 20, seed: 1);
        Policy policy = RandomPolicyAtScale(snapshot, features, architecture);
        policy = more is null ? policy : policy.WithDecisions(more);
        List<RecordedDecision> decisions = RecordedDecision.Record(snapshot, policy, days, each);
        using DispatchService service = new(fab, policy);

        List<RecordedDecision> exact = decisions.FindAll(decision =>
            decision.AssertAnsweredBy(service.Dispatch(StateDocument.Parse(decision.RequestJson)).ToJson(), more is not null));

        Assert.InRange(exact.Count, Math.Max(4 * each, 0.9 * decisions.Count), decisions.Count);
        Assert.Contains(exact, decision => decision.Starts.Exists(job => job.Lots.Length > 1));
        Assert.Contains(exact, decision => decision.Order.Length > decision.Starts.Sum(job => job.Lots.Length));
    }

    /// <summary>Random weights on a real normaliser, so that every feature moves the score.</summary>
    private static Policy RandomPolicyAtScale(Snapshot snapshot, string featureSet, Architecture architecture)
    {
        FeatureSet features = featureSet switch { "paper" => FeatureSet.Paper, "rich" => FeatureSet.Rich, _ => FeatureSet.Full };
        List<DecisionSample> samples = DecisionSampler.Collect(
            snapshot, Rules.Cr, features, days: 5, lots: 5_000, seed: 0, TestContext.Current.CancellationToken);
        SampleStatistics seen = new(samples, features.Names.Count);
        Policy random = TestPolicies.Random(architecture, features.Names, snapshot.Fab.Areas);
        return new(architecture, random.Features, random.Areas, seen.Mean, seen.Sd, random.Encoding, random.Weights);
    }
}
