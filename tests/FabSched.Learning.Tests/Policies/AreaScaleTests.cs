using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Learning.PyTorch;

namespace FabSched.Learning.Tests.Policies;

public class AreaScaleTests
{
    private static readonly Policy Plain = TestPolicies.Random(Architecture.Attention, FeatureSet.Full.Names, ["Etch", "Furnace", "Litho"]);
    private static readonly Policy Scaled = TestPolicies.WithEverything(Plain);

    [Fact]
    public void The_kernel_scales_each_areas_inputs_as_the_plain_network_does()
    {
        ScoredLots lots = TestPolicies.Decision(Scaled, 9);

        float[] scores = FoldedPolicy.Of(Scaled, FeatureSet.Full).CreateKernel()
            .ScoreOnce(FeatureRow.FromTable(lots.Features, FeatureSet.Full), lots.Areas, [.. Enumerable.Range(0, 9)]);

        // The kernel leaves out a constant, which cannot change an order.
        TestPolicies.AssertClose([.. lots.Scores.Select(score => score - lots.Scores[0])], [.. scores.Select(score => score - scores[0])]);
        Assert.NotEqual(lots.Scores, TestPolicies.Decision(Plain, 9).Scores);
    }

    [Fact]
    public void Scales_and_decisions_survive_the_policy_file_and_a_state_dict()
    {
        Assert.Equal(Scaled.AllWeights, Policy.Parse(Scaled.ToJson(), "file").AllWeights);
        Assert.Equal(Scaled.ToJson(), StateDict.Parse(StateDict.Write(Scaled), "file", Scaled.Features, Scaled.Areas).ToJson());
    }
}
