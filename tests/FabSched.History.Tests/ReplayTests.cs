using FabSched.History.Reading;
using FabSched.History.Records;
using FabSched.History.Replays;
using FabSched.History.Reruns;
using FabSched.Simulation;
using FabSched.Simulation.Files.Sheets;
using FabSched.Studies.Fits;

namespace FabSched.History.Tests;

public class ReplayTests
{
    [Fact]
    public void A_history_is_tallied_only_between_two_moments_and_a_hold_is_no_wait()
    {
        Shop shop = Shop.Line(20, _ => "1 2");
        Fab fab = shop.Fit().Fab;
        shop.Stay("X", "1", "Tool1_1", 100, 30).Hold("X", 140, 15).Stay("X", "2", "Tool2_1", 180, 30);

        Tally tally = new ActualRun(shop.Read(), fab.Definition).Between(Shop.Time(110), Shop.Time(200), out _);

        GroupTally[] steps = [.. fab.Definition.Products[0].Steps.Select(step => tally.Groups[step.ToolGroup])];
        Assert.Equal([(1, 0, 20), (0, 35, 20)], steps.Select(step => (step.Moves, step.Waiting / 60, step.Staying / 60)));
        Assert.Equal(15 * 60, tally.Held);
    }

    [Fact]
    public void A_repair_during_a_stay_counts_as_waiting_and_as_downtime()
    {
        Fab fab = Shop.Line(20, _ => "1").Fit().Fab;
        FabHistory history = Export.Read(
            ("moves.csv", $"{Export.Columns}A,P,1,T,2026-01-05 00:00,2026-01-05 00:30\nB,P,1,T,2026-01-05 01:00,2026-01-05 02:30\n"),
            ("states.csv", "tool,start,end,state\nT,2026-01-05 00:40,2026-01-05 00:50,unscheduled\n"
                + "T,2026-01-05 01:10,2026-01-05 02:10,unscheduled\n"));

        GroupTally tally = new ActualRun(history, fab.Definition).Between(Shop.Time(30), Shop.Time(150), out _).Groups.Single();

        Assert.Equal((30, 60, 70), (tally.Staying / 60, tally.Waiting / 60, tally.Down / 60));
    }

    [Fact]
    public void A_line_without_chance_is_replayed_to_the_minute()
    {
        Shop shop = Shop.Line(60, _ => "1 2 3");

        Replay replay = Run(shop.Fit().Fab, shop.Read(), seeds: 3);

        Assert.Equal((Trust.Good, true), (replay.Trust, replay.IsFittedOnTheseDays));
        Assert.Equal(110, replay.CycleTimeDays.Actual!.Value * 24 * 60, tolerance: 0.1);
        Assert.Equal(110, replay.CycleTimeDays.Simulated!.Value * 24 * 60, tolerance: 1);
    }

    [Fact]
    public void A_few_lots_prove_nothing_however_well_they_are_replayed()
    {
        Shop shop = Shop.Line(12, _ => "1 2 3");

        Assert.Equal(Trust.Unproven, Run(shop.Fit().Fab, shop.Read(), seeds: 3).Trust);
    }

    [Fact]
    public void The_true_model_of_another_simulators_history_is_good()
    {
        Replay replay = Run(Plant.Fab, Plant.History.Until(Plant.Day(60)), seeds: 10);

        Assert.Equal(Trust.Good, replay.Trust);
        Assert.DoesNotContain(replay.ToolGroups, group => group.Differs);
        Assert.All(replay.ToolGroups, group => Assert.False(group.StayHours.IsBeyondChance || group.WaitingHours.IsBeyondChance));
        Assert.All(replay.ToolGroups, group => Assert.InRange(group.StayHours.GapPercent!.Value, -2, 2));
        Assert.InRange(replay.CycleTimeDays.Actual!.Value, 4.7, 5.2);
        Assert.False(replay.IsFittedOnTheseDays);
    }

    [Fact]
    public void A_model_with_one_slow_group_is_poor_and_that_group_is_blamed_first()
    {
        Replay replay = Run(Plant.WithTimes("Deposit", 1.5), Plant.History.Until(Plant.Day(40)), seeds: 5);

        Assert.Equal(Trust.Poor, replay.Trust);
        Assert.Equal("Deposit", replay.ToolGroups[0].Name);
        Assert.Contains("Check the process times.", replay.ToolGroups[0].Cause);
    }

    [Fact]
    public void A_history_shorter_than_a_cycle_time_proves_nothing()
    {
        Replay replay = Run(Plant.Fab, Plant.History.Until(Plant.Day(2)), seeds: 20);

        Assert.NotEqual(Trust.Good, replay.Trust);
        Assert.Contains(replay.Warnings, warning => warning.Contains("their cycle time is not checked", StringComparison.Ordinal));
    }

    [Fact]
    public void The_fit_of_a_real_machine_shop_calls_itself_poor()
    {
        NameMap map = NameMap.Parse(
            "map.csv",
            "theirs,ours\nCase ID,lot\nActivity,step\nResource,tool\nStart Timestamp,start\nComplete Timestamp,end\nPart Desc.,product\n"u8
                .ToArray());

        FitResult fit = FitSteps.Fit(HistoryReader.Load(ThirdPartyData.Reference("production-log.csv"), new(map)), new("shop")).Result;

        Assert.Equal(Trust.Poor, fit.Replay?.Trust);
        Assert.Contains("The model is poor", fit.Summary);
    }

    [Theory]
    [InlineData(4.0, 2.0, "Good")]
    [InlineData(8.0, 9.0, "Good")]
    [InlineData(8.0, 2.0, "Fair")]
    [InlineData(1.0, 30.0, "Unproven")]
    [InlineData(null, null, "Unproven")]
    [InlineData(40.0, 30.0, "Poor")]
    public void A_gap_is_graded_against_its_limits_and_against_chance(double? gap, double? chance, string grade) =>
        Assert.Equal(grade, $"{new TrustCheck("", gap, chance, GoodUpTo: 5, PoorAbove: 15).Grade}");

    [Fact]
    public void A_model_of_another_fab_is_refused_with_a_name_from_each()
    {
        string message = Assert.Throws<InputException>(() => Run(Fab.Demo, Shop.Line(20, _ => "1 2").Read(), seeds: 3)).Message;

        Assert.Contains("'P'", message);
        Assert.Contains($"'{Fab.Demo.Definition.Products[0].Name}'", message);
    }

    private static Replay Run(Fab fab, FabHistory history, int seeds) =>
        new ReplaySteps(fab, history, Rules.Own, new() { Seeds = seeds }).Run(Plant.Stages);
}
