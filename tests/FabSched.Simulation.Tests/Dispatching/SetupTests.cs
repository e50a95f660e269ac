namespace FabSched.Simulation.Tests.Dispatching;

public class SetupTests
{
    [Fact]
    public void A_setup_takes_the_steps_time_else_the_pairs_else_the_time_from_any_else_none()
    {
        TracedRun run = new WorkedFab().Tools("A")
            .Row("setup.txt", "NEWSETUP=x STIME=1 STUNITS=min").Row("setup.txt", "CURSETUP=y NEWSETUP=x STIME=2 STUNITS=min")
            .Row("setup.txt", "CURSETUP=x NEWSETUP=y STIME=99 STUNITS=min")
            .Route("P", "A 10 SETUP=x", "A 10 SETUP=x", "A 10 SETUP=y STIME=4", "A 10 SETUP=x", "A 10 SETUP=z", "A 10 SETUP=x")
            .Lot("a", "P").Run(minutes: 100);

        Assert.Equal("a A#1 0-11, a A#1 11-21, a A#1 21-35, a A#1 35-47, a A#1 47-57, a A#1 57-68", run.Schedule);
        Assert.Equal(8, run.Result.ToolGroups[0].SetupPercent, 1e-9);
        Assert.Equal(68, run.Result.ToolGroups[0].UtilizationPercent, 1e-9);
    }

    [Theory]
    [InlineData("need", "a A#1 0-15, b A#1 15-25")]
    [InlineData("always", "a A#1 0-15, b A#1 15-30")]
    public void A_setup_is_made_on_a_change_or_every_time(string when, string schedule)
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("P", $"A 10 SETUP=x STIME=5 WHEN={when}").Lot("a", "P").Lot("b", "P");

        Assert.Equal(schedule, fab.Run().Schedule);
    }

    [Fact]
    public void A_random_setup_time_fills_its_range()
    {
        TracedRun run = new WorkedFab().Tools("A").Row("setup.txt", "NEWSETUP=x SDIST=uniform STIME=5 STIME2=2 STUNITS=min")
            .Route("P", "A 1 SETUP=x WHEN=always").Lot("a", "P", cells: "REPEAT=10 RPT#=2000").Run(minutes: 30_000);

        double[] minutes = [.. run.Operations.Select(operation => operation.SetupSeconds / 60)];
        Assert.InRange(minutes.Min(), 3, 3.02);
        Assert.InRange(minutes.Max(), 6.98, 7);
        Assert.Equal(5, minutes.Average(), 0.1);
    }

    [Fact]
    public void The_lot_with_the_least_setup_goes_first()
    {
        WorkedFab fab = new WorkedFab().Tools("A")
            .Route("X", "A 10 SETUP=x STIME=5").Route("Y", "A 10 SETUP=y STIME=9").Route("Z", "A 10 SETUP=z STIME=2")
            .Lot("a", "X").Lot("b", "Y", at: 1).Lot("c", "Z", at: 2).Lot("d", "X", at: 3);

        Assert.Equal("a A#1 0-15, d A#1 15-25, c A#1 25-37, b A#1 37-56", fab.Run().Schedule);
    }

    [Fact]
    public void A_minimum_run_holds_back_even_a_hot_lot_until_it_is_complete()
    {
        WorkedFab fab = Implanter("MINRUN=3").Lot("a", "X").Lot("hot", "Y", at: 1, cells: "PRIOR=20").Lot("c", "X", at: 20)
            .Lot("d", "X", at: 40);

        Assert.Equal("a A#1 0-15, c A#1 20-30, d A#1 40-50, hot A#1 50-65", fab.Run().Schedule);
    }

    [Fact]
    public void A_minimum_run_lapses_six_hours_after_the_tools_last_job()
    {
        WorkedFab fab = Implanter("MINRUN=3").Lot("a", "X").Lot("b", "Y", at: 1).Lot("c", "X", at: 300);

        Assert.Equal("a A#1 0-15, c A#1 300-310, b A#1 670-685", fab.Run().Schedule);
    }

    [Fact]
    public void An_outage_restarts_the_six_hours_and_the_reader_warns_if_one_always_will()
    {
        WorkedFab rare = Implanter("MINRUN=3").Breakdown("A", first: 100, length: 10).Lot("a", "X").Lot("b", "Y", at: 1);
        WorkedFab frequent = Implanter("MINRUN=3").Breakdown("A", first: 100, length: 10, upFor: 300).Lot("a", "X");

        Assert.Equal("a A#1 0-15, b A#1 470-485", rare.Run().Schedule);
        Assert.Contains(frequent.Text().Warnings(), warning => warning.EndsWith("a minimum run may never lapse", StringComparison.Ordinal));
    }

    [Fact]
    public void After_a_maximum_run_the_setup_is_made_again()
    {
        WorkedFab fab = Implanter("MAXRUN=2").Lot("a", "X", cells: "LOTSPERRPT=5");

        Assert.Equal("a A#1 0-15, a A#1 15-25, a A#1 25-40, a A#1 40-50, a A#1 50-65", fab.Run().Schedule);
    }

    [Theory]
    [InlineData("rule_LSSU", "a A#1 0-15, c A#1 20-30, b A#1 30-45")]
    [InlineData("rule_FIRST", "a A#1 0-15, b A#1 15-30, c A#1 30-45")]
    public void Only_the_setup_avoidance_rule_keeps_minimum_runs(string rule, string schedule) => Assert.Equal(
        schedule,
        Implanter("MINRUN=2", 1, $"RULE={rule}").Lot("a", "X").Lot("b", "Y", at: 1).Lot("c", "X", at: 20).Run().Schedule);

    [Theory]
    [InlineData(2, 10, "a A#1 0-15, b A#2 5-20")]
    [InlineData(2, 20, "a A#1 0-15, b A#2 1-16")]
    [InlineData(1, 10, "a A#1 0-15, b A#2 1-16")]
    public void While_its_setup_is_made_a_tool_claims_the_regular_lots_that_its_run_needs(int run, int priority, string schedule) =>
        Assert.Equal(schedule, Implanter($"MINRUN={run}", 2).Lot("a", "X").Lot("b", "X", at: 1, cells: $"PRIOR={priority}").Run().Schedule);

    /// <summary>One tool and two products, whose setups take 5 minutes. That of X has the given run.</summary>
    internal static WorkedFab Implanter(string run, int tools = 1, string cells = "") =>
        new WorkedFab().Tools("A", tools, $"SETUPGRP=Gas {cells}").Row("setupgrp.txt", $"SETUPGRP=Gas SETUP=x {run}")
        .Route("X", "A 10 SETUP=x STIME=5").Route("Y", "A 10 SETUP=y STIME=5");
}
