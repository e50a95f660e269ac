using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Tests.Reports;

public class AnswerTests
{
    [Fact]
    public void A_change_has_one_interval_in_its_tile_and_in_its_table()
    {
        // The differences are 2, 3 and 4: 3 ± 2.48, which would not be clear if it were widened for the three what-ifs.
        Evaluation evaluation = Summarise(["a", "b", "c"], [10, 20, 30], [12, 23, 34], [10, 20, 31], [10, 21, 30]);
        Answer answer = new(evaluation);

        Assert.Contains("+3.00 against the unchanged fab (95% interval +0.52 to +5.48)", answer.Tiles.First().ToString());
        Assert.Equal("+3.00\n(+0.52 to +5.48)", WhatIfTables.Changes(evaluation).Rows[0][2]);
        Assert.Contains("of 20.0 days. 'a' adds 3.0 days. 'b' and 'c' make no clear difference.", answer.Headline);
        Assert.EndsWith("so it may stand out by luck. Confirm it on other seeds.", answer.Headline);
    }

    [Theory]
    [InlineData(0.002, "+0.03\n(+0.002 to +0.05)")]
    [InlineData(-0.002, "not clear\n(-0.002 to +0.05)")]
    public void An_interval_shows_on_which_side_of_zero_it_ends(double low, string shown) =>
        Assert.Equal(shown, MeasureText.Change(new(0.026, low, 0.05), decimals: 2));

    [Fact]
    public void An_unclear_difference_is_not_called_the_same()
    {
        Assert.Contains("no clear change", new Answer(Summarise(["a"], [10, 20, 30], [30, 18, 30])).Tiles.First().Remark);
        Assert.Contains("the same as with", new Answer(Summarise(["a"], [10, 20, 30], [10, 20, 30])).Tiles.First().Remark);
    }

    [Fact]
    public void The_headline_of_an_overloaded_fab_says_so()
    {
        EvaluationSettings settings = new() { Starts = 1.3, Warmup = 10, Days = 30, Seeds = 2 };

        Evaluation evaluation = Comparison.Run(Fab.Demo, [Rules.Odd], settings, cancellation: TestContext.Current.CancellationToken);

        Assert.Contains("lots pile up at Stepper_", new Answer(evaluation).Headline);
    }

    /// <summary>The cycle time on each seed, in the unchanged fab and then in each what-if.</summary>
    private static Evaluation Summarise(string[] whatIfs, params double[][] days) => EvaluationSteps.Summarise(
        "fab",
        new() { Days = 1, Seeds = 3, WhatIf = whatIfs },
        ["fifo"],
        [.. days.SelectMany(seeds => seeds).Select(each => new EvaluationRollout(1, 0, 9, 1, each, 90, 0, [], [], [], 1, [5, 5], 0))]);
}
