using FabSched.Simulation.Judging;

namespace FabSched.Simulation.Tests.Judging;

/// <summary><c>+qt</c>, <c>+gate</c> and <c>+tool</c>, worked by hand. Times are minutes.</summary>
public class WindowAndPlaceTests
{
    // The etcher is busy until 60. By then "tight" has 50 minutes left and 30 of work before its window closes, and "short" has 30 left.
    [Theory]
    [InlineData("fifo", "plain short tight")]
    [InlineData("fifo+qt", "tight short plain")]
    [InlineData("custom+qt", "tight short plain")]
    public void Lots_in_a_window_go_first_by_their_real_slack(string name, string order)
    {
        Dispatcher rule = Rules.Find(name) ?? Rules.Custom("custom", lot => -1e20 * lot.StepSeconds).WithWindowsFirst();
        TracedRun run = new WorkedFab().Tools("Clean", 2).Tools("Etch").Tools("Last", 3)
            .Route("Block", "Etch 60").Route("Plain", "Etch 40")
            .Route("Short", "Clean 5 STEP_CQT=2 CQT=85", "Etch 30").Route("Tight", "Clean 10 STEP_CQT=3 CQT=100", "Etch 30", "Last 1")
            .Lot("block", "Block").Lot("plain", "Plain", at: 1).Lot("short", "Short").Lot("tight", "Tight")
            .Run(rule: rule);

        IEnumerable<string> etched = run.Schedule.Split(", ").Where(job => job.Contains("Etch")).Select(job => job.Split(' ')[0]);
        Assert.Equal($"block {order}", string.Join(' ', etched));
    }

    [Fact]
    public void A_gated_lot_opens_its_window_once_its_partner_is_near()
    {
        Assert.Equal(50, Furnace(partnerAt: 200).Run().Result.QueueTimeViolationPercent);

        TracedRun run = Furnace(partnerAt: 200).Run(rule: Rules.Find("fifo+gate"));

        Assert.Equal("a Clean#1 200-210, b Clean#2 200-210, a Furnace#1 210-310, b Furnace#1 210-310", run.Schedule);
        Assert.Equal(0, run.Result.QueueTimeViolationPercent);
    }

    [Fact]
    public void No_lot_is_gated_beyond_the_longest_wait_and_a_hot_lot_not_at_all()
    {
        Dispatcher always = Rules.Fifo.With("always", new(decision => decision == Decision.Gate ? Judges.Always : null));
        const double Longest = GateGauge.LongestSeconds / 60;

        TracedRun run = Furnace(partnerAt: 5_000).Lot("hot", "P", at: 30, cells: "PRIOR=20").Run(rule: always, minutes: 2 * Longest);

        Assert.StartsWith($"hot Clean#1 30-40, a Clean#2 {Longest}-{Longest + 10}", run.Schedule);
    }

    // The window of an hour holds 15 minutes of measuring. A batch needs two lots. One is here, and one is 20 minutes behind.
    [Fact]
    public void The_gates_features_have_the_values_of_their_definitions()
    {
        Witness witness = new();
        new WorkedFab().Tools("Start", 2).Tools("Clean", 2).Tools("Metro").Tools("Furnace")
            .Route("P", "Start 20", "Clean 10 STEP_CQT=4 CQT=60", "Metro 15", "Furnace 100 PTPER=per_batch BATCHMN=50 BATCHMX=75")
            .Route("Q", "Metro 30")
            .Lot("a", "P").Lot("b", "P", at: 15).Lot("q1", "Q").Lot("q2", "Q")
            .Run(rule: Rules.Fifo.With("seen", new(decision => decision == Decision.Gate ? witness : null)));

        float[] seen = witness.Seen[0];
        Assert.Equal(
            [45 * 60, 1, 20 * 60, 30 * 60, 0.5f, 20 / 65f, 30 / 75f],
            ((GateFeature[])
            [
                GateFeature.WindowSlack, GateFeature.LotsMissing, GateFeature.PartnerTime, GateFeature.WindowQueueTime,
                GateFeature.PartnersMissing, GateFeature.PartnerDelay, GateFeature.WindowQueue,
            ]).Select(feature => seen[(int)feature]),
            (expected, actual) => Math.Abs(expected - actual) <= 1e-3 * expected);
    }

    // E1 has been idle longest. E2 is twice as fast. E1 alone may run Rare, so it is the one to keep free.
    [Theory]
    [InlineData("fifo", 2, "a E1 0-60")]
    [InlineData("fifo+tool", 2, "a E2 0-30")]
    [InlineData("fifo+tool", 1, "a E2 0-60")]
    [InlineData("fifo+tool", 0.5, "a E1 0-60")]
    public void A_lot_takes_the_faster_tool_or_else_the_less_flexible(string rule, double speed, string schedule) => Assert.Equal(
        schedule,
        new WorkedFab().Tools("Etch", 2).Row("station.txt", "STN=E1 STNFAM=Etch").Row("station.txt", $"STN=E2 STNFAM=Etch SPEED={speed}")
            .Row("qual.txt", "RECIPE=Rare STN=E1").Route("P", "Etch 60").Route("Q", "Etch 60 RECIPE=Rare")
            .Lot("a", "P").Run(rule: Rules.Find(rule)).Schedule);

    [Fact]
    public void A_dispatcher_cannot_place_a_lot_on_a_tool_that_may_not_run_it() => Assert.Equal(
        "a E1 0-60",
        new WorkedFab().Tools("Etch", 2).Row("station.txt", "STN=E1 STNFAM=Etch").Row("station.txt", "STN=E2 STNFAM=Etch SPEED=9")
            .Row("qual.txt", "RECIPE=Rare STN=E1").Route("Q", "Etch 60 RECIPE=Rare")
            .Lot("a", "Q").Run(rule: Rules.Find("fifo+tool")).Schedule);

    private static WorkedFab Furnace(double partnerAt) => new WorkedFab().Tools("Clean", 2).Tools("Furnace")
        .Route("P", "Clean 10 STEP_CQT=2 CQT=60", "Furnace 100 PTPER=per_batch BATCHMN=50 BATCHMX=50")
        .Lot("a", "P").Lot("b", "P", at: partnerAt);
}
