using System.Text.Json.Nodes;
using FabSched.Learning.Evolution;
using FabSched.Learning.Training;
using FabSched.Simulation;

namespace FabSched.Learning.Tests.Training;

public class PruningTests
{
    /// <summary>The first two features always agree, so one can do the work of both. The lightest, the third, stays.</summary>
    [Fact]
    public void A_term_that_another_can_stand_in_for_goes_first_and_hands_over_its_weight()
    {
        float[] weights = [1, 0.8f, 0.5f];
        Policy formula = new(Architecture.Linear, ["timeToDue", "waiting", "stepTime"], [], [0, 0, 0], [1, 1, 1], [], weights);
        Checkpoint last = new()
        {
            Repeats = 1,
            StartingPolicy = formula,
            Scales = [1, 1, 1],
            Covariance = [1, 1, 0, 1, 1, 0, 0, 0, 1],
            Evolution = NaturalEvolution.From(weights) with { Generation = 6 },
            BestWeights = weights,
        };

        Checkpoint pruned = Pruning.Prune(new() { Terms = 2, Generations = 10 }, last);

        Assert.Equal([1, 0, 1], pruned.Scales);
        Assert.Equal([1.8, 0, 0.5], pruned.Evolution.Mean.Select(weight => Math.Round(weight, 1)));
        Assert.Equal(["timeToDue", "stepTime"], (pruned with { BestWeights = pruned.Evolution.Mean }).BestPolicy.Features);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void However_short_the_training_it_ends_with_few_enough_terms_in_every_decision(int generations)
    {
        JsonObject given = TinyTraining.Settings(generations);
        (given["terms"], given["from"], given["patience"], given["population"]) = (3, "general", 1, 4);

        Policy policy = Trainer.Train(Fab.Demo, TrainingSettings.Resolve(given), 1, null, TestContext.Current.CancellationToken);

        Assert.Equal((Architecture.Linear, 3), (policy.Architecture, policy.Features.Count));
        Assert.NotEmpty(policy.Decisions.Judges.Entries);
        Assert.All(policy.Decisions.Judges.Entries, judge => Assert.InRange(judge.Value.Count(weight => weight != 0), 0, 3));
    }

    [Theory]
    [InlineData("""{ "terms": 4, "architecture": "attention" }""", "terms", "needs the architecture linear")]
    [InlineData("""{ "invented": 4, "groupsBy": "area" }""", "groupsBy", "must be properties")]
    [InlineData("""{ "groupsBy": "properties", "architecture": "linear" }""", "groupsBy", "needs the architecture attention")]
    [InlineData("""{ "terms": -1 }""", "terms", "must be from 0")]
    [InlineData("""{ "only": [] }""", "only", "at least one")]
    [InlineData("""{ "only": ["waitng"] }""", "only", "the nearest is 'waiting'")]
    [InlineData("""{ "only": ["waiting"], "decisions": "order,setups" }""", "only", "must have leastSetup")]
    [InlineData("""{ "inventedShare": 0.5 }""", "inventedShare", "needs invented")]
    public void Settings_that_cannot_be_are_refused(string json, string field, string message)
    {
        InputException fault =
            Assert.Throws<InputException>(() => TrainingSettings.Resolve(JsonNode.Parse(json)!.AsObject()));

        Assert.Equal(field, fault.Field);
        Assert.Contains(message, fault.Message);
    }
}
