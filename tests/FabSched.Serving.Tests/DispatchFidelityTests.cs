using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Learning.Training;
using FabSched.Simulation;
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

    private static void AssertAgree(Fab fab, SimulationModel model, string features, Architecture architecture, double days, int each)
    {
        Snapshot snapshot = Snapshot.WarmUp(fab, model, days: 20, seed: 1);
        Policy policy = RandomPolicyAtScale(snapshot, features, architecture);
        List<RecordedDecision> decisions = RecordedDecision.Record(snapshot, policy, days, each);
        using DispatchService service = new(fab, policy);

        List<RecordedDecision> exact = decisions.FindAll(
            decision => decision.AssertAnsweredBy(service.Dispatch(StateDocument.Parse(decision.RequestJson)).ToJson()));

        Assert.InRange(exact.Count, Math.Max(4 * each, 0.9 * decisions.Count), decisions.Count);
        Assert.Contains(exact, decision => decision.Starts.Exists(job => job.Lots.Length > 1));
        Assert.Contains(exact, decision => decision.Order.Length > decision.Starts.Sum(job => job.Lots.Length));
    }

    /// <summary>Random weights on a real normaliser, so that every feature moves the score.</summary>
    private static Policy RandomPolicyAtScale(Snapshot snapshot, string featureSet, Architecture architecture)
    {
        FeatureSet features = featureSet == "paper" ? FeatureSet.Paper : FeatureSet.Rich;
        List<DecisionSample> samples = DecisionSampler.Collect(
            snapshot, Rules.Cr, features, days: 5, lots: 5_000, seed: 0, TestContext.Current.CancellationToken);
        SampleStatistics seen = new(samples, features.Names.Count);
        Policy random = TestPolicies.Random(architecture, features.Names, snapshot.Fab.Areas);
        return new(architecture, random.Features, random.Areas, seen.Mean, seen.Sd, random.Encoding, random.Weights);
    }
}
