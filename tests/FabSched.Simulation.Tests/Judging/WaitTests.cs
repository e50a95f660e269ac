using FabSched.Simulation.Judging;

namespace FabSched.Simulation.Tests.Judging;

public class WaitTests
{
    [Theory]
    [InlineData("fifo", 10, "a A#1 0-70, b A#2 5-75")]
    [InlineData("fifo+wait", 10, "a A#1 0-70, b A#1 70-80")]
    [InlineData("fifo+wait", 20, "a A#1 0-70, b A#2 5-75")]
    public void The_built_in_rule_spares_a_long_setup_unless_the_lot_is_hot(string rule, int priority, string schedule) => Assert.Equal(
        schedule, Implanters().Lot("a", "X").Lot("b", "X", at: 5, cells: $"PRIOR={priority}").Run(rule: Rules.Find(rule)).Schedule);

    [Fact]
    public void It_changes_over_once_six_lots_wait_for_each_tool()
    {
        TracedRun run = Implanters().Lot("a", "X").Lot("b", "X", at: 5, cells: "REPEAT=5 RPT#=6").Run(rule: Rules.Fifo.WithWaiting());

        Assert.Contains("a A#1 0-70, b A#2 30-100", run.Schedule, StringComparison.Ordinal);
    }

    [Fact]
    public void No_wait_is_longer_than_eight_hours() =>
        Assert.Equal("a A#1 480-550", Implanters().Lot("a", "X").Run(rule: Judges.Fifo(Judges.Always)).Schedule);

    [Fact]
    public void A_batch_waits_until_it_is_full_or_for_eight_hours_after_its_last_lot()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("P", "A 60 BATCHMN=25 BATCHMX=75")
            .Lot("a", "P").Lot("b", "P", at: 100).Lot("c", "P", at: 200).Lot("d", "P", at: 300).Lot("e", "P", at: 400);

        Assert.Equal(
            "a A#1 200-260, b A#1 200-260, c A#1 200-260, d A#1 870-930, e A#1 870-930",
            fab.Run(rule: Judges.Fifo(Judges.Always)).Schedule);
    }

    [Fact]
    public void A_lot_of_lower_priority_does_not_pass_one_that_is_made_to_wait()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("X", "A 10 SETUP=x STIME=60").Route("P", "A 10")
            .Lot("a", "X", cells: "LOTSPERRPT=2").Lot("cold", "P", at: 1, cells: "PRIOR=5");

        Assert.EndsWith("cold A#1 560-570", fab.Run(rule: Judges.Fifo(Judges.Always)).Schedule, StringComparison.Ordinal);
    }

    [Fact]
    public void A_dispatcher_that_takes_over_starts_what_was_left_waiting()
    {
        Snapshot waiting = Implanters().Lot("a", "X").Run(rule: Judges.Fifo(Judges.Always), minutes: 45).Simulator.TakeSnapshot();

        Assert.Equal("a A#1 45-115", new TracedRun(waiting, Rules.Fifo, 0, days: 1).Schedule);
    }

    [Fact]
    public void A_judge_sees_the_setup_and_the_tools_that_have_it()
    {
        Witness witness = new();
        Implanters().Lot("a", "X").Lot("b", "X", at: 5).Run(rule: Judges.Fifo(witness));

        var seen = Decision.Wait.Features.Zip(witness.Seen[^1]).ToDictionary(pair => pair.First.Name, pair => pair.Second);
        Assert.Equal((3_600, 1, 1, 0), (seen["setupTime"], seen["toolsWithSetup"], seen["lotsForSetup"], seen["noToolHasSetup"]));
        Assert.Equal((1f, 0.5f, 0f, 0f), (seen["changesSetup"], seen["setupIdleShare"], seen["batchShort"], seen["waiting"]));
        Assert.Equal(6.0 / 7, seen["setupShare"], 1e-3);
        Assert.Equal(1.0 / 7, seen["setupQueueShare"], 1e-3);
    }

    [Theory]
    [InlineData("ODD+Wait+pm", "odd+wait+pm")]
    [InlineData("own+pm", "own+pm")]
    [InlineData("odd+", null)]
    [InlineData("+pm", null)]
    public void Rules_are_found_with_their_additions(string name, string? found) => Assert.Equal(found, Rules.Find(name)?.Name);

    private static WorkedFab Implanters() => new WorkedFab().Tools("A", 2).Route("X", "A 10 SETUP=x STIME=60");
}
