using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Learning.Network;

namespace FabSched.Learning.Tests.Kernel;

public class PolicyKernelTests
{
    private static readonly string[] Areas = ["Etch", "Furnace", "Litho"];

    [Fact]
    public void The_authors_weights_give_PyTorchs_scores()
    {
        Policy policy = TestPolicies.Authors();
        ScoredLots[] decisions = TestPolicies.AuthorsDecisions();

        Assert.Equal(10, decisions.Length);
        Assert.All(decisions, lots => TestPolicies.AssertClose(lots.Scores, Score(policy, lots)));
    }

    [Theory]
    [InlineData(Architecture.Attention, false)]
    [InlineData(Architecture.Attention, true)]
    [InlineData(Architecture.Linear, true)]
    public void Any_number_of_lots_gets_the_plain_networks_scores(Architecture architecture, bool isRich)
    {
        Policy policy = TestPolicies.Random(architecture, (isRich ? FeatureSet.Rich : FeatureSet.Paper).Names, Areas);
        foreach (int count in (int[])[1, 2, 3, 5, 15, 16, 17, 33, 100, 4])
        {
            ScoredLots lots = TestPolicies.Decision(policy, count);
            TestPolicies.AssertClose(lots.Scores, Score(policy, lots));
        }
    }

    [Fact]
    public void A_network_may_have_more_than_64_inputs()
    {
        string[] twice = [.. FeatureSet.All.Names, .. FeatureSet.All.Names];
        FeatureSet features = FeatureSet.Named(twice);
        Policy policy = TestPolicies.Random(Architecture.Attention, twice.Length);
        float[] table = [.. TestPolicies.Noise(5 * twice.Length / 2, 1, 1, 1).Chunk(twice.Length / 2).SelectMany(lot => lot.Concat(lot))];
        int[] areas = [0, 1, 2, 0, 1];

        float[] scores =
            FoldedPolicy.Of(policy, features).CreateKernel().ScoreOnce(FeatureRow.FromTable(table, features), areas, [0, 1, 2, 3, 4]);

        TestPolicies.AssertClose(PlainNetwork.Score(policy, table, areas), scores);
    }

    [Fact]
    public void Features_may_come_in_any_order_and_attention_may_be_off()
    {
        Policy policy = TestPolicies.Random(Architecture.Attention, ["operationSlack", "priority", "waiting"], Areas);
        float[] weights = [.. policy.Weights];
        weights[new NetworkLayout(3).Beta] = 0;

        Assert.All([policy, policy.WithWeights(weights)], variant =>
        {
            ScoredLots lots = TestPolicies.Decision(variant, 20);
            TestPolicies.AssertClose(lots.Scores, Score(variant, lots));
        });
    }

    [Fact]
    public void Logits_too_large_for_a_float_still_give_the_plain_scores()
    {
        Policy policy = TestPolicies.Random(Architecture.Attention, FeatureSet.Paper.Names, Areas);
        ScoredLots lots = WithOutliers(policy);

        TestPolicies.AssertClose(lots.Scores, Score(policy, lots), tolerance: 1e-4f);
    }

    [Fact]
    public void A_lots_score_has_the_same_bits_at_every_width_and_whoever_else_is_scored()
    {
        Policy policy = TestPolicies.Random(Architecture.Attention, FeatureSet.Rich.Names, Areas);
        ScoredLots lots = WithOutliers(policy);
        int[] some = [1, 4, 17, 39];

        float[] widest = Score(policy, lots);

        Assert.Equal(widest, Score(policy, lots, kernel: new NetworkKernel<NativeLanes>().Use(new(policy, FeatureSet.Rich))));
        Assert.Equal(some.Select(lot => widest[lot]), Score(policy, lots, some));
    }

    private static ScoredLots WithOutliers(Policy policy)
    {
        ScoredLots usual = TestPolicies.Decision(policy, 40);
        float[] features = [.. usual.Features.Select((value, cell) => cell / policy.Features.Count % 13 == 4 ? 40 * value : value)];
        return new(features, usual.Areas, PlainNetwork.Score(policy, features, usual.Areas));
    }

    private static float[] Score(Policy policy, ScoredLots lots, int[]? wanted = null, PolicyKernel? kernel = null)
    {
        FeatureSet features = FeatureSet.Of(policy);
        wanted ??= [.. Enumerable.Range(0, lots.Areas.Length)];
        kernel ??= FoldedPolicy.Of(policy, features).CreateKernel();
        return kernel.ScoreOnce(FeatureRow.FromTable(lots.Features, features), lots.Areas, wanted);
    }
}
