using FabSched.History.Backtests;
using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.History.Tests;

public class BacktestTests
{
    [Fact]
    public void A_fit_of_the_plants_first_hundred_days_forecasts_the_rest_better_than_the_usual_estimate()
    {
        Fab fitted = FittedFab.Of(Plant.History.Until(Plant.Day(100)), new("plant")).Fab;

        Backtest backtest = Run(fitted, Plant.History, new() { Seeds = 40 });

        Assert.Equal(Clock.Date(Plant.Day(100)), backtest.Forecasts[0].Time);
        Assert.InRange(backtest.InsidePercent!.Value, 72, 88);
        Assert.InRange(backtest.MeanErrorDays!.Value, 0, backtest.UsualErrorDays!.Value);
        Assert.Empty(backtest.DriftedGroups);
        Assert.Empty(backtest.Warnings);
    }

    [Fact]
    public void A_group_that_has_become_slower_than_its_model_is_the_one_named()
    {
        Backtest backtest = Run(Plant.WithTimes("Deposit", 0.88), Plant.History, new() { From = From(122), Days = 7, Seeds = 20 });

        Assert.Equal(["Deposit"], backtest.DriftedGroups);
        Assert.Contains("drifted from the model: Deposit.", backtest.Summary);
    }

    [Fact]
    public void A_forecast_knows_nothing_of_the_future_but_the_starts()
    {
        (FabHistory whole, double time) = (Plant.History, Plant.Day(140));
        HashSet<int> firsts = [.. whole.Journeys().Select(stays => stays.Start.Value)];
        FabHistory past = whole.Until(time);
        FabHistory blind = past with
        {
            Stays = whole.Stays.ToArray().Where((stay, index) => stay.Start <= time || firsts.Contains(index))
                .Select(stay => stay.AsKnownAt(time)).ToArray(),
            End = whole.End,
        };
        BacktestSettings settings = new() { From = From(140), Every = 30, Days = 4, Seeds = 10 };

        (Backtest knowing, Backtest unknowing) = (Run(Plant.Fab, whole, settings), Run(Plant.Fab, blind, settings));

        Assert.Equal(Forecast(knowing), Forecast(unknowing));
        Assert.NotEqual(knowing.MeanErrorDays, unknowing.MeanErrorDays);

        static double?[] Forecast(Backtest backtest) =>
            [backtest.Forecasts[0].XFactor, .. backtest.ToolGroups.OrderBy(group => group.Name).Select(group => group.Lots.Simulated)];
    }

    [Fact]
    public void A_lot_that_the_end_cuts_short_counts_against_a_forecast_that_expected_it()
    {
        Score score = Score.Of(
        [
            new("inside", 0, Horizon: 10, P10: 2, P50: 3, P90: 4, Usual: 5, Actual: 3.5),
            new("early", 0, Horizon: 10, P10: 2, P50: 3, P90: 4, Usual: 2, Actual: 1),
            new("expected, but not out", 0, Horizon: 10, P10: 6, P50: 7, P90: 8, Usual: 10, Actual: 10),
            new("out, but not expected", 0, Horizon: 10, P10: 10, P50: 10, P90: 10, Usual: 10, Actual: 9),
            new("far off by every account", 0, Horizon: 10, P10: 9, P50: 10, P90: 10, Usual: 10, Actual: 10),
        ]);

        Assert.Equal(
            new(Finishes: 4, Ranges: 3, 33.33, 33.33, 33.33, MeanErrorDays: 1.625, UsualErrorDays: 0.875, BiasDays: 0.25), score);
    }

    [Fact]
    public void The_usual_estimate_is_the_remaining_process_time_times_the_x_factor()
    {
        Shop shop = Shop.Line(20, _ => "1 2 3");

        UsualEstimate usual = new(shop.Read(), shop.Fit().Fab.Definition);

        Assert.Equal(40.0 / 30, usual.XFactor, tolerance: 1e-6);
        Assert.Equal(80, usual.DaysLeft(new(0, 1, IsWaiting: true) { Wafers = 25 }) * 24 * 60, tolerance: 1e-3);
        Assert.Equal(60, usual.DaysLeft(new(0, 1, IsWaiting: false) { Wafers = 25, StartedSeconds = -600 }) * 24 * 60, tolerance: 1e-3);
    }

    [Fact]
    public async Task Stored_stages_give_the_same_result_and_it_warns_of_the_days_of_the_fit()
    {
        using TempFolder folder = new();
        Shop shop = Shop.Line(100, _ => "1 2 3");
        BacktestSteps steps = new(shop.Fit().Fab, shop.Read(), Rules.Own, new() { From = "2026-01-10T00:50", Every = 4, Seeds = 10 });
        StoredStudy study = new(new FolderStore(folder.Path), BacktestReport.JsonFile, stages => new BacktestReport(steps.Run(stages)));

        while (await study.NextStageAsync() is { } stage)
        {
            for (int task = 0; task < stage.Tasks; task++)
            {
                await study.RunTaskAsync(stage, task, TestContext.Current.CancellationToken);
            }
        }

        Backtest backtest = steps.Run(Plant.Stages);
        Assert.Equal(new BacktestReport(backtest).ToJson(), File.ReadAllBytes(folder[BacktestReport.JsonFile]));
        Assert.Equal((3, 100), (backtest.Finishes, backtest.InsidePercent));
        Assert.StartsWith("The model was fitted on 11.5 of the days that are scored", backtest.Warnings[0]);
    }

    [Theory]
    [InlineData("2025-12-01", 7, "from")]
    [InlineData("2026-01-21", 7, "from")]
    [InlineData("soon", 7, "from")]
    [InlineData(null, 0, "every")]
    public void A_setting_that_gives_no_forecast_is_refused_by_name(string? from, double every, string field)
    {
        Shop shop = Shop.Line(100, _ => "1 2");

        InputException refusal =
            Assert.Throws<InputException>(() => Run(shop.Fit().Fab, shop.Read(), new() { From = from, Every = every }));

        Assert.Equal(field, refusal.Field);
    }

    private static string From(double day) => $"{Clock.Date(Plant.Day(day)):O}";

    private static Backtest Run(Fab fab, FabHistory history, BacktestSettings settings) =>
        new BacktestSteps(fab, history, Rules.Own, settings).Run(Plant.Stages);
}
