using static FabSched.Simulation.Tests.WorkedFab;

namespace FabSched.Simulation.Tests.Engine;

public class RouteTests
{
    [Fact]
    public void A_route_returns_to_a_tool_group()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Tools("B").Route("P", "A 10", "B 20", "A 10").Lot("a", "P").Lot("b", "P");

        Assert.Equal("a A#1 0-10, a B#1 10-30, b A#1 10-20, a A#1 30-40, b B#1 30-50, b A#1 50-60", fab.Run().Schedule);
    }

    [Fact]
    public void Handling_holds_the_tool_and_transport_only_the_lot()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 1, "LTIME=1 ULTIME=2 STNFAMLOC=East").Tools("B", 1, "STNFAMLOC=West")
            .Row("fromto.txt", "FROMLOC=East TOLOC=West DTIME=5 DUNITS=min")
            .Route("P", "A 10", "B 10", "A 10").Lot("a", "P").Lot("b", "P");

        // West to East is not listed, so the way back takes no time.
        Assert.Equal("a A#1 0-13, b A#1 13-26, a B#1 18-28, a A#1 28-41, b B#1 31-41, b A#1 41-54", fab.Run().Schedule);
    }

    [Fact]
    public void A_time_per_wafer_follows_the_size_of_each_lot()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("P", "A 2 PTPER=per_piece").Lot("full", "P").Lot("small", "P", cells: "PIECES=3");

        Assert.Equal("full A#1 0-50, small A#1 50-56", fab.Run().Schedule);
    }

    [Fact]
    public void A_tool_that_cascades_by_wafer_takes_the_next_lot_after_one_interval_a_wafer()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 1, "STNCAP=2 LTIME=1 ULTIME=1").Route("P", "A 4 PTPER=per_piece PartInterval=1")
            .Lot("a", "P", cells: "PIECES=10").Lot("b", "P").Lot("c", "P", cells: "PIECES=1");

        // A lot takes 4 + (n - 1) + 2 of handling.
        Assert.Equal("a A#1 0-15, b A#1 10-40, c A#1 35-45", fab.Run().Schedule);
    }

    [Fact]
    public void A_tool_that_cascades_by_lot_is_busy_while_it_holds_any()
    {
        TracedRun run = new WorkedFab().Tools("A", 1, "STNCAP=2").Route("P", "A 30 BatchInterval=10").Lot("a", "P").Lot("b", "P")
            .Run(minutes: 80);

        Assert.Equal("a A#1 0-30, b A#1 10-50", run.Schedule);
        Assert.Equal(62.5, run.Result.ToolGroups[0].UtilizationPercent, 1e-9);
    }

    [Fact]
    public void An_order_releases_its_lots_at_each_interval_and_then_ends()
    {
        TracedRun run = new WorkedFab().Tools("A").Route("P", "A 10").Lot("a", "P", due: 15, cells: "REPEAT=30 RPT#=2 LOTSPERRPT=2").Run();

        Assert.Equal("a A#1 0-10, a A#1 10-20, a A#1 30-40, a A#1 40-50", run.Schedule);
        Assert.Equal(50, run.Result.OnTimePercent);
    }

    [Fact]
    public void An_initial_lot_starts_at_its_step_and_was_released_one_allowance_before_it_is_due()
    {
        TracedRun run = new WorkedFab().Tools("A").Tools("B").Route("P", "A 500", "B 10").Lot("Lot_1", "P", due: 600, cells: "REPEAT=9999")
            .Row("WIP.txt", $"LOT=Init_Lot_1_7 PART=P PRIOR=10 PIECES=25 START={Date(0)} CURSTEP=2 DUE={Date(50)}").Run(minutes: 100);

        Assert.Equal("Lot_1 B#1 0-10", run.Schedule);
        Assert.Equal(550 + 10, run.Result.CycleTimeDays!.Value * Day, 1e-6);
    }

    [Fact]
    public void A_dedicated_lot_waits_for_its_tool_all_along_the_chain()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 2).Tools("B")
            .Route("P", "A 10 SVESTN=yes FORSTEP=3", "B 10", "A 10 SVESTN=yes FORSTEP=5", "B 10", "A 10")
            .Route("Q", "A 15").Route("R", "A 30").Lot("a", "P").Lot("b", "Q").Lot("c", "R", at: 12);

        // A#2 is idle from minute 15 on, and so would otherwise be first choice both times.
        Assert.Equal("a A#1 0-10, b A#2 0-15, a B#1 10-20, c A#1 12-42, a A#1 42-52, a B#1 52-62, a A#1 62-72", fab.Run().Schedule);
    }

    [Fact]
    public void A_skipped_step_takes_no_time()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Tools("B").Route("P", "A 10", "B 99 StepPercent=0", "A 10", "B 99 StepPercent=0")
            .Lot("a", "P");

        TracedRun run = fab.Run();

        Assert.Equal("a A#1 0-10, a A#1 10-20", run.Schedule);
        Assert.Equal(20, run.Result.CycleTimeDays!.Value * Day, 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_step_is_sampled_at_its_percentage_wherever_it_stands(int position)
    {
        string[] steps = ["A 1", "A 1", "A 1"];
        steps[position] += " StepPercent=30";

        TracedRun run = new WorkedFab().Tools("A").Route("P", steps).Lot("a", "P", cells: "REPEAT=5 RPT#=10000").Run(minutes: 60_000);

        // The count's standard deviation is 46.
        Assert.Equal(10_000, run.Result.CompletedLots);
        Assert.InRange(run.Operations.Count(operation => operation.Step == position), 2_850, 3_150);
    }

    [Fact]
    public void Rework_repeats_the_loop_a_geometric_number_of_times()
    {
        TracedRun run = new WorkedFab().Tools("A", 9).Route("P", "A 1", "A 1", "A 1 REWORK=20 RWKSTEP=2", "A 1")
            .Lot("a", "P", cells: "REPEAT=5 RPT#=10000").Run(minutes: 60_000);

        // 1 / (1 - 0.2) visits a lot, with a standard deviation of 56 in all.
        int[] visits = [.. run.Operations.CountBy(operation => operation.Step).OrderBy(step => step.Key).Select(step => step.Value)];
        Assert.InRange(visits[1], 12_320, 12_680);
        Assert.Equal([10_000, visits[1], visits[1], 10_000], visits);
    }

    [Theory]
    [InlineData(24, 200.0 / 3)]
    [InlineData(25, 100.0 / 3)]
    [InlineData(45, 0)]
    public void A_queue_time_runs_from_the_end_of_one_step_to_the_start_of_another(int limit, double violationPercent)
    {
        WorkedFab fab = new WorkedFab().Tools("A").Tools("M").Tools("B").Route("P", $"A 10 STEP_CQT=3 CQT={limit}", "M 5", "B 30")
            .Lot("a", "P").Lot("b", "P").Lot("c", "P");

        // The lots leave A at 10, 20 and 30 and start on B at 15, 45 and 75, so they take 5, 25 and 45.
        Assert.Equal(violationPercent, fab.Run().Result.QueueTimeViolationPercent, 1e-9);
    }
}
