using FabSched.Simulation.Outcomes;

namespace FabSched.Simulation.Tests.Outcomes;

public class TimeSplitTests
{
    private const double Minute = 1.0 / WorkedFab.Day;

    [Fact]
    public void A_lots_time_is_split_into_queueing_setup_processing_and_moving()
    {
        RolloutResult result = new WorkedFab().Tools("A").Tools("B").Row("fromto.txt", "FROMLOC=Fab TOLOC=Fab DTIME=7 DUNITS=min")
            .Route("P", "A 20 SETUP=x STIME=6", "B 10").Lot("a", "P", cells: "LOTSPERRPT=2").Run().Result;

        FlowFigures flow = result.Flow!;
        double?[] days = [flow.WaitingDays, flow.SetupDays, flow.ProcessingDays, flow.MovingDays, result.CycleTimeDays];
        Assert.Equal([13, 3, 30, 7, 53], days.Select(part => Math.Round(part!.Value / Minute, 6)));
        Assert.Equal((4, 350), (flow.MovesPerDay, flow.WafersPerWeek));
        Assert.Equal(53.0 / 30, flow.XFactor!.Value, 1e-9);
        Assert.Equal(63, flow.CycleTimeP95Days!.Value / Minute, 63.0 / 500);
    }

    [Fact]
    public void The_x_factor_counts_a_sampled_step_by_its_chance()
    {
        // One lot in a hundred takes 300 minutes more, and none ever waits.
        RolloutResult result = new WorkedFab().Tools("A").Tools("B", 9).Route("P", "A 10", "B 300 StepPercent=1")
            .Lot("a", "P", cells: "REPEAT=20").Run(minutes: 100 * WorkedFab.Day).Result;

        Assert.Equal(result.CycleTimeDays!.Value / Minute / 13, result.Flow!.XFactor!.Value, 1e-9);
        Assert.Equal(1, result.Flow.XFactor.Value, 0.08);
    }

    [Theory]
    [InlineData(0, 100, 60, 30)]
    [InlineData(20, 100, 50, 20)]
    [InlineData(0, 115, 65, 40)]
    public void A_repair_in_mid_job_is_not_processing(double from, double to, double processing, double repair)
    {
        // The first lot is paused from 10 to 40. The second starts at 100, and is paused from 105 to 135.
        Fab fab = new WorkedFab().Tools("A").Route("P", "A 60").Breakdown("A", first: 10, length: 30, upFor: 65)
            .Lot("a", "P", cells: "REPEAT=100").Text().Load();
        Snapshot start = Snapshot.WarmUp(fab, SimulationModel.Testbed, from * Minute, 0, TestContext.Current.CancellationToken);

        FlowFigures flow = new TracedRun(start, Rules.Fifo, seed: 0, (to - from) * Minute).Result.Flow!;

        Assert.Equal(processing, flow.ProcessingDays!.Value / Minute, 1e-6);
        Assert.Equal(repair, flow.RepairDays!.Value / Minute, 1e-6);
    }

    [Fact]
    public void Queueing_is_put_down_to_its_cause()
    {
        RolloutResult result = new WorkedFab().Tools("Plain").Tools("Oven").Tools("Lens", 2).Tools("Gas", 1, "SETUPGRP=Gas")
            .Row("setupgrp.txt", "SETUPGRP=Gas SETUP=x MINRUN=2")
            .Route("P", "Plain 300").Route("O", "Oven 10 BATCHMN=50 BATCHMX=50").Route("X", "Gas 1 SETUP=x").Route("Y", "Gas 1 SETUP=y")
            .Route("L", "Lens 1 SVESTN=yes FORSTEP=2", "Lens 1").Route("Hog", "Lens 200").Route("Short", "Lens 1.5")
            .Lot("p", "P", cells: "LOTSPERRPT=2").Lot("o", "O", cells: "REPEAT=240 RPT#=2").Lot("x", "X").Lot("y", "Y", at: 1)
            .Lot("l", "L").Lot("s", "Short").Lot("hog", "Hog", at: 0.5).Run().Result;

        QueueFigures[] queues = [.. result.ToolGroups.Select(group => group.Queue!)];
        double?[] days = [queues[0].NoToolDays, queues[1].BatchDays, queues[2].DedicationDays, queues[3].MinimumRunDays];
        Assert.Equal([300, 240, 200.5, 360], days.Select(part => Math.Round(part!.Value * result.CompletedLots / Minute, 6)));
        Assert.Equal(result.Flow!.WaitingDays!.Value, days.Sum()!.Value, 1e-12);
    }

    [Fact]
    public void A_window_that_has_run_out_counts_though_it_is_still_open()
    {
        Simulator simulator = new WorkedFab().Tools("A").Tools("B").Route("P", "A 10 STEP_CQT=2 CQT=30", "B 10 BATCHMN=50 BATCHMX=50")
            .Lot("a", "P").Run(minutes: 39).Simulator;
        FlowWeights overruns = new(Waiting: 0, Lateness: 0, QueueTime: 3);
        Assert.Equal((0, 0), (simulator.FlowCost(overruns), simulator.Result().QueueTimeViolationPercent));

        simulator.Run(2 * Minute, TestContext.Current.CancellationToken);

        Assert.Equal((3, 100), (simulator.FlowCost(overruns), simulator.Result().QueueTimeViolationPercent));
    }
}
