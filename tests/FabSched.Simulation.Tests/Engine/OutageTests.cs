namespace FabSched.Simulation.Tests.Engine;

public class OutageTests
{
    [Fact]
    public void A_breakdown_pauses_the_job_and_the_next_is_timed_from_the_repair()
    {
        TracedRun run = new WorkedFab().Tools("A").Route("P", "A 40").Breakdown("A", first: 5, length: 30, upFor: 50)
            .Lot("a", "P").Lot("b", "P").Run(minutes: 160);

        // Down from 5 to 35 and from 85 to 115.
        Assert.Equal("a A#1 0-70, b A#1 70-140", run.Schedule);
        Assert.Equal(100.0 * 100 / 160, run.Result.ToolGroups[0].AvailabilityPercent, 1e-9);
        Assert.Equal(80, run.Result.ToolGroups[0].UtilizationPercent, 1e-9);
    }

    [Fact]
    public void A_breakdown_pauses_every_lot_inside_a_cascading_tool()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 1, "STNCAP=2").Route("P", "A 30 BatchInterval=10").Breakdown("A", first: 15, length: 100)
            .Lot("a", "P").Lot("b", "P").Lot("c", "P");

        Assert.Equal("a A#1 0-130, b A#1 10-150, c A#1 130-170", fab.Run().Schedule);
    }

    [Fact]
    public void A_breakdown_does_not_hold_a_lot_that_has_left()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Tools("B").Row("fromto.txt", "FROMLOC=Fab TOLOC=Fab DTIME=10 DUNITS=min")
            .Route("P", "A 10", "B 10").Breakdown("A", first: 15, length: 100).Lot("a", "P");

        Assert.Equal("a A#1 0-10, a B#1 20-30", fab.Run().Schedule);
    }

    [Fact]
    public void Maintenance_waits_for_the_job_and_keeps_to_its_calendar()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("P", "A 30").Maintenance("A", first: 10, length: 20, every: 100)
            .Lot("a", "P").Lot("b", "P").Lot("c", "P", at: 115);

        // The first runs from 30 to 50, and the second from 110 to 130.
        Assert.Equal("a A#1 0-30, b A#1 50-80, c A#1 130-160", fab.Run().Schedule);
    }

    [Fact]
    public void Maintenance_by_wafers_adds_to_the_tool_and_not_to_the_lot()
    {
        TracedRun run = new WorkedFab().Tools("A").Route("P", "A 10").WaferMaintenance("A", first: 50, length: 100, every: 75)
            .Lot("a", "P", cells: "LOTSPERRPT=6").Run(minutes: 400);

        Assert.Equal("a A#1 0-10, a A#1 10-20, a A#1 120-130, a A#1 130-140, a A#1 140-150, a A#1 250-260", run.Schedule);
        Assert.Equal(50, run.Result.ToolGroups[0].AvailabilityPercent, 1e-9);
    }

    [Fact]
    public void Maintenance_by_wafers_counts_each_lot_at_its_own_size()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("P", "A 10").WaferMaintenance("A", first: 30, length: 100, every: 999)
            .Lot("a", "P").Lot("b", "P", cells: "PIECES=4").Lot("c", "P", cells: "PIECES=1").Lot("d", "P");

        Assert.Equal("a A#1 0-10, b A#1 10-20, c A#1 20-30, d A#1 130-140", fab.Run().Schedule);
    }

    [Fact]
    public void A_calendar_on_an_area_reaches_each_of_its_groups()
    {
        TracedRun run = new WorkedFab().Tools("A", 1, "STNGRP=Etch").Tools("B", 2, "STNGRP=Etch").Tools("C", 1, "STNGRP=Litho")
            .Row("downcal.txt", "DOWNCALNAME=down MTTF=1 MTTFUNITS=day MTTR=25 MTTRUNITS=min")
            .Row("attach.txt", "CALNAME=down CALTYPE=down RESTYPE=stngrp RESNAME=Etch FOA=10 FOAUNITS=min")
            .Route("P", "C 1").Lot("a", "P").Run(minutes: 100);

        Assert.Equal([75, 75, 100], run.Result.ToolGroups.Select(group => Math.Round(group.AvailabilityPercent, 6)));
    }

    [Theory]
    [InlineData("testbed")]
    [InlineData("paper")]
    public void Dispatchers_on_one_seed_meet_the_same_breakdowns_and_sampling(string model)
    {
        FabText files =
            FabText.Demo().Edit("attach.txt", text => string.Join('\n', text.Split('\n').Where(line => !line.Contains("\tpm\t"))));
        Snapshot start = Snapshot.WarmUp(files.Load(), SimulationModel.Named(model), 10, 0, TestContext.Current.CancellationToken);
        TracedRun fifo = new(start, Rules.Fifo, seed: 1, days: 40), edd = new(start, Rules.Edd, seed: 1, days: 40);
        TracedRun other = new(start, Rules.Fifo, seed: 2, days: 40);
        static double[] Availability(TracedRun run) => [.. run.Result.ToolGroups.Select(group => Math.Round(group.AvailabilityPercent, 8))];
        static int[] Path(TracedRun run, int lot) =>
            [.. run.Operations.Where(operation => operation.Lot == lot).Select(operation => operation.Step)];
        int[] finished = [.. fifo.Operations.Concat(edd.Operations).Where(operation => operation.IsLast)
            .CountBy(operation => operation.Lot).Where(lot => lot.Value == 2).Select(lot => lot.Key)];

        Assert.NotEqual(fifo.Operations, edd.Operations);
        Assert.Equal(Availability(fifo), Availability(edd));
        Assert.NotEqual(Availability(fifo), Availability(other));
        Assert.InRange(finished.Length, 300, 700);
        Assert.All(finished, lot => Assert.Equal(Path(fifo, lot), Path(edd, lot)));
    }
}
