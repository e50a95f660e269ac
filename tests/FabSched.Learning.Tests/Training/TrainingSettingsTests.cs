using System.Text.Json.Nodes;
using FabSched.Learning.Training;
using FabSched.Simulation;

namespace FabSched.Learning.Tests.Training;

public class TrainingSettingsTests
{
    [Fact]
    public void The_paper_preset_has_the_papers_settings_and_fields_override_it()
    {
        TrainingSettings paper = Resolve("""{ "preset": "paper" }""");

        Assert.Equal(("paper", "paper", "paper", "none"), (paper.Model, paper.Objective, paper.Features, paper.Imitate));
        Assert.Equal(
            (128, 40, 180, 0.005, 0.975, 0.01),
            (paper.Population, paper.Generations, paper.Days, paper.Sigma, paper.SigmaDecay, paper.LearningRate));
        Assert.Equal(paper with { Days = 20 }, Resolve("""{ "days": 20, "preset": "paper" }"""));
    }

    [Fact]
    public void Stored_settings_come_back_whole() =>
        Assert.Equal(TrainingSettings.Paper, TrainingSettings.Resolve(TrainingSettings.Paper.ToJson()));

    [Theory]
    [InlineData("""{ "population": 7 }""", "population")]
    [InlineData("""{ "population": 100000 }""", "population")]
    [InlineData("""{ "days": 0 }""", "days")]
    [InlineData("""{ "days": "long" }""", "days")]
    [InlineData("""{ "dayz": 5 }""", "dayz")]
    [InlineData("""{ "preset": "best" }""", "preset")]
    [InlineData("""{ "imitate": null }""", "imitate")]
    [InlineData("""{ "waitingWeight": 0, "latenessWeight": 0, "queueTimeWeight": 0 }""", "waitingWeight")]
    [InlineData("""{ "objective": "paper", "queueTimeWeight": 1 }""", "objective")]
    [InlineData("""{ "settle": -1 }""", "settle")]
    [InlineData("""{ "favour": "HotLot" }""", "favour")]
    [InlineData("""{ "also": [null] }""", "also")]
    [InlineData("""{ "also": [{}, { "starts": 9 }] }""", "also[1].starts")]
    [InlineData("""{ "also": [{ "weight": 0 }] }""", "also[0].weight")]
    [InlineData("""{ "also": [{ "load": 1 }] }""", "also[0].load")]
    public void A_bad_setting_is_refused_by_name(string json, string field) =>
        Assert.Equal(field, Assert.Throws<InputException>(() => Resolve(json)).Field);

    private static TrainingSettings Resolve(string json) => TrainingSettings.Resolve(JsonNode.Parse(json)!.AsObject());

    [Fact]
    public void A_default_training_counts_overruns_unless_its_cost_is_the_papers()
    {
        Assert.Equal(1, TrainingSettings.Resolve([]).QueueTimeWeight);
        Assert.Equal(0, TrainingSettings.Resolve(new() { ["objective"] = "paper" }).QueueTimeWeight);
        Assert.Equal(0, TrainingLimits.Check(TrainingSettings.Default with { Objective = "paper" }).QueueTimeWeight);
    }
}
