using FabSched.Simulation.Outcomes;

namespace FabSched.Simulation.Tests.Engine;

/// <summary>Holds, scrap and lost wafers.</summary>
public class MishapTests
{
    private const string TwoHours = "HOLDTIME=2 HOLDUNITS=hr";

    [Fact]
    public void A_hold_takes_no_tool_and_counts_in_cycle_time()
    {
        TracedRun run = new WorkedFab().Tools("A").Route("P", $"A 10 HOLD=100 {TwoHours}", $"A 20 HOLD=100 {TwoHours}").Route("Q", "A 50")
            .Lot("a", "P").Lot("b", "Q").Run();

        Assert.Equal("a A#1 0-10, b A#1 10-60, a A#1 130-150", run.Schedule);
        Assert.Equal(270, run.Result.LotTypes[0].CycleTimeDays!.Value * WorkedFab.Day, 1e-6);
        Assert.Equal(240 / 2, run.Result.Flow!.HoldDays!.Value * WorkedFab.Day, 1e-6);
    }

    [Fact]
    public void An_outage_does_not_delay_a_lot_on_hold_even_in_the_papers_model()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Tools("B").Breakdown("A", first: 15, length: 500).Breakdown("B", first: 15, length: 5)
            .Route("P", $"A 10 HOLD=100 {TwoHours}", "B 20").Lot("a", "P");

        Assert.Equal("a A#1 0-10, a B#1 130-150", fab.Run(SimulationModel.Paper).Schedule);
    }

    [Theory]
    [InlineData("SCRAP=100")]
    [InlineData("WAFERLOSS=100")]
    public void A_scrapped_lot_leaves_after_its_step_and_has_no_cycle_time(string cause)
    {
        TracedRun run = new WorkedFab().Tools("A").Route("P", $"A 10 {cause} HOLD=100 {TwoHours}", "A 20").Route("Q", "A 50")
            .Lot("a", "P").Lot("b", "Q").Run();

        Assert.Equal("a A#1 0-10, b A#1 10-60", run.Schedule);
        Assert.Equal((1, 0, 50.0, 50.0),
            (run.Result.CompletedLots, run.Result.FinalWip, run.Result.Flow!.ScrappedPercent, run.Result.Flow.LineYieldPercent));
        Assert.Equal(60, run.Result.CycleTimeDays!.Value * WorkedFab.Day, 1e-6);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(100_000)]
    public void Scrap_lowers_no_cost(double due)
    {
        RolloutResult Run(string scrap) => new WorkedFab().Tools("A").Tools("B", 9).Route("P", $"A 100 {scrap}", "B 200")
            .Lot("a", "P", due: due, cells: "REPEAT=50 RPT#=20").Run(minutes: 10 * WorkedFab.Day).Result;

        (RolloutResult whole, RolloutResult scrapping) = (Run(""), Run("SCRAP=50"));

        Assert.InRange(scrapping.CompletedLots, 1, 19);
        Assert.True(scrapping.FlowCost >= whole.FlowCost - 1e-9, $"{scrapping.FlowCost} is below {whole.FlowCost}.");
        Assert.True(scrapping.PaperCost >= whole.PaperCost, $"{scrapping.PaperCost} is below {whole.PaperCost}.");
    }

    [Fact]
    public void Each_mishap_is_as_frequent_as_its_chance_and_the_parts_of_cycle_time_add_up()
    {
        RolloutResult result =
            new WorkedFab().Tools("A", 9).Route("P", $"A 10 SCRAP=10 WAFERLOSS=8 HOLD=25 {TwoHours}", "A 1 PTPER=per_piece")
            .Lot("a", "P", cells: "REPEAT=10 RPT#=20000").Run(minutes: 150 * WorkedFab.Day).Result;

        FlowFigures flow = result.Flow!;
        Assert.Equal(10, flow.ScrappedPercent!.Value, 0.7);
        Assert.Equal(0.9 * 92, flow.LineYieldPercent!.Value, 0.7);
        Assert.Equal(0.25 * 120, flow.HoldDays!.Value * WorkedFab.Day, 1.5);
        Assert.Equal(10 + 0.92 * 25 + 0.25 * 120, result.CycleTimeDays!.Value * WorkedFab.Day, 1.5);
        Assert.Equal(result.CycleTimeDays.Value, (flow.WaitingDays + flow.ProcessingDays + flow.HoldDays)!.Value, 1e-9);
    }

    [Fact]
    public void Every_dispatcher_scraps_the_same_lots()
    {
        WorkedFab fab =
            new WorkedFab().Tools("A").Route("P", "A 30 SCRAP=20", "A 5 SCRAP=20", "A 1").Lot("a", "P", cells: "REPEAT=10 RPT#=30");
        int[] Finished(Dispatcher rule) => [.. fab.Run(rule: rule).Operations.Where(job => job.Step == 2).Select(job => job.Lot).Order()];

        Assert.InRange(Finished(Rules.Fifo).Length, 10, 29);
        Assert.Equal(Finished(Rules.Fifo), Finished(Rules.Spt));
    }
}
