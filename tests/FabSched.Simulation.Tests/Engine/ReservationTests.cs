namespace FabSched.Simulation.Tests.Engine;

public class ReservationTests
{
    [Theory]
    [InlineData("rule_HotLotFIRST", "yes", "", "hot A#1 0-60, hot B#1 60-70, a B#1 70-170")]
    [InlineData("rule_HotLotFIRST", "yes", "HOTLOTDELAY%=50", "hot A#1 0-60, a B#1 20-120, hot B#1 120-130")]
    [InlineData("rule_HotLotFIRST", "no", "", "hot A#1 0-60, a B#1 20-120, hot B#1 120-130")]
    [InlineData("rule_LSSU", "yes", "", "hot A#1 0-60, a B#1 20-120, hot B#1 120-130")]
    public void A_tool_waits_for_a_super_hot_lot(string rule, string isHot, string delay, string schedule)
    {
        WorkedFab fab = new WorkedFab().Tools("A").Tools("B", 1, $"RULE={rule}").Route("H", $"A 60 {delay}", "B 10").Route("P", "B 100")
            .Lot("hot", "H", cells: $"PRIOR=30 HOTLOT={isHot}").Lot("a", "P", at: 20);

        Assert.Equal(schedule, fab.Run().Schedule);
        Assert.EndsWith("hot B#1 120-130", fab.Run(SimulationModel.Paper).Schedule, StringComparison.Ordinal);
    }

    [Fact]
    public void It_takes_the_next_tool_to_free_and_sets_up_only_when_it_is_there()
    {
        WorkedFab fab = Line().Lot("a", "P").Lot("b", "P").Lot("hot", "H", at: 5, cells: "PRIOR=30 HOTLOT=yes");

        Assert.Equal("a B#1 0-30, hot A#1 5-65, hot B#1 65-80, b B#1 80-110", fab.Run().Schedule);
    }

    [Fact]
    public void The_tool_waits_on_while_a_breakdown_holds_the_lot_up()
    {
        WorkedFab fab = Line().Breakdown("A", first: 10, length: 20).Lot("hot", "H", cells: "PRIOR=30 HOTLOT=yes").Lot("a", "P", at: 5);

        Assert.Equal("hot A#1 0-80, hot B#1 80-95, a B#1 95-125", fab.Run().Schedule);
    }

    private static WorkedFab Line() =>
        new WorkedFab().Tools("A").Tools("B", 1, "RULE=rule_HotLotFIRST").Route("H", "A 60", "B 10 SETUP=x STIME=5").Route("P", "B 30");
}
