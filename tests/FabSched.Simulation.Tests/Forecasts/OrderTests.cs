using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Forecasts;
using static FabSched.Simulation.Tests.Forecasts.WorkedForecast;

namespace FabSched.Simulation.Tests.Forecasts;

/// <summary>Quotes and starts plans. In the line, a lot takes 60 minutes on the one tool of A, and then 30 on B.</summary>
public class OrderTests
{
    private const int Day = WorkedFab.Day;
    private const string Header = "LOT,PART,PRIOR,PIECES,START,DUE,REPEAT,RUNITS\n";

    private static WorkedFab Series => Line().Lot("series", "p", due: 200, cells: "REPEAT=300 RDIST=exponential");

    [Theory]
    [InlineData("order:p=60", 0, 3, 60 + 3 * 60 + 30)]
    [InlineData("order:p=60@2024-01-02", 0, 3, 60 + 3 * 60 + 30)]
    [InlineData("order:P=25@2024-01-12", 9.5 * Day, 1, 9.5 * Day + 90)]
    [InlineData("order:*=10@2024-01-02T21:00+08:00", 60, 1, 150)]
    public void A_quote_is_the_finish_of_its_last_lot_even_past_the_horizon(string change, double start, int lots, double finish)
    {
        OrderForecast order = Assert.Single(Run(Line(), [Lot("a", 1, $"'due': {At(500)},")], whatIf: [change]).WhatIfs[0].Orders);

        Assert.Equal(("p", lots, start, finish), (order.Product, order.Lots, Minutes(order.Start), Minutes(order.Finish.P90)));
        Assert.Equal(order.Wafers, order.WafersOut.P10);
    }

    [Fact]
    public void A_quote_says_what_it_costs_the_lots_that_are_there()
    {
        string held = Lot("a", 1, $"'holdUntil': {At(10)}, 'due': {At(150)},");

        WhatIfForecast whatIf = Run(Line(), [held], whatIf: ["order:p=50"]).WhatIfs[0];

        Assert.Equal(110, whatIf.DelayDays!.Mean * Day, 0.01);
        Assert.Equal((1, 2), (whatIf.LateLots.Mean, whatIf.Outs.Mean));
        Assert.StartsWith("The order of 50 wafers of p is out by 2024-01-02 14:30 (80% range:", whatIf.Headline);
    }

    [Fact]
    public void An_order_that_cannot_finish_has_no_date()
    {
        WorkedFab fab = new WorkedFab().Tools("F").Route("p", "F 10 PTPER=per_batch BATCHMN=50 BATCHMX=50").Lot("first", "p");

        Forecast forecast = Run(fab, [], whatIf: ["order:p=75"]);

        Assert.Equal((null, 50), (forecast.WhatIfs[0].Orders[0].Finish.P10, forecast.WhatIfs[0].Orders[0].WafersOut.P50));
        Assert.Contains(forecast.Warnings, warning => warning.Contains("the order has no finish", StringComparison.Ordinal));
    }

    [Fact]
    public void A_plan_replaces_the_orders_and_is_held_against_its_due_dates()
    {
        string plan = Header + Row("old", -60, 0) + Row("a", 10, 105) + Row("b", 20, 120) + Row("c", 2 * Day - 30, 2 * Day, priority: 20);

        Forecast forecast = Run(Series, [], whatIf: ["orders=plan"], plan: plan);

        // The cycle times are 90, 140 and 90 minutes. Only a is on time, and c is still in the fab at the horizon.
        (StartsForecast starts, WeekForecast week) = (forecast.WhatIfs[0].NewStarts.Single(), forecast.WhatIfs[0].Weeks.Single());
        Assert.Equal((3, 0.07, 0.6667, 50), (starts.Lots, starts.CycleTimeDays!.P50, starts.LateProbability, starts.ShortWafers.P50));
        Assert.Equal((50, 75, 25), (week.WaferOuts.P50, week.DueWafers, week.ShortWafers!.P50));
        Assert.Contains(forecast.Warnings, warning => warning.Contains("1 row is left out", StringComparison.Ordinal));
        Assert.StartsWith("sha256:", forecast.Settings.Plans!["plan"]);
    }

    [Fact]
    public void A_series_of_a_plan_keeps_its_beat()
    {
        string plan = Header + Row("new", -100, 100).Replace(",,", ",1000,min");

        Assert.Equal([1, 1], Run(Series, [], whatIf: ["orders=plan"], plan: plan).WhatIfs[0].Days.Select(day => day.Outs.P50));
    }

    [Fact]
    public void The_fab_s_own_plan_changes_nothing_and_another_runs_in_an_evaluation_too()
    {
        string own = Series.Text()["order.txt"], slower = Header + Row("series", -Noon, 200 - Noon).Replace(",,", ",720,min");

        Forecast forecast = Run(Series, [Lot("a", 1)], whatIf: ["orders=plan"], plan: own);

        Assert.Equal(forecast.NewStarts, forecast.WhatIfs[0].NewStarts);
        Assert.Equal(new(0, 0, 0), forecast.WhatIfs[0].CycleTimeDays);
        Assert.Equal(new(0, 0, 0), Evaluate("orders=plan", own).CompletedLots.Difference);
        Assert.Equal(2 * 4, Evaluate("orders=plan", slower).CompletedLots.Mean);
    }

    [Fact]
    public void An_order_leaves_the_luck_of_the_days_before_it_alone()
    {
        ForecastSettings settings = new() { Days = 3, Seeds = 2, WhatIf = ["order:mcu=100@2025-03-07"] };

        Forecast forecast = Forecaster.Run(Fab.Foundry, null, Rules.Fifo, settings, 1, null, TestContext.Current.CancellationToken);

        Assert.Equal(forecast.Days.Select(day => (day.Outs, day.Wip)), forecast.WhatIfs[0].Days.Select(day => (day.Outs, day.Wip)));
        Assert.InRange((forecast.WhatIfs[0].Orders[0].Finish.P50!.Value - new DateTime(2025, 3, 7)).TotalDays, 2, 15);
    }

    [Theory]
    [InlineData("order:q=25", null, "there is no product 'q'")]
    [InlineData("order:p=0", null, "from 1 to 10000")]
    [InlineData("order:p=25@2024-01-01", null, "before the state's time")]
    [InlineData("order:p=25@2030-01-01", null, "within 365 days")]
    [InlineData("order:p=25@Monday", null, "write the start as")]
    [InlineData("orders=plan", null, "no such plan was sent")]
    [InlineData("starts=1.1", "x", "no what-if says orders=plan")]
    [InlineData("orders=plan", "", "it lists no orders")]
    [InlineData("orders=plan", "LOT,PART,PIECES,START,DUE\na,q,25,2024-02-01,2024-02-02", "plan, line 2, column PART: there is no product")]
    [InlineData("orders=plan", "LOT,PART,PIECES,START,DUE,CURSTEP\na,p,25,2024-02-01,2024-02-02,1", "only new lots")]
    [InlineData("orders=plan,orders=plan", "LOT,PART,PIECES,START\na,p,25,2024-02-01", "two starts plans")]
    public void What_cannot_be_meant_is_refused(string change, string? plan, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Run(Line(), [], whatIf: [change], plan: plan)).Message);

    [Fact]
    public void An_evaluation_gives_no_quote() =>
        Assert.Contains("only a forecast", Assert.Throws<InputException>(() => Evaluate("order:p=25", null)).Message);

    private static string Row(string lot, double start, double due, int priority = 10) =>
        $"{lot},p,{priority},25,{WorkedFab.Date(Noon + start)},{WorkedFab.Date(Noon + due)},,\n";

    private static DispatcherResult Evaluate(string change, string? plan)
    {
        WorkedFab fab = Line().Lot("series", "p", due: 200, cells: plan?.Contains("exponential") == true
            ? "REPEAT=300 RDIST=exponential"
            : "REPEAT=300");
        EvaluationSettings settings = new() { Warmup = 1.2, Days = 4, Seeds = 2, WhatIf = [change], Plans = Plans(plan) };
        return Comparison.Run(fab.Text().Load(), [Rules.Fifo], settings, 1, null, TestContext.Current.CancellationToken)
            .WhatIfs[0].Results[0];
    }
}
