namespace FabSched.Simulation.Tests.Engine;

public class CascadeTests
{
    [Theory]
    [InlineData("testbed", "a A#1 0-30, b A#1 10-50, c A#1 30-70")]
    [InlineData("paper", "a A#1 0-30, b A#1 10-40, c A#1 20-50")]
    public void A_lot_keeps_the_first_slot_until_the_second_is_free(string model, string schedule)
    {
        WorkedFab fab = new WorkedFab().Tools("A", 1, "STNCAP=2").Route("P", "A 30 BatchInterval=10")
            .Lot("a", "P").Lot("b", "P").Lot("c", "P");

        Assert.Equal(schedule, fab.Run(SimulationModel.Named(model)).Schedule);
    }

    [Theory]
    [InlineData("Y", "a A#1 0-50, b A#1 45-75, c A#1 70-100")]
    [InlineData("N", "a A#1 0-50, b A#1 25-55, c A#1 50-80")]
    public void A_setup_adds_to_the_interval_unless_the_options_say_not(string adds, string schedule)
    {
        FabText text = new WorkedFab().Tools("A", 1, "STNCAP=2").Route("P", "A 30 BatchInterval=25 SETUP=x STIME=20")
            .Lot("a", "P").Lot("b", "P").Lot("c", "P").Text();
        text["options.def"] = $"SEQ_ADDS_SETUP_DELAYS\t{adds}\n";
        Snapshot start = Snapshot.WarmUp(text.Load(), SimulationModel.Testbed, 0, 0, TestContext.Current.CancellationToken);

        Assert.Equal(schedule, new TracedRun(start, Rules.Fifo, 0, days: 1).Schedule);
    }

    /// <summary>The first tool frees last, but its spare slot has been empty since minute 12, and the other's since 13.</summary>
    [Fact]
    public void A_tool_is_idle_since_either_of_its_slots_emptied()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 2, "STNCAP=2").Route("P", "A 12 BatchInterval=10").Route("Slow", "A 62 BatchInterval=60")
            .Lot("a", "P").Lot("b", "P", at: 1).Lot("c", "Slow", at: 20).Lot("d", "P", at: 21).Lot("e", "P", at: 100);

        Assert.EndsWith("c A#1 20-82, d A#2 21-33, e A#1 100-112", fab.Run().Schedule, StringComparison.Ordinal);
    }
}
