using System.Text;
using FabSched.Learning;
using FabSched.Simulation;
using FabSched.Simulation.Live;
using static FabSched.Serving.Tests.WorkedFab;

namespace FabSched.Serving.Tests;

/// <summary>Requests as an execution system really sends them.</summary>
public sealed class LiveRequestTests : IDisposable
{
    private static readonly string Cleans = $"{Tool("A", "Clean")}, {Tool("B", "Clean")}";

    private static readonly string Mixed =
        $"{Lot("good", 1)}, {Lot("typed", 1, "'wafers': 'many',")}, {Lot("named", 9, "'priority': 100000000,")}, "
        + Lot("tied", 6, "'dedications': [{ 'step': 6, 'tool': 'S' }],");

    private readonly DispatchService fifo = new(Worked, Rules.Fifo);

    public void Dispose() => fifo.Dispose();

    [Fact]
    public void Every_fault_is_reported_at_once_by_id()
    {
        InputException fault = Assert.Throws<InputException>(() => fifo.Dispatch(Request(Mixed, $"{Cleans}, {Tool("S", "Steper")}")));

        Assert.Equal(
            ["Tool 'S': tools[2].group", "Lot 'typed': lots[1].wafers", "Lot 'named': lots[2].priority", "Lot 'named': lots[2].step"],
            fault.Message.Split('\n')[1..].Select(line => string.Join(' ', line.Split(' ')[..3])));
    }

    [Fact]
    public void With_skipInvalid_the_rest_is_answered()
    {
        DispatchAnswer answer = fifo.Dispatch(Request(Mixed, $"{Cleans}, {Tool("S", "Steper")}", "'skipInvalid': true,"));

        Assert.Equal(["good"], Assert.Single(answer.Starts).Lots);
        Assert.Equal(["S", "typed", "named", "tied"], answer.Skipped.Select(entry => entry.Id));
        Assert.Contains("'S' is a tool that was skipped", answer.Skipped[3].Cause);
    }

    [Fact]
    public void A_lot_on_hold_does_not_start_and_a_lot_takes_only_its_allowed_tools()
    {
        DispatchAnswer answer = fifo.Dispatch(Request(
            $"{Lot("held", 1, "'state': 'hold', 'priority': 20,")}, {Lot("picky", 1, "'tools': ['B'],")}, "
                + Lot("away", 2, "'tools': ['S2'],"),
            $"{Cleans}, {Tool("S1", "Stepper")}"));

        Assert.Equal(("B", "picky"), (Assert.Single(answer.Starts).Tool, answer.Starts[0].Lots[0]));
        Assert.Equal(
            [("held", Obstacle.OnHold), ("away", Obstacle.AllowedToolsNotIdle)], answer.Blocked.Select(lot => (lot.Lot, lot.Reason)));
    }

    [Fact]
    public void A_lot_that_may_not_use_the_furnace_neither_joins_its_batch_nor_counts_towards_it()
    {
        string barred = Lot("barred", 3, "'tools': [],"), furnace = Tool("F", "Furnace");

        Assert.Empty(fifo.Dispatch(Request($"{barred}, {Lot("a", 3)}", furnace)).Starts);
        Assert.Equal(["a", "b"], fifo.Dispatch(Request($"{barred}, {Lot("a", 3)}, {Lot("b", 3)}", furnace)).Starts[0].Lots);
    }

    [Theory]
    [InlineData("2026-03-02 08:00:00", "20", "1")]
    [InlineData("2026-03-02T17:00:00+0900", "20.0", "1.0")]
    [InlineData("2026-03-02 17:00+09", "'20'", "'01'")]
    [InlineData("2026-03-02T07:59:00Z", "2e1", "1")]
    public void Spellings_that_leave_no_doubt_are_read(string time, string priority, string step)
    {
        string json = $"{{ 'time': '{time}', 'tools': [{Cleans}], 'lots': [{{ 'id': 'a', 'product': 'chip', 'step': {step}, "
            + $"'priority': {priority}, 'waitingSince': '2026-03-02T08:00:00Z' }}] }}";
        StateDocument request = StateDocument.Parse(Encoding.UTF8.GetBytes(json.Replace('\'', '"')));

        Assert.Equal(new DateTime(2026, 3, 2, 8, 0, 0), new LiveState(request).Time, TimeSpan.FromMinutes(1));
        Assert.Equal(20, Assert.Single(fifo.Dispatch(request).Order).Priority);
    }

    [Fact]
    public void Each_lot_is_told_why_it_beat_the_next_with_units()
    {
        StateDocument request = Request(
            $"{Lot("hot", 1, "'priority': 20,")}, {Lot("old", 1, "'waitingSince': '2026-01-01T09:30:00Z',")}, "
                + Lot("new", 1, "'waitingSince': '2026-01-01T11:45:00Z',"),
            Cleans);
        using DispatchService policy = new(Worked, ScoreBy("waiting", -1));

        Assert.Equal(
            [
                "hot gets A before new because it has a higher priority (20 against 10).",
                "old gets B before new because it has waited longer at this step (2.5 h against 15 min).",
                "new loses B to old because it has waited less at this step (15 min against 2.5 h).",
            ],
            fifo.Dispatch(request).Order.Select(lot => lot.Why));
        Assert.Equal(fifo.Dispatch(request).Order[1].Why, policy.Dispatch(request).Order[1].Why);
    }

    [Fact]
    public void A_policy_that_looks_ahead_warns_when_it_is_sent_a_part_of_the_fab()
    {
        StateDocument whole = StateWriter.BusiestDecision(
            Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed, 30, 1, TestContext.Current.CancellationToken));
        StateDocument waiting = whole with { Lots = [.. whole.Lots.Where(lot => lot.WaitingSince is not null)] };
        using DispatchService ahead = new(Fab.Demo, ScoreBy("nextQueue")), local = new(Fab.Demo, ScoreBy("waiting"));

        Assert.Empty(ahead.Dispatch(whole).Warnings);
        Assert.Contains("looks at the rest of the fab", Assert.Single(ahead.Dispatch(waiting).Warnings));
        Assert.Empty(local.Dispatch(waiting).Warnings);
    }

    [Fact]
    public void The_papers_policy_warns_that_no_fab_should_run_it()
    {
        using DispatchService paper = new(Fab.Load(ThirdPartyData.Scenario("hvlm")), ShippedPolicies.Find("smt2020-hvlm-paper")!);

        Assert.Contains("no fab should run it", Assert.Single(paper.Dispatch(Request("", "")).Warnings));
    }
}
