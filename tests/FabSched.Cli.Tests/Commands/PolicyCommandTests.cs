using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Learning.Onnx;
using FabSched.Simulation;

namespace FabSched.Cli.Tests.Commands;

public sealed class PolicyCommandTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Policy policy = TestPolicies.Random(Architecture.Attention, FeatureSet.Rich.Names, Fab.Demo.Areas);

    public PolicyCommandTests() => File.WriteAllBytes(folder["policy.json"], policy.ToJson());

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_authors_weights_import_as_a_policy_that_gives_their_scores()
    {
        string weights = ThirdPartyData.Reference("authors-hvlm.pt"), imported = folder["new/authors.json"];

        (await Tool.RunAsync("policy", "import", weights, "--fab", ThirdPartyData.Scenario("hvlm"), "--out", imported)).Succeeded();

        Policy authors = Policy.Load(imported);
        Assert.Equal(TestPolicies.AuthorsFeatures, authors.Features);
        Assert.Equal(TestPolicies.Authors().Areas, authors.Areas);
        Assert.All(
            TestPolicies.AuthorsDecisions(),
            lots => TestPolicies.AssertClose(lots.Scores, PlainNetwork.Score(authors, lots.Features, lots.Areas)));
    }

    [Fact]
    public async Task A_policy_goes_to_PyTorch_and_back_if_its_features_are_named()
    {
        string[] import = ["policy", "import", folder["weights.pt"], "--fab", "demo", "--out"];

        (await Tool.RunAsync("policy", "export", folder["policy.json"], "--out", folder["weights.pt"])).Succeeded();
        (await Tool.RunAsync([.. import, folder["back.json"], "--features", "rich"])).Succeeded();

        Assert.Equal(policy.ToJson(), Policy.Load(folder["back.json"]).WithTraining(null).ToJson());
        Assert.Contains("but 12 features", (await Tool.RunAsync([.. import, folder["wrong.json"]])).Refused());
        Assert.Contains("overwrite", (await Tool.RunAsync([.. import, folder["weights.pt"], "--features", "rich"])).Refused());
        Assert.False(File.Exists(folder["wrong.json"]));
    }

    [Fact]
    public async Task The_ending_of_the_output_chooses_the_format()
    {
        (await Tool.RunAsync("policy", "export", folder["policy.json"], "--out", folder["model.ONNX"])).Succeeded();

        Assert.Equal(OnnxExport.Write(policy), File.ReadAllBytes(folder["model.ONNX"]));
        Assert.Contains(".onnx", (await Tool.RunAsync("policy", "export", folder["policy.json"], "--out", folder["model.h5"])).Refused());
    }

    [Fact]
    public async Task Show_lists_a_networks_features_and_prints_a_linear_policy_as_a_formula()
    {
        File.WriteAllBytes(folder["linear.json"], new Policy(Architecture.Linear, ["waiting"], [], [5], [99.999f], [], [-2]).ToJson());

        Assert.Contains("time to the due date", (await Tool.RunAsync("policy", "show", folder["policy.json"])).Succeeded());
        string shown = (await Tool.RunAsync("policy", "show", folder["linear.json"])).Succeeded();
        Assert.Contains("- 0.02 * (waiting - 5)", shown);
        Assert.True(TypedRule.Parse(shown, "shown").ToDispatcher("shown").IsPolicy);
    }
}
