using FabSched.Simulation.Forecasts;

namespace FabSched.Studies.Reports;

/// <summary>All of a forecast as CSV. The rows of the unchanged fab have a blank <c>whatIf</c>.</summary>
internal static class ForecastCsv
{
    public static IEnumerable<(string Name, byte[] Content)> Files(Forecast forecast)
    {
        Scenario[] all =
        [
            new("", forecast.Lots, forecast.Days, forecast.ToolGroups, forecast.Weeks, forecast.NewStarts),
            .. forecast.WhatIfs.Select(own => new Scenario(own.Name, own.Lots, own.Days, own.ToolGroups, own.Weeks, own.NewStarts)),
        ];
        yield return ("forecast-lots.csv", Lots(all));
        yield return ("forecast-days.csv", Days(all));
        yield return ("forecast-products.csv", Products(all));
        yield return ("forecast-weeks.csv", Weeks(all));
        yield return ("forecast-starts.csv", Starts(all));
        yield return ("forecast-orders.csv", Orders(forecast));
        yield return ("forecast-queues.csv", Queues(all));
        yield return ("forecast-maintenance.csv", CsvSheet.ToBytes(
            ["tool", "group", "calendar", .. Columns("start")],
            forecast.Maintenance.Select(planned => (object?[])[planned.Tool, planned.Group, planned.Calendar, .. Cells(planned.Start)])));
    }

    private static byte[] Lots(Scenario[] all) => CsvSheet.ToBytes(
        [
            "lot", "product", "step", "priority", "due", .. Columns("finish"), "lateProbability", "lateIsProjected", "overrunProbability",
            "finishDifferenceDays", "whatIf", "dueIsDrawn", "neverFinishes", "scrapProbability",
        ],
        from scenario in all
        from lot in scenario.Lots
        select (object?[])
        [
            lot.Id, lot.Product, lot.Step, lot.Priority, lot.Due, .. Cells(lot.Finish), lot.LateProbability, lot.LateIsProjected,
            lot.OverrunProbability, lot.FinishDifferenceDays?.Mean, scenario.Name, lot.DueIsDrawn, lot.NeverFinishes,
            lot.ScrapProbability,
        ]);

    private static byte[] Days(Scenario[] all) => CsvSheet.ToBytes(
        ["day", "end", .. Columns("outs"), .. Columns("waferOuts"), .. Columns("cumulativeOuts"), .. Columns("wip"), "whatIf"],
        from scenario in all
        from day in scenario.Days
        select (object?[])
        [
            day.Day, day.End, .. Cells(day.Outs), .. Cells(day.WaferOuts), .. Cells(day.CumulativeOuts), .. Cells(day.Wip), scenario.Name,
        ]);

    private static byte[] Products(Scenario[] all) => CsvSheet.ToBytes(
        ["day", "product", .. Columns("outs"), .. Columns("waferOuts"), "whatIf"],
        from scenario in all
        from day in scenario.Days
        from product in day.Products
        select (object?[])[day.Day, product.Product, .. Cells(product.Outs), .. Cells(product.WaferOuts), scenario.Name]);

    private static byte[] Weeks(Scenario[] all) => CsvSheet.ToBytes(
        ["week", "end", "product", .. Columns("outs"), .. Columns("waferOuts"), "dueWafers", .. Columns("shortWafers"), "whatIf"],
        from scenario in all
        from week in scenario.Weeks
        select (object?[])
        [
            week.Week, week.End, week.Product, .. Cells(week.Outs), .. Cells(week.WaferOuts), week.DueWafers, .. Cells(week.ShortWafers),
            scenario.Name,
        ]);

    private static byte[] Starts(Scenario[] all) => CsvSheet.ToBytes(
        ["product", "lots", "wafers", .. Columns("cycleTimeDays"), "lateProbability", .. Columns("shortWafers"), "whatIf"],
        from scenario in all
        from own in scenario.NewStarts
        select (object?[])
        [
            own.Product, own.Lots, own.Wafers, .. Cells(own.CycleTimeDays), own.LateProbability, .. Cells(own.ShortWafers), scenario.Name,
        ]);

    private static byte[] Orders(Forecast forecast) => CsvSheet.ToBytes(
        ["product", "wafers", "lots", "start", .. Columns("finish"), .. Columns("wafersOut"), "whatIf"],
        from whatIf in forecast.WhatIfs
        from own in whatIf.Orders
        select (object?[])[own.Product, own.Wafers, own.Lots, own.Start, .. Cells(own.Finish), .. Cells(own.WafersOut), whatIf.Name]);

    private static byte[] Queues(Scenario[] all) => CsvSheet.ToBytes(
        ["toolGroup", "tools", "day", .. Columns("queue"), "whatIf"],
        from scenario in all
        from tools in scenario.ToolGroups
        from day in tools.Queue.Index()
        select (object?[])[tools.Name, tools.Tools, day.Index + 1, .. Cells(day.Item), scenario.Name]);

    private static string[] Columns(string figure) => [figure + "P10", figure + "P50", figure + "P90"];

    private static object?[] Cells<T>(Quantiles<T>? figure) => figure is null ? new object?[3] : [figure.P10, figure.P50, figure.P90];

    private sealed record Scenario(
        string Name,
        IReadOnlyList<LotForecast> Lots,
        IReadOnlyList<DayForecast> Days,
        IReadOnlyList<ToolGroupForecast> ToolGroups,
        IReadOnlyList<WeekForecast> Weeks,
        IReadOnlyList<StartsForecast> NewStarts);
}
