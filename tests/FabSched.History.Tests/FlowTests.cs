using FabSched.Simulation;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Tests;

public class FlowTests
{
    [Fact]
    public void A_route_is_put_together_though_no_lot_is_seen_from_start_to_end()
    {
        string[] parts = ["wash coat", "coat expose bake", "bake etch"];

        Assert.Equal(["wash", "coat", "expose", "bake", "etch"], Shop.Line(30, lot => parts[lot % 3]).Route().Select(step => step.Id));
    }

    [Fact]
    public void Numbers_that_do_not_ascend_become_words_that_the_state_finds_again()
    {
        FittedFab fitted = Shop.Line(30, lot => lot < 29 ? "30 10 20" : "30").Fit();

        Assert.Equal(["Step_30", "Step_10", "Step_20"], fitted.Fab.Definition.Products[0].Steps.Select(step => step.Id));
        Assert.Equal("Step_10", Assert.Single(fitted.State.Lots).Step.Label);
    }

    [Fact]
    public void Sampling_shows_in_the_middle_and_at_both_ends()
    {
        IReadOnlyList<RouteStep> route =
            Shop.Line(400, lot => $"{(lot % 2 == 0 ? "1" : "")} 2 {(lot % 4 == 0 ? "3" : "")} 4 {(lot % 5 == 0 ? "5" : "")}").Route();

        Assert.Equal([0.5, 1, 0.25, 1, 0.2], route.Select(step => Math.Round(step.Chance, 2)));
        Assert.All(route, step => Assert.Equal(0, step.ScrapChance));
    }

    [Fact]
    public void Lost_rows_are_not_taken_for_sampling_or_scrap()
    {
        FittedFab fitted = Shop.Line(500, lot => string.Join(' ', Enumerable.Range(1, 5).Where(step => lot % 50 != 10 * step - 1))).Fit();

        Assert.All(fitted.Fab.Definition.Products[0].Steps, step => Assert.Equal((1, 0), (step.Chance, step.ScrapChance)));
        Assert.Equal(240, fitted.Fab.Definition.Orders.Single().Interval.MeanSeconds / 60, 0.5);
        Assert.Contains(fitted.Account.Guesses, guess => guess.Finding.StartsWith("About 2", StringComparison.Ordinal));
    }

    [Fact]
    public void Rework_has_its_chance_for_each_stay()
    {
        RouteStep check = Shop.Line(90, lot => lot % 9 == 0 ? "1 2 3 2 3 4" : "1 2 3 4").Route()[2];

        Assert.Equal((1, 0.1), (check.ReworkStep, Math.Round(check.ReworkChance, 6)));
    }

    [Fact]
    public void Scrap_and_lost_wafers_are_counted_and_a_split_is_neither()
    {
        Shop shop = new();
        for (int lot = 0; lot < 100; lot++)
        {
            int left = lot switch { < 5 => 0, < 24 => 24, _ => 25 };
            shop.Stay($"L{lot}", "1", "A1", 240 * lot, 30, 25, left);
            _ = left == 0 ? shop : shop.Stay($"L{lot}", "2", "B1", 240 * lot + 40, 30, left, lot == 50 ? 12 : left);
        }

        IReadOnlyList<RouteStep> route = shop.Route();

        Assert.Equal([(0.05, 0.008), (0, 0)], route.Select(step => (Math.Round(step.ScrapChance, 6), Math.Round(step.WaferLossChance, 6))));
    }

    [Fact]
    public void A_lot_that_is_split_off_and_merged_again_is_no_start_and_no_scrap()
    {
        Shop shop = Shop.Line(100, _ => "1 2 3 4 5");
        for (int lot = 10; lot < 20; lot++)
        {
            shop.Stay($"L{lot}.1", "3", "Tool3_1", 240 * lot + 110, 30, wafers: 5);
        }

        FabDefinition fab = shop.Fit().Fab.Definition;

        Assert.Equal(new Duration(240 * 60), fab.Orders.Single().Interval);
        Assert.All(fab.Products[0].Steps, step => Assert.Equal(0, step.ScrapChance));
    }

    [Fact]
    public void A_hold_that_the_end_cuts_short_adds_its_time_but_is_not_counted_as_over()
    {
        // Two holds of an hour, and one that has lasted four hours when the last lot leaves step 1.
        Shop shop = Shop.Line(30, lot => lot < 28 && lot > 1 ? "1 2" : "1").Hold("L28", 28 * 240 + 30, double.PositiveInfinity);
        shop.Hold("L0", 30, 60).Stay("L0", "2", "Tool2_1", 100, 30).Hold("L1", 270, 60).Stay("L1", "2", "Tool2_1", 340, 30);

        RouteStep first = shop.Route()[0];

        Assert.Equal(0.1, first.HoldChance, 1e-6);
        Assert.Equal(3, first.HoldTime.MeanSeconds / Duration.Hour, 1e-3);
    }

    [Fact]
    public void Even_starts_give_a_constant_order_and_the_time_between_tools_is_transport()
    {
        FabDefinition fab = Shop.Line(60, _ => "1 2 3").Fit().Fab.Definition;

        Assert.Equal(("P_10", new Duration(240 * 60)), (fab.Orders.Single().Name, fab.Orders[0].Interval));
        Assert.Equal(new Duration(600), Assert.Single(fab.Transports).Time);
    }

    [Fact]
    public void A_few_hours_cannot_give_a_model() => Assert.Contains(
        "less than a day", Assert.Throws<InputException>(() => Shop.Line(3, _ => "1 2").Fit()).Message, StringComparison.Ordinal);
}
