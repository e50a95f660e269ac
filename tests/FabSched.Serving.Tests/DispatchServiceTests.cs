using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Simulation;
using FabSched.Simulation.Live;
using static FabSched.Serving.Tests.WorkedFab;

namespace FabSched.Serving.Tests;

public sealed class DispatchServiceTests : IDisposable
{
    private const string Early = "'waitingSince': '2026-01-01T10:00:00Z',";

    private readonly DispatchService longestWaitFirst = new(Worked, ScoreBy("waiting", -1));

    public void Dispose() => longestWaitFirst.Dispose();

    [Fact]
    public void Priority_goes_before_score_and_the_first_lot_takes_the_longest_idle_tool()
    {
        DispatchAnswer answer = Dispatch(
            [Lot("new", 1), Lot("old", 1, Early), Lot("hot", 1, "'priority': 20,"), Lot("busy", 2, "'state': 'processing',")],
            [Tool("A", "Clean"), Tool("B", "Clean", "'idleSince': '2026-01-01T11:00:00Z',")]);

        Assert.Equal(
            [("hot", "B", Tier.Priority), ("old", "A", Tier.Score), ("new", null, Tier.Score)],
            answer.Order.Select(lot => (lot.Lot, lot.Tool, lot.Tier)));
        Assert.Equal(["B", "A"], answer.Starts.Select(job => job.Tool));
        Assert.Equal(new("waiting", Value: 7_200, Effect: -7_200), Assert.Single(answer.Order[1].Reasons));
        Assert.Empty(answer.Blocked);
    }

    [Fact]
    public void A_batch_takes_the_best_lots_that_fit()
    {
        DispatchAnswer answer = Dispatch([Lot("a", 3), Lot("b", 3), Lot("c", 3), Lot("d", 3, Early)], [Tool("F", "Furnace")]);

        Assert.Equal(["a", "b", "d"], Assert.Single(answer.Starts).Lots);
        Assert.Equal([("d", 3), ("a", 3), ("b", 3), ("c", null)], answer.Order.Select(lot => (lot.Lot, lot.Batch?.Count)));
    }

    [Theory]
    [InlineData("", 4, "", 4, "", "'setup': 'Boron',", "first", "Tie")]
    [InlineData("", 5, "", 4, "", "'setup': 'Boron',", "second", "Setup")]
    [InlineData("", 5, "'priority': 20,", 4, "", "'setup': 'Boron',", "first", "Priority")]
    [InlineData("'model': 'paper',", 5, "'priority': 20,", 4, "", "'setup': 'Boron',", "second", "Setup")]
    [InlineData("'model': 'paper',", 5, "", 4, "'priority': 20,", "", "second", "Priority")]
    [InlineData("", 4, "'priority': 20,", 4, "'queueTimeDeadline': '2026-01-02',", "", "first", "Priority")]
    [InlineData("'queueTimeFirst': true,", 4, "'priority': 20,", 4, "'queueTimeDeadline': '2026-01-02',", "", "second", "QueueTime")]
    [InlineData("", 4, "", 1, "", "", "first", "Alone")]
    public void The_tier_names_what_decided(
        string model, int step, string first, int secondStep, string second, string tool, string winner, string tier)
    {
        string[] lots = [Lot("first", step, first), Lot("second", secondStep, second)];

        RankedLot leader = Dispatch(lots, [Tool("I", "Implanter", tool)], model).Order[0];

        Assert.Equal((winner, "I", tier), (leader.Lot, leader.Tool, leader.Tier.ToString()));
    }

    [Fact]
    public void Each_lot_that_cannot_start_is_told_why()
    {
        DispatchAnswer answer = Dispatch(
            [Lot("a", 1), Lot("b", 6, "'dedications': [{ 'step': '6', 'tool': 'S2' }],"), Lot("c", 5), Lot("d", 3)],
            [
                Tool("C", "Clean", "'state': 'down',"), Tool("S1", "Stepper"), Tool("S2", "Stepper", "'state': 'busy',"),
                Tool("I", "Implanter", "'setup': 'Boron', 'minimumRunLeft': 1,"), Tool("F", "Furnace"),
            ]);

        Assert.Empty(answer.Starts);
        Assert.Equal(
            [Obstacle.NoIdleTool, Obstacle.DedicatedToolNotIdle, Obstacle.MinimumRun, Obstacle.BatchBelowMinimum],
            answer.Blocked.Select(lot => lot.Reason));
    }

    [Fact]
    public void A_minimum_run_lapses_after_six_idle_hours()
    {
        string tool = Tool("I", "Implanter", "'setup': 'Boron', 'minimumRunLeft': 1, 'idleSince': '2026-01-01T06:00:00Z',");

        DispatchAnswer answer = Dispatch([Lot("a", 5)], [tool]);

        Assert.Equal(("Arsenic", 900), (Assert.Single(answer.Starts).Setup, answer.Order[0].SetupSeconds));
        Assert.True(answer.Starts[0].ChangesSetup);
    }

    // The lot is at step 4, so half of its six hours are done.
    [Theory]
    [InlineData("", "priority", 10)]
    [InlineData("", "waiting", 0)]
    [InlineData("", "timeToDue", 6 * 3_600)]
    [InlineData("", "earlierWaiting", 3 * 3_600)]
    [InlineData("'priority': 20,", "timeToDue", 4 * 3_600)]
    [InlineData("'priority': 15,", "timeToDue", 6 * 3_600)]
    [InlineData("'release': '2026-01-01T02:00:00Z',", "timeToDue", 2 * 3_600)]
    [InlineData("'due': '2026-01-01T13:00:00Z',", "earlierWaiting", 8 * 3_600)]
    [InlineData("'due': '2026-01-01T13:00:00',", "timeToDue", 3_600)]
    [InlineData("'due': '2026-01-01T15:00:00+02:00', 'release': null,", "timeToDue", 3_600)]
    public void What_is_left_out_has_its_documented_default(string given, string feature, float expected)
    {
        using DispatchService service = new(Worked, ScoreBy(feature));

        Assert.Equal(expected, service.Dispatch(Request(Lot("a", 4, given), Tool("I", "Implanter"))).Order[0].Score, 0.01f);
    }

    [Fact]
    public void Reasons_are_the_three_largest_effects_whatever_their_sign()
    {
        string[] features = ["priority", "stepTime", "readyTools", "batchMinimum"];
        float[] mean = [9, 3_599, 0, 0], sd = [0.999f, 0.999f, 0.999f, 0.999f];
        Policy policy = new(Architecture.Linear, features, [], mean, sd, [], weights: [2, -4, 1, 3]);
        using DispatchService service = new(Worked, policy);

        RankedLot lot = service.Dispatch(Request(Lot("a", 1), Tool("C", "Clean"))).Order[0];

        Assert.Equal([new("stepTime", 3_600, -4), new("batchMinimum", 1, 3), new("priority", 10, 2)], lot.Reasons);
    }

    [Fact]
    public void An_empty_fab_gets_an_empty_answer() =>
        Assert.Equal(
            """{"starts":[],"order":[],"held":[],"idle":[],"maintenance":[],"skipped":[],"warnings":[]}"""u8, Dispatch([], []).ToJson());

    [Fact]
    public void Requests_on_many_threads_get_the_answers_that_they_get_alone()
    {
        Policy policy = TestPolicies.Random(Architecture.Linear, FeatureSet.Rich.Names, []);
        Snapshot snapshot = Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed, 20, 1, TestContext.Current.CancellationToken);
        StateDocument[] requests =
        [
            .. RecordedDecision.Record(snapshot, policy, days: 5, each: 3)
                .Select(decision => StateDocument.Parse(decision.RequestJson)),
        ];
        using DispatchService service = new(Fab.Demo, policy);
        byte[][] alone = [.. requests.Select(request => service.Dispatch(request).ToJson())];

        Parallel.For(0, 500, i => Assert.Equal(alone[i * 7 % alone.Length], service.Dispatch(requests[i * 7 % alone.Length]).ToJson()));
    }

    private DispatchAnswer Dispatch(string[] lots, string[] tools, string more = "") =>
        longestWaitFirst.Dispatch(Request(string.Join(',', lots), string.Join(',', tools), more));
}
