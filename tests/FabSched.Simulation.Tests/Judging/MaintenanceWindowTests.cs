using FabSched.Simulation.Judging;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Tests.Judging;

public class MaintenanceWindowTests
{
    private static readonly SimulationModel Tenth = SimulationModel.Testbed with { MaintenanceWindow = 0.1 };

    [Theory]
    [InlineData(true, new[] { 540.0, 1_140, 1_740 })]
    [InlineData(false, new[] { 660.0, 1_260, 1_860 })]
    [InlineData(null, new[] { 600.0, 1_200, 1_800 })]
    public void The_schedule_does_not_move_with_the_time_that_is_chosen(bool? isEager, double[] starts) =>
        Assert.Equal(starts, Starts(Serviced(), Tenth, isEager is null ? null : isEager.Value ? Judges.Always : Judges.Never));

    [Fact]
    public void A_calendars_own_window_overrides_the_setting()
    {
        Assert.Equal([300.0, 900, 1_500], Starts(Serviced("WINDOW=0.5"), Tenth, Judges.Always));
        Assert.Equal([600.0, 1_200, 1_800], Starts(Serviced("WINDOW=0"), Tenth, Judges.Always));
    }

    [Fact]
    public void From_the_windows_end_the_tool_takes_no_new_job()
    {
        TracedRun run = Serviced().Lot("b", "P", at: 645).Lot("c", "P", at: 646).Run(Tenth, Judges.Fifo(maintain: Judges.Never));

        Assert.EndsWith("b A#1 645-665, c A#1 695-715", run.Schedule, StringComparison.Ordinal);
    }

    /// <summary>Lots of 25 wafers take 20 minutes each, and a maintenance of 30 minutes is due every 110 wafers.</summary>
    [Theory]
    [InlineData(0, null, new[] { 100.0, 230, 360 })]
    [InlineData(0.3, null, new[] { 100.0, 210, 340 })]
    [InlineData(0.3, true, new[] { 80.0, 190, 300, 430 })]
    [InlineData(0.3, false, new[] { 120.0, 250, 360 })]
    public void Wafers_carry_over_only_where_there_is_a_window(double window, bool? isEager, double[] starts)
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("P", "A 20").WaferMaintenance("A", 110, 30, 110)
            .Lot("a", "P", cells: "LOTSPERRPT=17");
        Judge? judge = isEager is null ? null : isEager.Value ? Judges.Always : Judges.Never;

        Assert.Equal(starts, Starts(fab, Tenth with { MaintenanceWindow = window }, judge));
    }

    [Fact]
    public void Maintenances_run_one_at_a_time_and_the_earliest_deadline_first()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("P", "A 700").Lot("a", "P")
            .Maintenance("A", first: 800, length: 10, every: 5_000).Maintenance("A", first: 750, length: 30, every: 2_000);

        Assert.Equal([700.0, 730], Starts(fab, Tenth, Judges.Always));
    }

    [Fact]
    public void A_window_that_is_open_in_a_snapshot_stays_open()
    {
        Snapshot late = Serviced().Lot("b", "P", at: 635).Run(Tenth, Judges.Fifo(maintain: Judges.Never), minutes: 630)
            .Simulator.TakeSnapshot();

        Assert.Equal("b A#1 635-655", new TracedRun(late, Judges.Fifo(maintain: Judges.Never), 0, days: 1).Schedule);
        Assert.Equal("b A#1 660-680", new TracedRun(late, Rules.Fifo, 0, days: 1).Schedule);
    }

    [Theory]
    [InlineData(630, false)]
    [InlineData(615, true)]
    [InlineData(660, true)]
    public void A_tool_is_out_only_while_it_is_repaired_or_maintained(double minute, bool isOut)
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("P", "A 640").Lot("a", "P").Maintenance("A", 600, 30).Breakdown("A", 610, 10);
        var group = fab.Run(minutes: minute).Simulator.Engine.Floor.Groups[0];

        Assert.Equal((1, isOut ? 1 : 0), (group.ToolsCalledOut, group.ToolsInOutage));
    }

    [Fact]
    public void A_judge_sees_the_window_and_the_queue()
    {
        Witness witness = new();
        Serviced().Lot("b", "P", at: 535, cells: "LOTSPERRPT=3").Run(Tenth, Judges.Fifo(maintain: witness), minutes: 556);

        var seen = Decision.Maintain.Features.Zip(Assert.Single(witness.Seen)).ToDictionary(pair => pair.First.Name, pair => pair.Second);
        Assert.Equal((0.125f, 6_300f, 1_800f, 0f), (seen["windowShare"], seen["windowLeft"], seen["length"], seen["nothingToDo"]));
        Assert.Equal(40 / (40 + 7.5), seen["queueLength"], 1e-3);
        Assert.Equal(-0.05 / Math.Sqrt(0.3), seen["extraToolsOut"], 1e-3);
    }

    [Theory]
    [InlineData("paper", 0.1)]
    [InlineData("testbed", 0.6)]
    [InlineData("testbed", double.NaN)]
    public void A_window_that_cannot_be_is_refused(string model, double window) => Assert.Equal(
        "maintenanceWindow",
        Assert.Throws<InputException>(() => Serviced().Run(SimulationModel.Named(model) with { MaintenanceWindow = window })).Field);

    private static WorkedFab Serviced(string cells = "") =>
        new WorkedFab().Tools("A").Route("P", "A 20").Lot("a", "P").Maintenance("A", first: 600, length: 30, every: 600, cells);

    private static IEnumerable<double> Starts(WorkedFab fab, SimulationModel model, Judge? judge)
    {
        IReadOnlyList<Outage> outages = fab.Run(model, Judges.Fifo(maintain: judge), minutes: 2_000).Outages;
        return outages.Select(outage => Math.Round(outage.StartSeconds / 60, 6));
    }
}
