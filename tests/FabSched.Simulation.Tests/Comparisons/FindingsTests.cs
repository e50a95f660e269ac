using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Numerics;

namespace FabSched.Simulation.Tests.Comparisons;

public class FindingsTests
{
    private static readonly Runs Fifo = new("fifo", [20, 30, 40]);

    [Fact]
    public void A_verdict_leads_with_cycle_time_and_names_the_current_rule() => Assert.StartsWith(
        "'odd' cuts cycle time by 4.0 days (10%) against the fab's current rule, to 36.0 days. The on-time share rises from 80.0% to 95.0%",
        Summarise(new Runs("own", [20, 30, 40]) { Days = 40, OnTime = 80 }, new("odd", [10, 20, 30]) { Days = 36, OnTime = 95 }).Verdict);

    [Theory]
    [InlineData(41, 95, "'odd' is slower than 'fifo', but wins on flow cost, because it has fewer late lots.")]
    [InlineData(41, 70, "'odd' is slower than 'fifo', but wins on flow cost, which also counts each lot's priority and its days late.")]
    [InlineData(39, 95, "The on-time share rises from 80.0% to 95.0%. 'odd' has the lowest flow cost")]
    public void Only_a_slower_winner_is_explained(double days, double onTime, string expected) => Assert.Contains(
        expected, Summarise(Fifo with { Days = 40, OnTime = 80 }, new("odd", [10, 20, 30]) { Days = days, OnTime = onTime }).Verdict);

    [Fact]
    public void Pairing_finds_a_gap_far_smaller_than_the_spread_between_seeds()
    {
        // The differences are 2.9, 3 and 3.1: 3 ± 4.303 × 0.1 / √3, of a mean of 30.
        Evaluation evaluation = Summarise(Fifo, new Runs("odd", [17.1, 27, 36.9]));

        Assert.EndsWith("flow cost, 27.00. That is 10.0% below 'fifo' (95% interval 9.2% to 10.8%).", evaluation.Verdict);
        Assert.Empty(evaluation.Warnings);
    }

    [Fact]
    public void A_gap_that_changes_sign_is_no_clear_difference() => Assert.EndsWith(
        "There is no clear difference in flow cost between 'cr' (29.00) and 'fifo' (30.00).",
        Summarise(Fifo, new Runs("cr", [22, 25, 40])).Verdict);

    [Fact]
    public void A_tie_at_the_top_still_says_how_the_first_dispatcher_did() => Assert.EndsWith(
        "the two lowest. 'a' is 33.3% below 'fifo' (95% interval 33.3% to 33.3%).",
        Summarise(Fifo, new Runs("a", [10, 20, 30]), new Runs("b", [9, 23, 30])).Verdict);

    [Fact]
    public void No_interval_says_that_a_cost_is_over_100_percent_below_another()
    {
        // The differences are 8, 20 and 32: 20 ± 29.8, of a mean of 30.
        Runs[] all = [new("policy", [12, 10, 8]), Fifo];

        Assert.EndsWith("20.00 below 'fifo', which could be chance (95% interval -9.81 to 49.81).", Summarise(all, new([1], [])).Verdict);
    }

    [Fact]
    public void A_verdict_shows_the_interval_of_the_table_however_many_are_compared()
    {
        Evaluation evaluation = Summarise(Fifo, new Runs("odd", [17.1, 27, 36.9]), new Runs("cr", [50, 60, 70]));

        Assert.EndsWith("flow cost, 27.00. That is 10.0% below 'fifo' (95% interval 9.2% to 10.8%).", evaluation.Verdict);
        Assert.Equal(-0.108 * 30, evaluation.Results[1].FlowCost.Difference!.Low!.Value, 0.02);
    }

    [Fact]
    public void A_lead_that_is_clear_alone_but_not_among_several_is_said_to_be_perhaps_luck() => Assert.EndsWith(
        "'odd' has the lowest flow cost, 27.00. With 3 dispatchers compared, 'odd' may lead 'fifo' by luck.",
        Summarise(Fifo, new Runs("odd", [18, 27, 36]), new Runs("cr", [50, 60, 70])).Verdict);

    [Theory]
    [InlineData(new[] { 9, 3, 9, 3, 3, 9, 9, 3, 9, 9 }, null)]
    [InlineData(new[] { 3, 9, 3, 3, 9, 3, 9, 9, 3, 9 }, null)]
    [InlineData(new[] { 9, 20, 30, 40, 40, 40, 30, 20, 12, 9 }, "goes from 38 lots in the middle third of the days to 18 in the last")]
    public void A_wip_that_swings_is_steady_and_one_that_comes_back_is_not_said_to_go_from_9_to_9(int[] wip, string? course)
    {
        EvaluationRollout rollout = new(1, 0, 20, 1, null, null, 0, [], [], [], 1, wip, 0);

        Evaluation evaluation = EvaluationSteps.Summarise("fab", new() { Days = 9, Seeds = 1 }, ["fifo"], [rollout]);

        Assert.Equal(course is null ? 0 : 1, evaluation.Warnings.Count);
        Assert.All(evaluation.Warnings, warning => Assert.Contains(course!, warning));
    }

    [Fact]
    public void One_seed_names_no_winner() =>
        Assert.Contains("One seed cannot tell", Summarise(new Runs("fifo", [20]), new Runs("cr", [10])).Verdict);

    [Fact]
    public void A_winner_that_parks_lots_is_called_out_in_the_verdict()
    {
        Evaluation evaluation = Summarise(Fifo, new Runs("parker", [10, 20, 30]) { Lots = [890, 891, 889], OldestDays = 237 });

        Assert.EndsWith("However, 'parker' finishes 11.0% fewer lots than 'fifo'.", evaluation.Verdict);
        Assert.Equal(
            [
                "The fab has not settled under 'parker': its WIP goes from 200 to 310 lots. " +
                    "Let it settle for longer to see its steady state.",
                "'parker' finishes 11.0% fewer lots than 'fifo'.",
                "'parker' lets lots grow old: its oldest is 237.0 days old, against 100.0 under 'fifo'.",
            ],
            evaluation.Warnings);
    }

    [Theory]
    [InlineData(999, 999, 999)]
    [InlineData(800, 1_100, 1_000)]
    public void A_shortfall_that_is_tiny_or_unclear_is_no_warning(int first, int second, int third) =>
        Assert.Empty(Summarise(Fifo, new Runs("cr", [20, 30, 40]) { Lots = [first, second, third] }).Warnings);

    [Fact]
    public void A_winner_that_drains_the_fab_does_not_count_against_the_others() => Assert.DoesNotContain(
        Summarise(Fifo, new Runs("drainer", [10, 20, 30]) { Lots = [1_040, 1_041, 1_039] }).Warnings,
        warning => warning.Contains("fifo", StringComparison.Ordinal));

    [Fact]
    public void Among_eight_equal_dispatchers_a_lead_is_claimed_less_than_one_time_in_twenty()
    {
        const int Trials = 1_000, Seeds = 10;
        SplitMix random = new(1);
        int claims = Enumerable.Range(0, Trials).Count(_ =>
        {
            string verdict = Summarise([.. "abcdefgh".Select(name => new Runs($"{name}", Noise()) { Lots = new int[Seeds] })]).Verdict;
            return verdict.Contains("below", StringComparison.Ordinal) && !verdict.Contains("could be chance", StringComparison.Ordinal);
        });

        Assert.InRange(claims, 1, Trials / 20);

        double[] Noise() => [.. Enumerable.Range(0, Seeds).Select(_ => 30 + random.NextGaussian())];
    }

    [Theory]
    [InlineData(15, "The policy beats 'odd', the best rule. Its flow cost of 25.00 is 7.4% below 'odd' (95% interval 7.4% to 7.4%).")]
    [InlineData(18, "The policy loses to 'odd', the best rule. Its flow cost of 28.00 is 3.7% above 'odd' (95% interval 3.7% to 3.7%).")]
    [InlineData(17, "The policy does not clearly beat 'odd', the best rule. Its flow cost of 27.00 is level with 'odd'. It is 10.0% below")]
    public void A_challenger_is_measured_against_the_best_rule_whoever_is_lowest(double least, string verdict)
    {
        Runs[] all = [new("policy", [least, least + 10, least + 20]), Fifo, new("odd", [17, 27, 37]), new("start", [1, 2, 3])];

        Assert.Contains(verdict, Summarise(all, new(Rules: [1, 2], Others: [1, 2])).Verdict);
    }

    [Theory]
    [InlineData(1.0, false)]
    [InlineData(1.15, true)]
    public void An_overloaded_fab_is_called_so_with_the_group_at_fault(double starts, bool isOverloaded)
    {
        EvaluationSettings settings = new() { Starts = starts, Seeds = 6, Warmup = 100, Days = 120 };
        Evaluation evaluation = Comparison.Run(Fab.Demo, [Rules.Odd], settings, cancellation: TestContext.Current.CancellationToken);

        // Its two stepper groups are planned at 93% and 89% of their time.
        Assert.Equal(isOverloaded, evaluation.Verdict.Contains("the fab is overloaded at Stepper_", StringComparison.Ordinal));
        Assert.Equal(isOverloaded, evaluation.Warnings.Any(warning => warning.Contains("overloaded", StringComparison.Ordinal)));
    }

    private static Evaluation Summarise(params Runs[] all) => Summarise(all, null);

    /// <summary>Each run is given a thousand lots, and keeps those that it does not finish.</summary>
    private static Evaluation Summarise(Runs[] all, Challenge? challenge)
    {
        EvaluationRollout[] rollouts =
        [
            .. from seed in Enumerable.Range(0, all[0].Costs.Length)
               from runs in all
               let wip = new[] { 200, 1_200 - runs.Lots[seed] }
               select new EvaluationRollout(
                   runs.Costs[seed], 0, runs.Lots[seed], runs.OldestDays, runs.Days, runs.OnTime, 0, [], [], [], 1, wip, 0),
        ];
        return EvaluationSteps.Summarise(
            "fab", new() { Days = 1, Seeds = all[0].Costs.Length }, [.. all.Select(runs => runs.Name)], rollouts, challenge);
    }

    private sealed record Runs(string Name, double[] Costs)
    {
        public int[] Lots { get; init; } = [1_000, 1_000, 1_000];

        public double? Days { get; init; }

        public double? OnTime { get; init; }

        public double OldestDays { get; init; } = 100;
    }
}
