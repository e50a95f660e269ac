using System.Text;
using System.Text.Json.Nodes;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Learning.Policies;
using FabSched.Learning.PyTorch;
using FabSched.Learning.Training;
using FabSched.Simulation;

namespace FabSched.Learning.Tests.Policies;

public class GroupKindsTests
{
    private static readonly Policy Network = TestPolicies.ByProperties(FeatureSet.Full.Names);

    [Fact]
    public void The_testbeds_groups_are_known_by_what_they_do()
    {
        Fab fab = Fab.Load(ThirdPartyData.Scenario("hvlm"));
        Dictionary<string, string[]> properties = fab.Definition.ToolGroups.Zip(GroupKinds.Of(fab))
            .ToDictionary(pair => pair.First.Name, pair => GroupKinds.Names[pair.Second].Split('+'));

        Assert.Equal(["dedicates", "busy"], properties["Litho_BE_110"]);
        Assert.Contains("batches", properties["Diffusion_FE_120"]);
        Assert.Contains("setups", properties["Implant_128"]);
        Assert.DoesNotContain(properties.Values, group => group.Contains("restricted"));
    }

    [Fact]
    public void A_kinds_row_adds_up_what_each_of_its_properties_changes()
    {
        float[] scales = GroupKinds.ByKind([2, 1, 1, 1, 0.5f, 4], neutral: 1);

        Assert.Equal([1, 2, 1.5f, 4.5f], [Of("plain"), Of("batches"), Of("batches+busy"), Of("batches+busy+small")]);

        float Of(string kind) => scales[GroupKinds.Names.ToList().IndexOf(kind)];
    }

    [Fact]
    public void The_rows_of_the_properties_are_found_again_from_those_of_some_kinds()
    {
        float[] rows = [1, -1, 2, 0, 3, 5, 0, 0, -2, 1, 4, 4];
        int[] kinds = [0, 1, 3, 6, 16, 33, 50];
        float[][] byKind = [.. GroupKinds.ByKind(rows, neutral: 0).Chunk(2)];

        TestPolicies.AssertClose(rows, GroupKinds.ByProperty(kinds, [.. kinds.SelectMany(kind => byKind[kind])]), tolerance: 0.05f);
    }

    [Fact]
    public void The_kernel_scores_as_the_plain_network_does()
    {
        ScoredLots lots = TestPolicies.Decision(Network.ByArea(), 12);

        float[] scores = FoldedPolicy.Of(Network, FeatureSet.Full).CreateKernel()
            .ScoreOnce(FeatureRow.FromTable(lots.Features, FeatureSet.Full), lots.Areas, [.. Enumerable.Range(0, 12)]);

        TestPolicies.AssertClose([.. lots.Scores.Select(score => score - lots.Scores[0])], [.. scores.Select(score => score - scores[0])]);
    }

    [Fact]
    public void It_survives_the_policy_file_and_a_state_dict_that_is_imported_for_any_fab()
    {
        Assert.Equal(3, (int)JsonNode.Parse(Network.ToJson())!["formatVersion"]!);
        Assert.Equal(Network.ToJson(), Policy.Parse(Network.ToJson(), "file").ToJson());
        Assert.Equal(Network.ToJson(), StateDict.Parse(StateDict.Write(Network), "file", Network.Features, Fab.Demo.Areas).ToJson());
    }

    [Fact]
    public void A_file_with_an_unknown_property_is_refused()
    {
        byte[] file = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(Network.ToJson()).Replace("\"busy\"", "\"idle\""));

        Assert.Equal("properties", Assert.Throws<InputException>(() => Policy.Parse(file, "file")).Field);
    }

    [Fact]
    public void A_network_that_was_trained_on_one_fab_dispatches_in_another_with_other_areas()
    {
        JsonObject given = TinyTraining.Settings(generations: 2);
        (given["groupsBy"], given["pretext"], given["population"]) = ("properties", "quick", 4);
        Fab other = Fab.Bundled("foundry")!;

        Policy policy = Trainer.Train(Fab.Demo, TrainingSettings.Resolve(given), 1, null, TestContext.Current.CancellationToken);
        Simulator simulator = new(other, SimulationModel.Testbed);
        Snapshot start = Snapshot.WarmUp(other, SimulationModel.Testbed, days: 0, seed: 1, TestContext.Current.CancellationToken);
        simulator.Restore(start, policy.ToDispatcher("policy"), seed: 1);
        simulator.Run(2, TestContext.Current.CancellationToken);

        Assert.NotEmpty(other.Areas.Except(Fab.Demo.Areas));
        Assert.Empty(policy.Areas);
        Assert.Contains(policy.Encoding, number => number != 0);
        Assert.True(simulator.Decisions > 0);
    }
}
