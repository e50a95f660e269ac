using System.Text;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using static FabSched.Simulation.Tests.WorkedFab;

namespace FabSched.Simulation.Tests.WhatIfs;

/// <summary>Each of two products starts a lot every 4 hours for 10 days, which takes an hour on A. No route uses Spare.</summary>
public class WarningTests
{
    private static readonly Fab Line = new WorkedFab().Tools("A").Tools("Spare").Tools("Roomy", 9)
        .Route("P", "A 60", "Roomy 1").Route("Q", "A 60").Route("Unsold", "A 60").Maintenance("A", first: 900 * Day, length: 60)
        .Lot("p", "P", cells: "REPEAT=240 RPT#=60").Lot("q", "Q", at: 120, cells: "REPEAT=240 RPT#=60").Text().Load();

    [Theory]
    [InlineData("starts=1.1", null)]
    [InlineData("down:A#1=3.9..5", null)]
    [InlineData("starts=1.9,time:A=0.5", null)]
    [InlineData("starts=3,time:A=0.5", "The fab's last lot is released on 2024-01-04 23:20")]
    [InlineData("starts:Q=3,time:A=0.5", "The orders for Q run out")]
    [InlineData("down:A#1=4..5", "down:A#1=4..5 changes nothing in the 4 days that are counted: the outage begins later.")]
    [InlineData("time:A=1.1,tools:Spare=+1", "tools:Spare=+1 changes nothing: no route uses Spare.")]
    [InlineData("tools:A=1", "A has as many tools as before")]
    [InlineData("time:A=1", "the factor is 1")]
    [InlineData("starts:Unsold=2", "there are no such starts")]
    [InlineData("tools:Roomy=+1", "No figure changed on any seed.")]
    [InlineData("pm:A#1=+1", "No figure changed on any seed.")]
    [InlineData("maintenance-window=0.2", "does not time maintenance")]
    public void A_what_if_has_the_same_warning_in_an_evaluation_and_in_a_forecast(string change, string? warning)
    {
        IReadOnlyList<string> evaluated = Evaluate(Line, change).WhatIfs[0].Warnings;
        string[] forecast =
            [.. Forecast(Line, "", change).Warnings.Where(each => each.StartsWith($"With {change}: ", StringComparison.Ordinal))];

        Assert.Equal(warning is not null, evaluated.Any(each => !each.Contains("settled", StringComparison.Ordinal)));
        Assert.Equal(warning is null ? 0 : 1, forecast.Length);
        Assert.All(forecast.Concat(evaluated.Take(forecast.Length)), each => Assert.Contains(warning!, each));
    }

    [Fact]
    public void A_forecast_says_that_a_change_puts_lots_beyond_its_horizon() =>
        Assert.StartsWith("1 lot may no longer finish within the horizon.", Forecast(Line, "", "down:A#1=0..9").WhatIfs[0].Summary);

    [Fact]
    public void A_priority_that_the_lot_has_already_changes_nothing() => Assert.Contains(
        "With priority:x=10: priority:x=10 changes nothing: the lot has that priority already.",
        Forecast(Line, "'priority': 10,", "priority:x=10").Warnings);

    [Fact]
    public void A_forecast_warns_of_the_overload_that_lies_ahead_of_its_state()
    {
        const string Warning = "The fab is overloaded at A: the starts ahead need 120.0% of its time, so its queue will keep growing.";

        Assert.Contains(Warning, Forecast(Loaded(from: 0), "").Warnings);
        Assert.Contains($"With time:A=2: {Warning.Replace("120", "240")}", Forecast(Loaded(from: 0), "", "time:A=2").Warnings);
        Assert.DoesNotContain(Forecast(Loaded(from: 40 * Day), "").Warnings, each => each.Contains("overloaded", StringComparison.Ordinal));

        static Fab Loaded(double from) => new WorkedFab().Tools("A").Route("P", "A 60")
            .Lot("rare", "P", at: 100 * Day, cells: "REPEAT=90000").Lot("p", "P", from, cells: "REPEAT=50").Text().Load();
    }

    [Theory]
    [InlineData("down:A#1=0..2,down:A#1=1..3", "", 73)]
    [InlineData("down:A#1=1..2,down:A#1=0..3", "", 73)]
    [InlineData("down:A#1=0..2,down:A#1=2..3", "", 73)]
    [InlineData("down:A#1=0..1,down:A#1=2..3", "", 25)]
    [InlineData("down:A#1=1..3", "'state': 'down', 'backAt': '2024-01-04T00:00Z',", 73)]
    public void Outages_that_overlap_are_one(string change, string tool, double hours)
    {
        Fab fab = new WorkedFab().Tools("A").Route("P", "A 60").Lot("p", "P").Text().Load();

        Forecast forecast = Forecast(fab, "", change, tool);

        Assert.Equal(hours, (forecast.WhatIfs[0].Lots[0].Finish.P50 - forecast.Time)!.Value.TotalHours, 0.01);
    }

    [Fact]
    public void Under_the_papers_model_an_outage_does_not_delay_a_lot_on_hold()
    {
        Fab fab = new WorkedFab().Tools("A").Route("P", "A 60").Lot("p", "P").Text().Load();

        Forecast forecast = Forecast(fab, "'state': 'hold', 'holdUntil': '2024-01-04T00:00Z',", "down:A#1=0.5..1.5", model: "paper");

        Assert.Equal(49, (forecast.WhatIfs[0].Lots[0].Finish.P50 - forecast.Time)!.Value.TotalHours, 0.01);
    }

    private static Evaluation Evaluate(Fab fab, string change) => Comparison.Run(
        fab, [Rules.Fifo], new() { Warmup = 1, Days = 4, Seeds = 2, WhatIf = [change] }, 1, null, TestContext.Current.CancellationToken);

    /// <summary>Four days from the fab's second, with one lot at its first step.</summary>
    private static Forecast Forecast(Fab fab, string lot, string? change = null, string tool = "", string model = "testbed")
    {
        string json = $"{{ 'time': '2024-01-02T00:00Z', 'lots': [{{ {lot} 'id': 'x', 'product': 'P', 'step': 1 }}], " +
            $"'tools': [{{ {tool} 'id': 'A#1', 'group': 'A' }}] }}";
        ForecastSettings settings = new() { Days = 4, Seeds = 2, Model = model, WhatIf = change is null ? null : [change] };
        return Forecaster.Run(fab, LiveState.Parse(Encoding.UTF8.GetBytes(json.Replace('\'', '"'))), Rules.Fifo, settings, threads: 1);
    }
}
