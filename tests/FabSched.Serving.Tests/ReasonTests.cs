using System.Text.RegularExpressions;
using FabSched.Learning;
using FabSched.Simulation;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Live;
using static FabSched.Serving.Tests.WorkedFab;

namespace FabSched.Serving.Tests;

/// <summary>A reason names what really decided. Requests are at noon.</summary>
public partial class ReasonTests
{
    private static readonly Fab Doubled =
        new("doubled", Worked.Definition with { ToolGroups = [.. Worked.Definition.ToolGroups.Select(group => group with { Tools = 2 })] });

    [Fact]
    public void A_lot_that_loses_the_tool_with_its_setup_is_told_of_the_setup()
    {
        string tools = $"{Tool("B", "Implanter", "'setup': 'Boron',")}, {Tool("A", "Implanter", "'setup': 'Arsenic',")}";

        DispatchAnswer answer = Dispatch(Rules.Fifo, tools, Since("first", 4, 9), Since("second", 4, 10), Since("last", 5, 11));

        Assert.Equal(
            [
                (Tier.Score, "first gets B before second because it has waited longer at this step (3 h against 2 h)."),
                (Tier.Setup, "second loses A to last because second needs a setup of 10 min, and last needs none."),
                (Tier.Setup, "last gets A before second because second needs a setup of 10 min, and last needs none."),
            ],
            answer.Order.Select(lot => (lot.Tier, lot.Why)));
        Assert.Equal([answer.Order[0].Why, answer.Order[2].Why], answer.Starts.Select(job => job.Why));
    }

    [Fact]
    public void A_lot_that_waits_for_its_dedicated_tool_is_compared_only_with_the_lot_that_takes_it()
    {
        const string OnFirst = "'dedications': [{ 'step': 6, 'tool': 'S1' }],";
        string tools = $"{Tool("S1", "Stepper")}, {Tool("S2", "Stepper")}";

        DispatchAnswer answer = Dispatch(Rules.Fifo, tools, Since("a", 6, 9, OnFirst), Since("b", 6, 10, OnFirst), Since("c", 2, 11));

        Assert.Equal(
            [
                "a gets S1 before b because it has waited longer at this step (3 h against 2 h).",
                "b is dedicated to S1, and loses it to a because it has waited less at this step (2 h against 3 h).",
                "c gets S2, and no lot that could use this tool now is left waiting.",
            ],
            answer.Order.Select(lot => lot.Why));
    }

    [Fact]
    public void A_lot_that_a_full_batch_leaves_out_is_compared_with_the_last_that_got_in()
    {
        DispatchAnswer answer =
            Dispatch(Rules.Fifo, Tool("F", "Furnace"), Since("a", 3, 8), Since("b", 3, 9), Since("c", 3, 10), Since("d", 3, 11));

        Assert.Equal(
            [
                "a gets F for a batch of 3 before d because it has waited longer at this step (4 h against 1 h).",
                "b joins the batch of a on F before d because it has waited longer at this step (3 h against 1 h).",
                "c joins the batch of a on F before d because it has waited longer at this step (2 h against 1 h).",
                "d does not fit into the batch on F, and comes after c because it has waited less at this step (1 h against 2 h).",
            ],
            answer.Order.Select(lot => lot.Why));
    }

    // The lot "old" has waited 3 h and is due at 18:00. The lot "new" has waited 1 h and is due at 15:00. Each has 6 h of work left.
    [Theory]
    [InlineData("cr", "new gets C before old because it has a lower critical ratio (0.5 against 1).")]
    [InlineData("edd", "new gets C before old because it is due sooner (in 3 h against 6 h).")]
    [InlineData("ls", "new gets C before old because it has less slack (-3 h against 0 s).")]
    [InlineData("odd", "new gets C before old because its present step is due sooner (9 h ago against 6 h ago).")]
    [InlineData("spt", "new gets C before old because the two lots score the same, and it is due sooner (in 3 h against 6 h).")]
    [InlineData("timeToDue - waiting", "new gets C before old because it is due sooner (in 3 h against 6 h).")]
    [InlineData("timeToDue - 2 * waiting", "old gets C before new because it has waited longer at this step (3 h against 1 h).")]
    [InlineData("timeToDue + waiting", "new gets C before old mainly because it is due sooner (in 3 h against 6 h).")]
    [InlineData("if(waiting > 7200, 0, timeToDue)", "old gets C before new because it has waited longer at this step (3 h against 1 h).")]
    public void A_rule_names_the_quantity_that_decided(string rule, string why)
    {
        Dispatcher dispatcher = Rules.Find(rule) ?? TypedRule.Parse(rule, "rule").ToDispatcher("mine");
        string[] lots = [Since("old", 1, 9, "'due': '2026-01-01T18:00:00Z',"), Since("new", 1, 11, "'due': '2026-01-01T15:00:00Z',")];

        Assert.Equal(why, Assert.Single(Dispatch(dispatcher, Tool("C", "Clean"), lots).Starts).Why);
    }

    [Fact]
    public void A_reason_that_rests_on_an_assumed_date_says_so()
    {
        DispatchAnswer answer = Dispatch(Rules.Edd, Tool("C", "Clean"), Lot("a", 1, "'due': '2026-01-01T13:00:00Z',"), Lot("b", 1));

        Assert.EndsWith("(in 1 h against 12 h); the due date of b is not in the request, and was assumed.", answer.Starts[0].Why);
    }

    [Fact]
    public void A_policy_gives_counts_and_not_their_roots()
    {
        string[] lots = [.. Enumerable.Range(0, 10).Select(lot => Lot($"L{lot}", lot < 7 ? 2 : 6))];

        DispatchAnswer answer = Dispatch(ScoreBy("sameStepLots", -1).ToDispatcher("policy"), Tool("S", "Stepper"), lots);

        Assert.EndsWith("because fewer lots wait at its step (3 lots against 7 lots).", answer.Order[^1].Why);
    }

    [Fact]
    public void A_blocked_lot_is_told_what_it_waits_for()
    {
        string tools = string.Join(
            ',',
            Tool("C", "Clean", "'state': 'down',"),
            Tool("S1", "Stepper"),
            Tool("S2", "Stepper", "'state': 'busy',"),
            Tool("I", "Implanter", "'setup': 'Boron', 'minimumRunLeft': 2,"),
            Tool("F", "Furnace"));

        DispatchAnswer answer = Dispatch(
            Rules.Fifo,
            tools,
            Lot("a", 1),
            Lot("b", 6, "'dedications': [{ 'step': 6, 'tool': 'S2' }],"),
            Lot("c", 5),
            Lot("d", 3),
            Lot("e", 2, "'tools': ['S2'],"),
            Lot("f", 2, "'state': 'hold', 'holdUntil': '2026-01-01T15:00:00Z',"));

        Assert.Equal(
            [
                "a waits because Clean has no idle tool (1 busy, 1 down).",
                "b is dedicated to S2, which is busy.",
                "c needs the setup Arsenic, and I must first run 2 more lots with Boron.",
                "d waits for partners: its batch needs 50 wafers, and has 25.",
                "e is allowed only on S2, which is busy.",
                "f is on hold for 3 h more.",
            ],
            answer.Blocked.Select(lot => lot.Why));
    }

    [Theory]
    [InlineData("demo", "testbed", "general")]
    [InlineData("demo", "testbed", "odd+wait")]
    [InlineData("demo", "paper", "cr")]
    [InlineData("foundry", "testbed", "general")]
    public void A_lot_only_ever_beats_one_that_waits_and_loses_to_one_that_starts(string fabName, string model, string name)
    {
        Fab fab = fabName == "demo" ? Fab.Demo : Fab.Foundry;
        using DispatchService service = new(fab, Rules.Find(name) ?? ShippedPolicies.Find(name)!.ToDispatcher(name));
        SimulationModel simulated = model == "paper" ? SimulationModel.Paper : SimulationModel.Testbed;
        Simulator simulator = new(fab, simulated);
        simulator.Restore(Snapshot.WarmUp(fab, simulated, 20, 1, TestContext.Current.CancellationToken), Rules.Fifo, seed: 0);
        int compared = 0;
        for (int day = 0; day < 25; day++)
        {
            DispatchAnswer answer = service.Dispatch(WithToolsFreed(StateWriter.BusiestDecision(simulator)));
            Dictionary<string, string?> toolOf = answer.Order.ToDictionary(lot => lot.Lot, lot => lot.Tool);
            foreach (RankedLot lot in answer.Order)
            {
                Assert.Contains(lot.Tool is null ? lot.Lot : $" {lot.Tool}", lot.Why);
                if (Rival().Match(lot.Why) is { Success: true } rival)
                {
                    string? theirs = toolOf[rival.Groups[1].Value];
                    Assert.NotEqual(lot.Tool is null, theirs is null);
                    Assert.Contains(lot.Tool ?? theirs!, lot.Why);
                    compared++;
                }
            }
        }

        Assert.InRange(compared, 100, int.MaxValue);
    }

    [GeneratedRegex(@" (?:before|to|after) (\S+) (?:mainly )?because")]
    private static partial Regex Rival();

    /// <summary>A simulated moment has about one idle tool with a queue. A real request has many.</summary>
    private static StateDocument WithToolsFreed(StateDocument state) => state with
    {
        Lots = [.. state.Lots.Where(lot => lot.WaitingSince is not null)],
        Tools = [.. state.Tools!.Select(tool => tool with { State = ToolStatus.Idle, SetupUntil = null, BackAt = null })],
    };

    private static string Since(string id, int step, int hour, string more = "") =>
        Lot(id, step, $"{more} 'waitingSince': '2026-01-01T{hour:00}:00:00Z',");

    private static DispatchAnswer Dispatch(Dispatcher dispatcher, string tools, params string[] lots)
    {
        using DispatchService service = new(Doubled, dispatcher);
        return service.Dispatch(Request(string.Join(',', lots), tools));
    }
}
