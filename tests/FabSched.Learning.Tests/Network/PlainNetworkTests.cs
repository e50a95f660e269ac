using FabSched.Learning.Kernel;

namespace FabSched.Learning.Tests.Network;

public class PlainNetworkTests
{
    [Fact]
    public void The_authors_weights_give_PyTorchs_scores()
    {
        Policy policy = TestPolicies.Authors();
        ScoredLots[] decisions = TestPolicies.AuthorsDecisions();

        Assert.Equal(10, decisions.Length);
        Assert.All(decisions, lots => TestPolicies.AssertClose(lots.Scores, PlainNetwork.Score(policy, lots.Features, lots.Areas)));
    }

    [Fact]
    public void A_linear_policy_sums_its_weighted_normalised_features()
    {
        Policy policy = new(Architecture.Linear, ["waiting", "priority"], [], mean: [10, 1], sd: [1.999f, 0.499f], [], weights: [3, -1]);

        TestPolicies.AssertClose([3 * 2 - 2, 3 * -5 + 2], PlainNetwork.Score(policy, [14, 2, 0, 0], [0, 0]));
    }
}
