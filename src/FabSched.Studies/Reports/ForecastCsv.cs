using FabSched.Simulation.Forecasts;

namespace FabSched.Studies.Reports;

/// <summary>All of a forecast as CSV. The rows of the unchanged fab have a blank <c>whatIf</c>.</summary>
internal static class ForecastCsv
{
    public static IEnumerable<(string Name, byte[] Content)> Files(Forecast forecast)
    {
        Scenario[] all =
        [
            new("", forecast.Lots, forecast.Days, forecast.ToolGroups),
            .. forecast.WhatIfs.Select(whatIf => new Scenario(whatIf.Name, whatIf.Lots, whatIf.Days, whatIf.ToolGroups)),
        ];
        yield return ("forecast-lots.csv", Lots(all));
        yield return ("forecast-days.csv", Days(all));
        yield return ("forecast-products.csv", Products(all));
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

    private static byte[] Queues(Scenario[] all) => CsvSheet.ToBytes(
        ["toolGroup", "tools", "day", .. Columns("queue"), "whatIf"],
        from scenario in all
        from tools in scenario.ToolGroups
        from day in tools.Queue.Index()
        select (object?[])[tools.Name, tools.Tools, day.Index + 1, .. Cells(day.Item), scenario.Name]);

    private static string[] Columns(string figure) => [figure + "P10", figure + "P50", figure + "P90"];

    private static object?[] Cells<T>(Quantiles<T> figure) => [figure.P10, figure.P50, figure.P90];

    private sealed record Scenario(
        string Name, IReadOnlyList<LotForecast> Lots, IReadOnlyList<DayForecast> Days, IReadOnlyList<ToolGroupForecast> ToolGroups);
}
