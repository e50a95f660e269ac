using FabSched.Learning.Features;
using FabSched.Learning.Pretext;
using FabSched.Learning.Training;
using FabSched.Simulation;
using TorchSharp.Modules;

namespace FabSched.Torch.Tests;

public class TorchEncoderTests
{
    [Theory]
    [InlineData(12, 12, 64)]
    [InlineData(40, 9, 64)]
    [InlineData(5, 3, 7)]
    public void Our_gradients_agree_with_autograd(int features, int areas, int lots)
    {
        int[] areaOfLot = [.. Enumerable.Range(0, 500).Select(lot => lot % areas)];
        LotSamples samples = new(TestPolicies.Noise(500 * features, 1, 1, 0), areaOfLot, areas);
        PretextTask task = new(samples, new() { Lots = lots, LotsPerSet = lots }, seed: 2);
        PretextWeights weights = task.Start(), gradient = new(features, areas);
        (weights.Alpha[0], weights.Beta[0]) = (1.3f, 0.7f);
        int[] set = task.Sets().First();
        using PretextModule module = new(task, weights);

        float ours = new PretextNetwork(task).Loss(weights, set, gradient);
        using TorchSharp.torch.Tensor theirs = module.call(set);
        theirs.backward();

        Assert.Equal(theirs.item<float>(), ours, 1e-5f);
        foreach ((Parameter parameter, float[] slopes) in module.Tensors.Zip(gradient.Tensors))
        {
            TestPolicies.AssertClose(parameter.grad!.data<float>().ToArray(), slopes, 1e-6f);
        }
    }

    // Each step builds on the last one's rounding, so the curves drift apart faster at the higher learning rate.
    [Theory]
    [InlineData("hvlm", "paper", 1e-4, 1e-4f)]
    [InlineData("lvhm", "rich", 1e-3, 1e-3f)]
    public void Both_encoders_follow_the_same_loss_curve_on_SMT2020(string scenario, string features, double learningRate, float drift)
    {
        LotSamples samples = Sample(Fab.Load(ThirdPartyData.Scenario(scenario)), features == "paper" ? FeatureSet.Paper : FeatureSet.Rich);
        PretextSettings settings = PretextSettings.Quick with { LearningRate = learningRate };
        List<float> managedLosses = [], torchLosses = [];

        float[] managed = new ManagedEncoder().Learn(samples, settings, seed: 1, managedLosses.Add);
        float[] torch = new TorchEncoder().Learn(samples, settings, seed: 1, torchLosses.Add);

        Assert.Equal(2_000, torchLosses.Count);
        Assert.True(torchLosses.TakeLast(100).Average() < 0.9 * torchLosses.Take(100).Average(), "A flat curve would prove little.");
        TestPolicies.AssertClose(torchLosses.Take(1_000), managedLosses.Take(1_000), 1e-4f);
        TestPolicies.AssertClose(torchLosses, managedLosses, drift);
        TestPolicies.AssertClose(torch, managed, 1e-4f);
    }

    private static LotSamples Sample(Fab fab, FeatureSet features)
    {
        Snapshot snapshot = Snapshot.WarmUp(fab, SimulationModel.Testbed, days: 20, seed: 1);
        List<DecisionSample> decisions = DecisionSampler.Collect(
            snapshot, Rules.Cr, features, days: 20, lots: 30_000, seed: 0, TestContext.Current.CancellationToken);
        List<string> areas = [.. fab.Areas];
        return new(
            new SampleStatistics(decisions, features.Names.Count).Normalised,
            [.. decisions.SelectMany(decision => decision.Groups).Select(group => areas.IndexOf(fab.Definition.ToolGroups[group].Area))],
            areas.Count);
    }
}
