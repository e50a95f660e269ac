using FabSched.Learning;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using static FabSched.Serving.Tests.WorkedFab;

namespace FabSched.Serving.Tests;

/// <summary>
/// Requests are on Thursday at noon, UTC, and every step takes an hour.
/// <code>
/// step  group   needs                        tools
/// 1     Clean                                CLE1
/// 2     Etch    recipe Deep                  ETC1 only
/// 3     Etch    recipe Soft                  ETC1, and ETC2 at speed 3
/// 4     Litho   reticle M1, one copy         LIT1, LIT2
/// 5     Metro                                MET1, closed on Thursday from 10:00 to 14:00 and from 13:00 to 15:00
/// </code>
/// </summary>
public class RealToolTests
{
    private const int Thursday = 3 * 86_400, Hour = 3_600;

    private static readonly DateTime Noon = new(2026, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    private static readonly Fab Real = new("real", new()
    {
        ToolGroups =
        [
            new("Clean", 1) { Stations = [new("CLE1")] },
            new("Etch", 2) { Stations = [new("ETC1"), new("ETC2", Speed: 3)] },
            new("Litho", 2) { Stations = [new("LIT1"), new("LIT2")] },
            new("Metro", 1) { Stations = [new("MET1")] },
        ],
        Products =
        [
            new("chip", "chips", "route",
            [
                Step(1, 0), Step(2, 1) with { Recipe = "Deep" }, Step(3, 1) with { Recipe = "Soft" },
                Step(4, 2) with { Reticle = 0 }, Step(5, 3),
            ]),
        ],
        Qualifications = [new("Deep", 1, 0)],
        Reticles = [new("M1", 1)],
        ClosedHours = [new(3, null, Thursday + 10 * Hour, 4 * Hour), new(3, null, Thursday + 13 * Hour, 2 * Hour)],
        LotTypes = [new("Regular", 0, 10)],
        Orders = [new(0, 25, 0, 12 * Hour)],
    });

    [Fact]
    public void A_lot_that_the_idle_tool_is_not_qualified_for_is_passed()
    {
        DispatchAnswer answer = Dispatch($"{Lot("deep", 2, "'priority': 20,")}, {Lot("soft", 3)}", Tool("ETC2", "Etch"));

        Assert.Equal(("ETC2", "soft"), (Assert.Single(answer.Starts).Tool, answer.Starts[0].Lots[0]));
        AssertBlocked(answer, Obstacle.QualifiedToolsNotIdle, "deep needs the recipe Deep, and can run only on ETC1, which is busy.");
    }

    [Fact]
    public void A_tool_has_its_own_name_whatever_the_request_calls_it() =>
        Assert.Equal("ETC2", Assert.Single(Dispatch(Lot("soft", 3), Tool("Etch#2", "Etch")).Starts).Tool);

    [Fact]
    public void Todays_recipes_replace_a_tools_qualifications()
    {
        string lost = Tool("ETC1", "Etch", "'recipes': ['Soft'],"), gained = Tool("ETC2", "Etch", "'recipes': ['Deep'],");

        Assert.Equal("ETC2", Assert.Single(Dispatch(Lot("deep", 2), $"{lost}, {gained}").Starts).Tool);
        AssertBlocked(
            Dispatch(Lot("deep", 2), lost),
            Obstacle.NoQualifiedTool,
            "deep needs the recipe Deep, and no tool that it may use is qualified for that today.");
    }

    [Fact]
    public void Two_idle_tools_do_not_get_one_reticle()
    {
        DispatchAnswer answer =
            Dispatch($"{Lot("a", 4, "'priority': 20,")}, {Lot("b", 4)}", $"{Tool("LIT1", "Litho")}, {Tool("LIT2", "Litho")}");

        Assert.Equal(("LIT1", "M1"), (Assert.Single(answer.Starts).Tool, answer.Starts[0].Reticle));
        Assert.Equal("b loses LIT1 and the reticle M1 to a because it has a lower priority (10 against 20).", answer.Order[1].Why);
    }

    [Theory]
    [InlineData("'state': 'processing', 'tool': 'LIT1',", "", "on LIT1", null)]
    [InlineData("'state': 'hold',", "{ 'id': 'M1', 'tool': 'LIT1' }", "on LIT1", null)]
    [InlineData("'state': 'hold',", "{ 'id': 'M1', 'backAt': '2026-01-01T14:00:00Z' }", "away or in use for about 2 h more", 2.0)]
    public void A_lot_waits_for_its_reticle(string other, string reticles, string where, double? askHours)
    {
        DispatchAnswer answer = Dispatch($"{Lot("a", 4)}, {Lot("z", 4, other)}", Tool("LIT2", "Litho"), $"'reticles': [{reticles}],");

        Assert.Empty(answer.Starts);
        AssertBlocked(answer, Obstacle.Reticle, $"a needs the reticle M1, which is {where}.");
        Assert.Equal(askHours, (answer.AskAgainAt - Noon)?.TotalHours);
    }

    [Fact]
    public void A_request_that_does_not_say_where_the_reticles_are_is_warned() =>
        Assert.Contains("every reticle is taken to be free", Assert.Single(Dispatch(Lot("a", 4), Tool("LIT2", "Litho")).Warnings));

    [Theory]
    [InlineData("", 3.0)]
    [InlineData("'zone': 'Europe/Berlin',", 2.0)]
    [InlineData("'zone': 'Asia/Taipei',", null)]
    public void A_closed_tool_starts_nothing_until_the_fabs_clocks_say_so(string zone, double? closedHours)
    {
        DispatchAnswer answer = Dispatch(Lot("a", 5), Tool("MET1", "Metro"), zone);

        Assert.Equal(closedHours is null ? 1 : 0, answer.Starts.Count);
        Assert.Equal(closedHours, (answer.AskAgainAt - Noon)?.TotalHours);
        string why = $"a waits because MET1 is closed for {closedHours} h more.";
        Assert.All(answer.Blocked, lot => Assert.Equal((Obstacle.Closed, why), (lot.Reason, lot.Why)));
    }

    // Two lots wait for Deep and four for Soft. ETC1 then has 2 + 4/4 hours of work, and ETC2 has 4/4. A lot at step 1 meets Deep's
    // queue of 3 h, and then Soft's, of 3/4 + 3/4 × 1 = 1.5 h. Counted by the group, both would be 3 h. ETC2 is down.
    [Theory]
    [InlineData("nextQueue", "", 3 / 4.0)]
    [InlineData("downstreamQueue", "", 3 / 4.0 + 0.8 * 1.5 / 2.5)]
    [InlineData("nextQueue", "'recipes': ['Deep', 'Soft'],", 1.5 / 2.5)]
    public void A_policy_sees_the_queue_of_the_tools_that_are_qualified_today(string feature, string today, double expected)
    {
        string[] lots = [Lot("a", 1), .. Enumerable.Range(0, 6).Select(lot => Lot($"L{lot}", lot < 2 ? 2 : 3))];
        using DispatchService service = new(Real, ScoreBy(feature));
        string tools = $"{Tool("CLE1", "Clean")}, {Tool("ETC2", "Etch", $"{today} 'state': 'down',")}";

        DispatchAnswer answer = service.Dispatch(Request(string.Join(',', lots), tools));

        Assert.Equal(expected, Assert.Single(answer.Order).Score, 1e-4);
    }

    [Fact]
    public void A_policy_sees_how_many_tools_are_qualified_and_how_many_lots_wait_for_a_reticle()
    {
        using DispatchService picky = new(Real, ScoreBy("qualifiedShare")), masks = new(Real, ScoreBy("reticleQueue"));
        string fourLots = string.Join(',', "abcd".Select(id => Lot($"{id}", 4)));

        Assert.Equal(
            "deep gets ETC1 before soft because fewer of the group's tools are qualified for it (50% against 100%).",
            picky.Dispatch(Request($"{Lot("soft", 3)}, {Lot("deep", 2)}", Tool("ETC1", "Etch"))).Starts[0].Why);
        Assert.Equal(2, masks.Dispatch(Request(fourLots, Tool("LIT1", "Litho"))).Order[0].Score, 1e-4);
    }

    [Theory]
    [InlineData("fifo", "ETC1", null)]
    [InlineData("fifo+tool", "ETC2", "ETC2 is taken and not ETC1 because it does the job sooner (20 min against 1 h).")]
    [InlineData("score = waiting; tool = processTime", "ETC2", "it does the job sooner (20 min against 1 h).")]
    [InlineData("score = waiting; tool = -flexibility", "ETC1", "for more of its group's work (100% against 50%).")]
    [InlineData("tool = waiting; score = tool", "ETC1", null)]
    public void A_dispatcher_that_chooses_the_tool_says_why(string rule, string tool, string? why)
    {
        using DispatchService service = new(Real, Rules.Find(rule) ?? TypedRule.Parse(rule, "rule").ToDispatcher("mine"));

        JobStart start = Assert.Single(service.Dispatch(Request(Lot("soft", 3), $"{Tool("ETC1", "Etch")}, {Tool("ETC2", "Etch")}")).Starts);

        Assert.Equal((tool, why), (start.Tool, why is null ? start.WhyThisTool : start.WhyThisTool?[^why.Length..]));
    }

    // Deep's only tool works, and Soft has lost three quarters of its speed. Steps follow each other after an hour.
    [Fact]
    public void A_policy_counts_an_outage_by_the_speed_that_a_recipe_loses()
    {
        using DispatchService service = new(Real, ScoreBy("waitNear"));
        string tools = $"{Tool("CLE1", "Clean")}, {Tool("ETC2", "Etch", "'state': 'down',")}";
        const double Deep = 1 / (1 + 1.25 * 2), Soft = 2 / (2 + (2 - 1.5 + 0.25) * 2);

        DispatchAnswer answer = service.Dispatch(Request(string.Join(',', [Lot("a", 1), .. "bcde".Select(id => Lot($"{id}", 3))]), tools));

        Assert.Equal(Deep + Soft / (1 + 0.25), Assert.Single(answer.Order).Score, 1e-4);
    }

    [Fact]
    public void No_lot_is_made_to_wait_for_a_tool_that_has_its_setup_and_may_not_run_it()
    {
        Product chip = Real.Definition.Products[0];
        RouteStep[] steps = [.. chip.Steps.Select(step => step.Recipe is null ? step : step with { Setup = "Gas", SetupTime = new(Hour) })];
        Fab fab = new("gas", Real.Definition with { Products = [chip with { Steps = steps }] });
        using DispatchService service = new(fab, Rules.Fifo.WithWaiting());
        string tools = $"{Tool("ETC1", "Etch")}, {Tool("ETC2", "Etch", "'state': 'busy', 'setup': 'Gas',")}";

        Assert.Single(service.Dispatch(Request(Lot("deep", 2), tools)).Starts);
        Assert.Single(service.Dispatch(Request(Lot("soft", 3), tools)).Idle);
    }

    private static RouteStep Step(int id, int group) => new($"{id}", group, new(Hour));

    private static void AssertBlocked(DispatchAnswer answer, Obstacle reason, string why) =>
        Assert.Equal([(reason, why)], answer.Blocked.Where(lot => lot.Reason != Obstacle.OnHold).Select(lot => (lot.Reason, lot.Why)));

    private static DispatchAnswer Dispatch(string lots, string tools, string more = "")
    {
        using DispatchService service = new(Real, Rules.Fifo);
        return service.Dispatch(Request(lots, tools, more));
    }
}
