using System.Globalization;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Problems;

namespace FabSched.Studies.Reports;

/// <summary>The parts of a forecast that fit on a screen.</summary>
internal sealed class ForecastTables(Forecast forecast)
{
    public const string LongTime = "yyyy-MM-dd HH:mm";
    public const string Unchanged = "unchanged";

    private const int Week = 7;
    private const int RowsShown = 10;

    private readonly Zone zone = forecast.Settings.Clocks;

    /// <summary>The heading of the last cell of <see cref="Outlook"/>, for a fab that scraps lots.</summary>
    public string[] ScrapColumn { get; } = forecast.Lots.Any(lot => lot.ScrapProbability is not null) ? ["Scrap"] : [];

    private string[] ScenarioColumn { get; } = forecast.WhatIfs.Count > 0 ? ["What if"] : [];

    public string Protocol() => $"{forecast.Fab} from {zone.Show(forecast.Time)} {zone} under "
        + $"{Phrase.Dispatcher(forecast.Dispatcher)}: {Phrase.Count(forecast.Settings.Seeds, "future")} of "
        + $"{Phrase.Count(forecast.Settings.Days, "day")}. "
        + (forecast.FollowedFutures is > 0 and var followed && followed < forecast.Settings.Seeds
            ? $"{followed:N0} of them went on until their lots had finished. "
            : "")
        + "A figure is the median, with its 80% range in brackets.";

    /// <summary>Each day of the first week, and then each week's last.</summary>
    public TextTable Days()
    {
        TextTable table = new("Outs and WIP, in lots", "Day", "Ends", "Out that day", "Out so far", "In the fab") { LabelColumns = 2 };
        foreach (DayForecast day in forecast.Days.Where(day => day.Day <= Week || day.Day % Week == 0 || day.Day == forecast.Days.Count))
        {
            table.Add($"{day.Day}", Time(day.End), Range(day.Outs), Range(day.CumulativeOuts), Range(day.Wip));
        }
        return table;
    }

    /// <summary>The first seven days, or the whole horizon if that is shorter.</summary>
    public TextTable NextWeek()
    {
        WeekForecast[] first = [.. forecast.Weeks.Where(week => week.Week == 1 && IsActive(week))];
        TextTable table = new(
            $"Outs by product, until {Time(forecast.Days.Take(Week).Last().End)}",
            "Product", "Lots out", "Wafers out", "Wafers due", "Wafers short");
        Array.ForEach(first, week => table.Add([week.Product, .. Cells(week)]));
        return table;
    }

    public TextTable Weeks()
    {
        TextTable table = new(
            "Outs by product and week", [.. ScenarioColumn, "Week ends", "Product", "Lots out", "Wafers out", "Wafers due", "Wafers short"])
        {
            LabelColumns = ScenarioColumn.Length + 2,
        };
        foreach ((string[] scenario, WeekForecast week) in
            InScenarios(forecast.Weeks, whatIf => whatIf.Weeks).Where(row => IsActive(row.Item)).OrderBy(row => row.Item.Week))
        {
            table.Add([.. scenario, Time(week.End, LongTime), week.Product, .. Cells(week)]);
        }
        return table;
    }

    public TextTable NewStarts()
    {
        TextTable table = new(
            $"Lots that start by {Time(forecast.Days[^1].End)}",
            ["Product", .. ScenarioColumn, "Lots", "Cycle time, days", "Late", "Wafers late"])
        {
            LabelColumns = ScenarioColumn.Length + 1,
        };
        foreach ((string[] scenario, StartsForecast starts) in
            InScenarios(forecast.NewStarts, whatIf => whatIf.NewStarts).GroupBy(row => row.Item.Product).SelectMany(rows => rows))
        {
            string cycleTime = starts.CycleTimeDays is { } days ? $"{days.P50:N1} ({days.P10:N1}–{days.P90:N1})" : "";
            table.Add(
                [starts.Product, .. scenario, $"{starts.Lots:N0}", cycleTime, Percent(starts.LateProbability), Range(starts.ShortWafers)]);
        }
        return table;
    }

    public TextTable Quotes()
    {
        TextTable table =
            new("When each new order is out", "What if", "Product", "Starts", "Out by", "80% range, from", "to", "Wafers", "Wafers out")
            {
                LabelColumns = 6,
            };
        foreach (WhatIfForecast whatIf in forecast.WhatIfs)
        {
            foreach (OrderForecast order in whatIf.Orders)
            {
                table.Add(
                    whatIf.Name, order.Product, Time(order.Start, LongTime), Time(order.Finish.P50, LongTime),
                    Time(order.Finish.P10, LongTime), Time(order.Finish.P90, LongTime), $"{order.Wafers:N0}", Range(order.WafersOut));
            }
        }
        return table;
    }

    public TextTable Queues()
    {
        TextTable table = new("The longest queues of the first week", "Tool group", "Tools", "Worst day ends", "Lots waiting");
        var peaks = forecast.ToolGroups.Select(group => (Group: group, Peak: group.Queue.Take(Week).Index().MaxBy(day => day.Item.P50)));
        foreach (var (group, peak) in peaks.OrderByDescending(entry => entry.Peak.Item.P50).Take(RowsShown / 2))
        {
            table.Add(group.Name, $"{group.Tools}", Time(forecast.Days[peak.Index].End), Range(peak.Item));
        }
        return table;
    }

    public TextTable LotsAtRisk()
    {
        TextTable table = new(
            "The lots most at risk that may still make it",
            ["Lot", "Step", "Due", "Finish", "80% range, from", "to", "Late", "Overrun", .. ScrapColumn]);
        IEnumerable<LotForecast> atRisk = forecast.Lots.Where(lot => Risk(lot) > 0).OrderByDescending(Risk).ThenBy(lot => lot.Due);
        foreach (LotForecast lot in atRisk.Take(RowsShown))
        {
            table.Add([lot.Id, lot.Step, .. Outlook(lot, "MM-dd HH:mm")]);
        }
        return table;

        static double Risk(LotForecast lot) => Math.Max(Open(lot.LateProbability), Open(lot.OverrunProbability));

        static double Open(double? chance) => chance < 1 ? chance.Value : 0;
    }

    /// <summary>A lot's due date, its median finish and 80% range, and its chances of being late and of overrunning its window.</summary>
    public string[] Outlook(LotForecast lot, string timeFormat)
    {
        string Finish(DateTime? time) =>
            time is null && (lot.NeverFinishes is not null || lot.ScrapProbability == 1) ? "never" : Time(time, timeFormat);
        return
        [
            Time(lot.Due, timeFormat) + (lot.DueIsDrawn ? "*" : ""), Finish(lot.Finish.P50), Finish(lot.Finish.P10), Finish(lot.Finish.P90),
            (lot.LateIsProjected ? "~" : "") + Percent(lot.LateProbability), Percent(lot.OverrunProbability),
            .. ScrapColumn.Select(_ => Percent(lot.ScrapProbability)),
        ];
    }

    /// <summary>What the marks of <see cref="Outlook"/> mean, for those that occur.</summary>
    public IEnumerable<string> Marks() =>
    [
        .. forecast.Lots.Any(lot => lot.DueIsDrawn)
            ? ["* marks a due date that was drawn from the fab's orders, since the state gives none. The chance of being late rests on it."]
            : (string[])[],
        .. forecast.Lots.Any(lot => lot.LateIsProjected) ? ["~ marks a rough chance: most futures stopped too soon."] : (string[])[],
        .. ScrapColumn.Select(_ => "A lot that is scrapped counts as late. Its finishes are those of the futures in which it survives."),
    ];

    public TextTable Maintenance()
    {
        TextTable table = new("The next maintenance to start", "Tool", "Calendar", "Start", "80% range, from", "to") { LabelColumns = 2 };
        foreach (MaintenanceForecast planned in forecast.Maintenance.Take(RowsShown))
        {
            table.Add(planned.Tool, planned.Calendar, Time(planned.Start.P50), Time(planned.Start.P10), Time(planned.Start.P90));
        }
        return table;
    }

    public static string Range(Quantiles<double> figure) => $"{figure.P50:N0} ({figure.P10:N0}–{figure.P90:N0})";

    private static bool IsActive(WeekForecast week) =>
        week.Outs.P90 + week.DueWafers.GetValueOrDefault() + (week.ShortWafers?.P90 ?? 0) > 0;

    private static string[] Cells(WeekForecast week) =>
        [Range(week.Outs), Range(week.WaferOuts), $"{week.DueWafers:N0}", week.ShortWafers is { } wafers ? Range(wafers) : ""];

    /// <summary>The unchanged fab's rows and then each what-if's, with their cell for <see cref="ScenarioColumn"/>.</summary>
    private IEnumerable<(string[] Scenario, T Item)> InScenarios<T>(IEnumerable<T> own, Func<WhatIfForecast, IEnumerable<T>> ofWhatIf) =>
        own.Select(item => (ScenarioColumn.Select(_ => Unchanged).ToArray(), item))
            .Concat(forecast.WhatIfs.SelectMany(ofWhatIf, (whatIf, item) => (new[] { whatIf.Name }, item)));

    private string Time(DateTime? time, string format = "MM-dd HH:mm") =>
        time is null ? "later" : zone.ToLocal(time.Value).ToString(format, CultureInfo.InvariantCulture);

    private static string Percent(double? chance) => chance is null ? "" : $"{100 * chance:F0}%";
}
