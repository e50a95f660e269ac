using System.Text;
using FabSched.Benchmarks;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.Stages;
using FabSched.Simulation.Tests.Engine;
using static FabSched.Simulation.Tests.Forecasts.WorkedForecast;

namespace FabSched.Simulation.Tests.Forecasts;

public class ForecastTests
{
    [Fact]
    public void Lots_go_on_from_where_they_are()
    {
        Forecast forecast = Run(
            Line(),
            [Lot("waits", 1), Lot("runs", 1, $"'tool': 'T', 'startedAt': {At(-45)},"), Lot("last", 2, $"'due': {At(29)},")],
            ["{ 'id': 'T', 'group': 'A' }"]);

        Assert.Equal([("waits", 105.0), ("runs", 45), ("last", 30)], forecast.Lots.Select(lot => (lot.Id, Median(lot)!.Value)));
        Assert.Equal([0, 0, 1], forecast.Lots.Select(lot => lot.LateProbability));
        Assert.Equal((3, 75, 0), (forecast.Days[0].Outs.P50, forecast.Days[0].Products[0].WaferOuts.P50, forecast.Days[0].Wip.P50));
    }

    [Fact]
    public void A_hold_lasts_until_its_end_and_without_one_for_ever()
    {
        Forecast forecast = Run(Line(), [Lot("timed", 1, $"'state': 'hold', 'holdUntil': {At(100)},"), Lot("open", 1, "'state': 'hold',")]);

        Assert.Equal([190, null], forecast.Lots.Select(Median));
        Assert.Equal((1, 1), (forecast.Lots[1].LateProbability, forecast.Days[^1].Wip.P50));
        Assert.Contains(forecast.Warnings, warning => warning.Contains("stay where they are: open", StringComparison.Ordinal));
    }

    [Fact]
    public void A_lot_waits_for_its_allowed_tool_to_come_back_and_overruns_its_window()
    {
        Forecast forecast = Run(
            Line(tools: 2),
            [Lot("picky", 1, $"'tools': ['T'], 'queueTimeDeadline': {At(199)},"), Lot("easy", 1, $"'queueTimeDeadline': {At(1)},")],
            [$"{{ 'id': 'T', 'group': 'A', 'state': 'down', 'backAt': {At(200)} }}"]);

        Assert.Equal([(290, 1), (90, 0)], forecast.Lots.Select(lot => (Median(lot)!.Value, lot.OverrunProbability!.Value)));
    }

    [Theory]
    [InlineData(false, "'due': '2024-01-02T12:30:00Z'")]
    [InlineData(true, "'wafersLeft': 25")]
    public void Maintenance_comes_when_the_state_says(bool byWafers, string counter)
    {
        WorkedFab fab = byWafers ? Line().WaferMaintenance("A", 1_000, 500, 1_000) : Line().Maintenance("A", 10, 500);

        Forecast forecast = Run(
            fab,
            [Lot("a", 1), Lot("b", 1)],
            [$"{{ 'id': 'T', 'group': 'A', 'state': 'idle', 'maintenance': [{{ 'calendar': 'calendar', {counter} }}] }}"]);

        Assert.Equal([90, 650], forecast.Lots.Select(Median));
    }

    [Theory]
    [InlineData("PDIST=uniform PTIME2=30", -50, 4, 20, 36)]
    [InlineData("PDIST=exponential", -50, 6.3, 41.6, 138.2)]
    [InlineData("", null, 6, 30, 54)]
    public void What_is_left_of_a_job_follows_from_how_long_it_has_run(string time, int? started, double p10, double p50, double p90)
    {
        string fields = "'state': 'processing'," + (started is { } minutes ? $"'startedAt': {At(minutes)}," : "");

        Quantiles<DateTime?> finish = Run(Line(step: time), [Lot("a", 1, fields)], seeds: 4_000).Lots[0].Finish;

        Assert.All(
            new[] { (finish.P10, p10), (finish.P50, p50), (finish.P90, p90) },
            pair => Assert.Equal(pair.Item2, Minutes(pair.Item1)!.Value - 30, 0.1 * pair.Item2));
    }

    [Fact]
    public void A_busy_tool_ends_its_setup_and_its_job_and_then_takes_its_outage()
    {
        Forecast forecast = Run(
            Line(),
            [Lot("runs", 1, $"'tool': 'T', 'startedAt': {At(-5)},"), Lot("waits", 1)],
            [$"{{ 'id': 'T', 'group': 'A', 'state': 'busy', 'setupUntil': {At(10)}, 'backAt': {At(300)} }}"]);

        Assert.Equal([100, 390], forecast.Lots.Select(Median));
    }

    [Fact]
    public void A_dispatcher_that_times_maintenance_lists_it_inside_its_window()
    {
        Fab fab = Line().Maintenance("A", 10, 60, every: 10_000).Text().Load();
        string json = $"{{ 'time': {At(0)}, 'maintenanceWindow': 0.1, 'lots': [], 'tools': [{{ 'id': 'T', 'group': 'A', 'state': 'idle', "
            + $"'maintenance': [{{ 'calendar': 'calendar', 'due': {At(1_500)} }}] }}] }}";
        LiveState state = LiveState.Parse(Encoding.UTF8.GetBytes(json.Replace('\'', '"')));
        Forecast Under(Dispatcher rule) =>
            Forecaster.Run(fab, state, rule, new() { Days = 3, Seeds = 3 }, cancellation: TestContext.Current.CancellationToken);

        MaintenanceForecast planned = Assert.Single(Under(Rules.Fifo.WithMaintenanceTiming()).Maintenance);

        Assert.Equal(("T", "calendar"), (planned.Tool, planned.Calendar));
        Assert.InRange(Minutes(planned.Start.P50)!.Value, 500, 2_499);
        Assert.Empty(Under(Rules.Fifo).Maintenance);
    }

    [Fact]
    public void A_tool_whose_state_is_not_given_is_down_as_often_as_usual()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("p", "A 0.1").Lot("first", "p").Breakdown("A", 10, length: 100, upFor: 300);

        Forecast forecast = Run(fab, [Lot("a", 1, $"'due': {At(0.2)},")], seeds: 2_000);

        Assert.Equal(0.25, forecast.Lots[0].LateProbability, 0.03);
        Assert.Contains(forecast.Assumptions, assumption => assumption.StartsWith("Tools without a state", StringComparison.Ordinal));
    }

    [Fact]
    public void A_lot_without_dates_takes_after_those_that_the_fab_has_at_its_step()
    {
        // One lot in four is due too soon to make it.
        WorkedFab fab = new WorkedFab().Tools("A", 20).Route("p", "A 60", "A 60")
            .Lot("easy", "p", due: 500, cells: "REPEAT=17").Lot("tight", "p", due: 100, cells: "REPEAT=51 PRIOR=20");

        Forecast forecast = Run(fab, [Lot("any", 2), Lot("hot", 2, "'priority': 20,")], seeds: 1_000);

        Assert.Equal(0.25, forecast.Lots[0].LateProbability, 0.06);
        Assert.Equal(1, forecast.Lots[1].LateProbability);
    }

    [Fact]
    public void New_starts_are_those_after_the_state_that_it_does_not_hold_already()
    {
        WorkedFab fab = Line(tools: 5).Lot("series", "p", cells: "REPEAT=300").Lot("early", "p", Noon + 5).Lot("planned", "p", Noon + 5);

        // The series starts lots 240, 540, 840 and 1,140 minutes after noon.
        Assert.Equal(4 + 2, Run(fab, [Lot("early", 2)]).Days[0].Outs.P50);
    }

    [Fact]
    public void A_state_may_be_older_than_the_first_order()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("p", "A 60").Lot("tomorrow", "p", Noon + 1_500);

        Assert.Equal([1, 1], Run(fab, [Lot("a", 1)]).Days.Select(day => day.Outs.P50));
    }

    [Fact]
    public void Without_a_state_it_starts_from_the_initial_lots_and_threads_change_nothing()
    {
        Forecast[] forecasts = [.. Enumerable.Range(1, 2).Select(threads => Forecaster.Run(
            Fab.Demo, settings: new() { Days = 3, Seeds = 6 }, threads: threads, cancellation: TestContext.Current.CancellationToken))];

        Assert.Equal(Fab.Demo.Definition.InitialLots.Select(lot => lot.Name), forecasts[0].Lots.Select(lot => lot.Id));
        Assert.Equal(forecasts[0].ToJson(), forecasts[1].ToJson());
        Assert.Equal(forecasts[0].ToJson(), ResultJson.Parse<Forecast>(forecasts[0].ToJson()).ToJson());
    }

    [Fact]
    public void Every_completion_of_a_random_fab_is_a_sound_snapshot() => Assert.All(Enumerable.Range(0, 60), seed =>
    {
        Fab fab = new RandomFab(seed).Fab;
        SimulationModel model = seed % 4 == 0 ? SimulationModel.Paper : SimulationModel.Testbed;
        Snapshot start = Snapshot.WarmUp(fab, model, 0, seed, TestContext.Current.CancellationToken);
        Simulator simulator = new TracedRun(start, Rules.Cr, seed, days: 1.25).Simulator;
        StateDocument whole = new StateWriter(simulator.Engine, inWholeSeconds: true).Write();
        StateDocument bare = whole with
        {
            Lots = [.. whole.Lots.Select(lot => new LiveLot { Id = lot.Id, Product = lot.Product, Step = lot.Step, State = lot.State })],
            Tools = null,
        };

        foreach (StateDocument state in new[] { whole, bare })
        {
            using MemoryStream saved = new();
            ForecastStart.Of(fab, model, state).Draw(simulator, Rules.Cr, seed).Save(saved);
            Assert.Equal(whole.Lots.Count, Snapshot.Load(new MemoryStream(saved.ToArray()), fab).Wip);
        }
    });

    [Fact]
    public void Forecasts_of_the_demo_fab_are_calibrated_and_beat_the_usual_estimate()
    {
        ForecastSettings settings = new() { Days = 25, Seeds = 19, StopAtHorizon = true };
        List<ScoredLot> lots = new ForecastCalibration(Fab.Demo, Rules.Own, 60, 20).Score(settings, stepsOnly: false);

        Assert.InRange(ForecastCalibration.Percent(lots, lot => lot.IsInRange), 74, 86);
        Assert.Equal(lots.Average(lot => lot.Forecast.LateProbability), lots.Average(lot => lot.Finish > lot.Due ? 1 : 0), 0.03);
        Assert.True(
            ForecastCalibration.ErrorDays(lots, lot => lot.Forecast.Finish.P50!.Value)
            < ForecastCalibration.ErrorDays(lots, lot => lot.Usual));
    }

    [Fact]
    public void Expediting_a_lot_shows_what_it_gains_and_what_the_others_pay()
    {
        Forecast forecast =
            Run(Line(), [Lot("a", 1), Lot("b", 1), Lot("c", 1)], whatIf: ["priority:c=30", "tools:A=+2", "down:A#1=0..0.5"]);

        Assert.Equal(
            ["1 1 -2", "0 -1 -2", "12 12 12"],
            forecast.WhatIfs.Select(
                whatIf => string.Join(' ', whatIf.Lots.Select(lot => Math.Round(24 * lot.FinishDifferenceDays!.Mean, 3)))));
        Assert.StartsWith(
            "c finishes on 2024-01-02 13:30 (80% range: 2024-01-02 13:30 to 2024-01-02 13:30) instead of 2024-01-02 15:30. Its chance of "
            + "being late stays at 0%. The other lots in the fab finish 1.0 hours later on average",
            forecast.WhatIfs[0].Summary);
    }

    [Fact]
    public void A_change_that_cannot_matter_changes_nothing()
    {
        Snapshot warm = Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed, 20, 1, TestContext.Current.CancellationToken);
        Simulator simulator = new TracedRun(warm, Rules.Own, 1, days: 1).Simulator;
        LiveState state = new(new StateWriter(simulator.Engine).Write());
        ForecastSettings settings = new() { Days = 12, Seeds = 4, WhatIf = ["tools:Delay_1=+1,starts=1"] };

        Forecast forecast = Forecaster.Run(Fab.Demo, state, settings: settings, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(forecast.Lots.Select(lot => lot.Finish), forecast.WhatIfs[0].Lots.Select(lot => lot.Finish));
        Assert.Equal(new(0, 0, 0), forecast.WhatIfs[0].Outs);
    }

    [Fact]
    public void A_forecast_that_would_not_fit_in_memory_is_refused() => Assert.Contains(
        "above the limit of 50,000,000",
        Assert.Throws<InputException>(() => new ForecastSteps(Fab.Demo, null, Rules.Own, new() { Days = 730, Seeds = 10_000 })).Message);
}
