using FabSched.Learning.Features;
using FabSched.Learning.Tests.Scoring;
using FabSched.Simulation;
using FabSched.Simulation.Tests;
using FabSched.Simulation.Tests.Engine;
using static System.FormattableString;

namespace FabSched.Learning.Tests.TypedRules;

public class WeightedSumTests
{
    [Fact]
    public void A_sum_is_multiplied_out()
    {
        FeatureRow weights = TypedRule.Parse("3 - (waiting - 2*(nextQueue + waiting/4))/(1 + 1) + -2*starvation", "r").Score.Parts!.Weights;

        Assert.Equal([-0.25f, 1, -2], new[] { Feature.Waiting, Feature.NextQueue, Feature.Starvation }.Select(each => weights[each]));
    }

    [Theory]
    [InlineData("waiting * nextQueue")]
    [InlineData("nextQueue + 1/waiting")]
    [InlineData("waiting + abs(nextQueue)")]
    [InlineData("waiting + (area == 'Litho')")]
    [InlineData("waiting/0 + nextQueue")]
    [InlineData("1e25*waiting + nextQueue")]
    [InlineData("1e18 + waiting + nextQueue")]
    [InlineData("1e9*waiting + nextQueue - 1e9*waiting")]
    public void Anything_else_has_no_index(string text) => Assert.Null(TypedRule.Parse(text, "r").Score.Parts);

    [Fact]
    public void In_random_fabs_the_index_chooses_as_scoring_every_lot_does()
    {
        for (int seed = 0; seed < 36; seed++)
        {
            SimulationModel model = seed % 4 == 3 ? SimulationModel.Paper : SimulationModel.Testbed;
            Snapshot start = Snapshot.WarmUp(new RandomFab(seed).Fab, model, 0, seed, TestContext.Current.CancellationToken);
            string text = RandomSum(seed);
            Dispatcher rule = TypedRule.Parse(text, "r").ToDispatcher("r");
            TracedRun plain = new(start, Unindexed.Of(rule), seed: 1, days: 8, shortcuts: false);
            TracedRun indexed = new(start, rule, seed: 1, days: 8);

            Assert.NotNull(indexed.Simulator.Engine.Queues.Index);
            Assert.True(plain.Operations.SequenceEqual(indexed.Operations), $"Seed {seed} decides otherwise with its index: {text}");
        }
    }

    /// <summary>Short sums read few kinds of feature, and some have a constant that is large enough to round scores together.</summary>
    private static string RandomSum(int seed)
    {
        Random random = new(seed);
        string[] names = [.. FeatureSet.All.Names];
        random.Shuffle(names);
        IEnumerable<string> terms = names.Take(1 + seed % 12).Append("operationSlack").Append("nextQueue").Distinct().Select(name =>
            Invariant($"{2 * random.NextDouble() - 1:F3}*{name}{(FeatureSet.Describe(name).Unit == "seconds" ? "/(6*hour)" : "")}"));
        return $"{string.Join(" + ", terms)} + {(seed % 5 == 0 ? "1e11" : "1")}\nweighsSetups = {seed % 2}";
    }
}
