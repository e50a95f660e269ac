using FabSched.Simulation.Outcomes;

namespace FabSched.Simulation.Tests.Engine;

/// <summary>Tools that differ, each case worked by hand. Time zero is a Monday at 00:00.</summary>
public class RealToolTests
{
    private const int Hour = 60;

    [Fact]
    public void Speed_divides_the_process_and_not_the_setup_or_the_loading()
    {
        WorkedFab fab = Named(new WorkedFab().Tools("E", 2, "LTIME=4"), "E", "fast SPEED=2", "slow SPEED=0.5")
            .Route("P", "E 40 SETUP=x STIME=6").Lot("a", "P").Lot("b", "P");

        Assert.Equal("a fast 0-30, b slow 0-90", fab.Run().Schedule);
    }

    [Theory]
    [InlineData("E 40 BatchInterval=20", "a one 0-10, b one 5-15")]
    [InlineData("E 16 PTPER=per_piece PartInterval=4", "a one 0-28, b one 25-53")]
    public void The_two_speeds_multiply_and_divide_a_cascading_interval(string step, string schedule)
    {
        WorkedFab fab = Named(new WorkedFab().Tools("E", 1, "STNCAP=2"), "E", "one SPEED=2").Row("qual.txt", "RECIPE=r STN=one SPEED=2")
            .Route("P", $"{step} RECIPE=r").Lot("a", "P").Lot("b", "P");

        Assert.Equal(schedule, fab.Run().Schedule);
    }

    [Fact]
    public void A_lot_that_no_idle_tool_may_run_is_passed()
    {
        WorkedFab fab = Pair().Row("qual.txt", "RECIPE=picky STN=two").Route("P", "E 600 RECIPE=picky").Route("Q", "E 300 RECIPE=any")
            .Lot("a", "P").Lot("b", "P").Lot("c", "Q");

        TracedRun run = fab.Run();

        Assert.Equal("a two 0-600, c one 0-300, b two 600-1200", run.Schedule);
        Assert.Equal([300.0 / 1_440, 1_200.0 / 1_440], run.Result.Tools.Select(tool => tool.UtilizationPercent / 100), Near);

        // Lot b waits 600 minutes, and for half of them beside an idle tool.
        QueueFigures queue = run.Result.ToolGroups[0].Queue!;
        Assert.Equal(600.0 / 3 / WorkedFab.Day, queue.WaitingDays!.Value, 1e-9);
        Assert.Equal(
            [0.5, 0.5], new[] { queue.QualificationDays, queue.NoToolDays }.Select(days => days!.Value / queue.WaitingDays.Value), Near);
    }

    [Fact]
    public void A_step_that_dedicates_takes_a_tool_which_may_run_the_later_step_too()
    {
        WorkedFab fab =
            Pair().Row("qual.txt", "RECIPE=later STN=two").Route("P", "E 10 SVESTN=yes FORSTEP=2", "E 10 RECIPE=later").Lot("a", "P");

        Assert.Equal("a two 0-10, a two 10-20", fab.Run().Schedule);
    }

    [Fact]
    public void A_batch_takes_only_partners_that_its_tool_may_run()
    {
        WorkedFab fab = Named(new WorkedFab().Tools("E", 2, "BATCHCRITF=crit_samestepname"), "E", "one", "two")
            .Row("qual.txt", "RECIPE=picky STN=two").Route("P", "E 60 BATCHMN=50 BATCHMX=75 DESC=bake")
            .Route("Q", "E 60 BATCHMN=50 BATCHMX=75 DESC=bake RECIPE=picky").Lot("a", "P").Lot("b", "Q", at: 5);

        Assert.Equal("a two 5-65, b two 5-65", fab.Run().Schedule);
    }

    [Theory]
    [InlineData(1, "a one 0-100, c two 0-30, b two 100-200")]
    [InlineData(2, "a one 0-100, b two 0-100, c one 100-130")]
    public void A_copy_of_a_reticle_is_on_one_tool_at_a_time(int copies, string schedule)
    {
        WorkedFab fab = Pair().Row("reticle.txt", $"RETICLE=mask QTY={copies}").Route("P", "E 100 RETICLE=mask").Route("Q", "E 30")
            .Lot("a", "P").Lot("b", "P").Lot("c", "Q");

        Assert.Equal(schedule, fab.Run().Schedule);
    }

    [Fact]
    public void Lots_in_a_cascading_tool_share_its_reticle_until_the_last_leaves()
    {
        WorkedFab fab = Named(new WorkedFab().Tools("E", 2, "STNCAP=2"), "E", "one", "two").Row("reticle.txt", "RETICLE=mask QTY=1")
            .Row("qual.txt", "RECIPE=picky STN=two").Route("P", "E 50 BatchInterval=30 RETICLE=mask")
            .Route("Q", "E 50 BatchInterval=30 RETICLE=mask RECIPE=picky").Lot("a", "P").Lot("b", "P").Lot("c", "Q");

        Assert.Equal("a one 0-50, b one 30-80, c two 80-130", fab.Run().Schedule);
    }

    [Fact]
    public void A_breakdown_keeps_the_reticle_in_its_tool()
    {
        WorkedFab fab = new WorkedFab().Tools("E").Tools("F").Row("reticle.txt", "RETICLE=mask QTY=1").Breakdown("E", first: 20, length: 45)
            .Route("P", "E 100 RETICLE=mask").Route("Q", "F 10 RETICLE=mask").Lot("a", "P").Lot("b", "Q", at: 1);

        Assert.Equal("a E#1 0-145, b F#1 145-155", fab.Run().Schedule);
    }

    [Theory]
    [InlineData("stnfam RESNAME=E", "first one 0-90, a two 1050-1140, b one 1800-1890")]
    [InlineData("stn RESNAME=one", "first one 0-90, a two 1050-1140, b two 1140-1230")]
    public void A_closed_tool_finishes_its_job_and_starts_no_other(string closed, string schedule)
    {
        WorkedFab fab = Pair().Row("closed.txt", $"RESTYPE={closed} DAYS=Mon-Fri FROM=18:00 TO=06:00").Route("P", "E 90")
            .Lot("first", "P").Lot("a", "P", at: 17.5 * Hour).Lot("b", "P", at: 18 * Hour);

        Assert.Equal(schedule, fab.Run(minutes: 2 * WorkedFab.Day).Schedule);
    }

    /// <summary>Berlin's clocks go forward in the night before Sunday, 31 March 2024, so that Monday's 06:00 is an hour earlier.</summary>
    [Fact]
    public void Closed_hours_follow_the_clocks_of_the_fabs_zone()
    {
        FabText text = new WorkedFab().Tools("E").Row("closed.txt", "RESTYPE=stnfam RESNAME=E DAYS=Mon FROM=00:00 TO=06:00")
            .Route("P", "E 1").Lot("a", "P", cells: $"REPEAT={7 * WorkedFab.Day} RPT#=14").Text();
        text["options.def"] = "TIME_ZONE\tEurope/Berlin\n";

        TracedRun run =
            new(Snapshot.WarmUp(text.Load(), SimulationModel.Testbed, 0, 0, TestContext.Current.CancellationToken), Rules.Fifo, 0, 100);

        Assert.Equal([.. Enumerable.Repeat(6.0, 13), 5], run.Operations.Select(job => job.StartSeconds / 3_600 % (7 * 24)));
    }

    [Theory]
    [InlineData("yes", "E 60", "a E#1 0-90, b E#1 90-150")]
    [InlineData("no", "E 60", "a E#1 0-60, b E#1 90-150")]
    [InlineData("no", "E 60 BatchInterval=40", "a E#1 0-60, b E#1 90-150")]
    public void A_breakdown_that_does_not_preempt_waits_until_the_tool_is_empty(string preempts, string step, string schedule)
    {
        WorkedFab fab = new WorkedFab().Tools("E", 1, step.Contains("Interval") ? "STNCAP=2" : "")
            .Breakdown("E", first: 20, length: 30, cells: $"PREEMPT={preempts}").Route("P", step).Lot("a", "P").Lot("b", "P");

        Assert.Equal(schedule, fab.Run().Schedule);
    }

    private static bool Near(double expected, double actual) => Math.Abs(expected - actual) < 1e-9;

    private static WorkedFab Pair() => Named(new WorkedFab().Tools("E", 2), "E", "one", "two");

    private static WorkedFab Named(WorkedFab fab, string group, params string[] tools) =>
        tools.Aggregate(fab, (named, tool) => named.Row("station.txt", $"STNFAM={group} STN={tool}"));
}
