using FabSched.Learning;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using static FabSched.Serving.Tests.WorkedFab;

namespace FabSched.Serving.Tests;

/// <summary>Requests are at noon. Step 1 opens a window of three hours, which step 3 closes. A batch needs two lots.</summary>
public class QueueTimeTests
{
    private static readonly Product Chip = Worked.Definition.Products[0];

    private static readonly Fab Windowed = new("windowed", Worked.Definition with
    {
        Products = [Chip with { Steps = [Chip.Steps[0] with { QueueTimeStep = 2, QueueTimeSeconds = 10_800 }, .. Chip.Steps.Skip(1)] }],
    });

    [Theory]
    [InlineData("fifo+gate", true)]
    [InlineData("score = waiting; wait = lotsMissing > 0", true)]
    [InlineData("score = waiting; wait = opensWindow and waiting > 1 hour", false)]
    [InlineData("score = waiting; wait = 1", false)]
    public void A_lot_is_held_back_before_its_window_only_by_a_dispatcher_that_asks_about_windows(string rule, bool waits)
    {
        DispatchAnswer answer = Dispatch(Rules.Find(rule) ?? TypedRule.Parse(rule, "r").ToDispatcher("r"), Lot("a", 1), Tool("C", "Clean"));

        const string Why =
            "a would open a queue-time window with 2 h of slack, and its batch in that window lacks 1 lot, with the last partner far away.";
        Assert.Equal(waits ? [(WaitReason.QueueTime, Why)] : [], answer.Idle.Select(idle => (idle.Reason, idle.Why)));
        Assert.Equal((waits ? 0 : 1, waits), (answer.Starts.Count, answer.AskAgainAt is not null));
    }

    [Theory]
    [InlineData("fifo")]
    [InlineData("general-1")]
    public void With_qt_the_lot_that_is_about_to_expire_starts(string name)
    {
        Dispatcher plain = Rules.Find(name) ?? ShippedPolicies.Find(name)!.ToDispatcher(name);
        string lots = $"{Lot("calm", 2, "'queueTimeDeadline': '2026-01-01T15:00:00Z', 'waitingSince': '2026-01-01T11:00:00Z',")}, "
            + Lot("urgent", 2, "'queueTimeDeadline': '2026-01-01T13:10:00Z',");

        Assert.Equal(
            "urgent gets S before calm because it has 1.2 h left in its queue-time window with 1 h of work to do in it, "
                + "while calm has 3 h left in its queue-time window with 1 h of work to do in it.",
            Assert.Single(Dispatch(plain.WithWindowsFirst(), lots, Tool("S", "Stepper")).Starts).Why);
    }

    [Fact]
    public void A_lots_slack_counts_the_work_that_is_left_in_its_window()
    {
        string lot = Lot("a", 2, "'queueTimeDeadline': '2026-01-01T15:00:00Z',");

        Assert.Equal(7_200, Dispatch(ScoreBy("queueTimeSlack").ToDispatcher("p"), lot, Tool("S", "Stepper")).Order[0].Score, 0.1);
        Assert.Equal(0.5, Dispatch(ScoreBy("queueTimeRisk").ToDispatcher("p"), lot, Tool("S", "Stepper")).Order[0].Score, 1e-4);
    }

    private static DispatchAnswer Dispatch(Dispatcher dispatcher, string lots, string tools)
    {
        using DispatchService service = new(Windowed, dispatcher);
        return service.Dispatch(Request(lots, tools));
    }
}
