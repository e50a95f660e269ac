using System.Globalization;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Forecasts;

namespace FabSched.Studies.Reports;

/// <summary>The parts of a forecast that fit on a screen.</summary>
internal sealed class ForecastTables(Forecast forecast)
{
    private const int Week = 7;
    private const int RowsShown = 10;

    private readonly Zone zone = forecast.Settings.Clocks;

    /// <summary>The heading of the last cell of <see cref="Outlook"/>, for a fab that scraps lots.</summary>
    public string[] ScrapColumn { get; } = forecast.Lots.Any(lot => lot.ScrapProbability is not null) ? ["Scrap"] : [];

    public string Protocol() => $"{forecast.Fab} from {zone.Show(forecast.Time)} {zone} under {forecast.Dispatcher}: "
        + $"{forecast.Settings.Seeds:N0} futures of {forecast.Settings.Days} days. Ranges hold 80% of the futures.";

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

    public TextTable Queues()
    {
        TextTable table = new("The longest queues of the first week", "Tool group", "Tools", "Worst day", "Lots waiting");
        var peaks = forecast.ToolGroups.Select(group => (Group: group, Peak: group.Queue.Take(Week).Index().MaxBy(day => day.Item.P50)));
        foreach (var (group, peak) in peaks.OrderByDescending(entry => entry.Peak.Item.P50).Take(RowsShown / 2))
        {
            table.Add(group.Name, $"{group.Tools}", $"{peak.Index + 1}", Range(peak.Item));
        }
        return table;
    }

    public TextTable LotsAtRisk()
    {
        TextTable table = new(
            "The lots most at risk that may still make it",
            ["Lot", "Step", "Due", "Finish, 10%", "50%", "90%", "Late", "Overrun", .. ScrapColumn]);
        IEnumerable<LotForecast> atRisk = forecast.Lots.Where(lot => Risk(lot) > 0).OrderByDescending(Risk).ThenBy(lot => lot.Due);
        foreach (LotForecast lot in atRisk.Take(RowsShown))
        {
            table.Add([lot.Id, lot.Step, .. Outlook(lot, "MM-dd HH:mm")]);
        }
        return table;

        static double Risk(LotForecast lot) => Math.Max(Open(lot.LateProbability), Open(lot.OverrunProbability));

        static double Open(double? chance) => chance < 1 ? chance.Value : 0;
    }

    /// <summary>A lot's due date, its three finishes, and its chances of being late and of overrunning its window.</summary>
    public string[] Outlook(LotForecast lot, string timeFormat)
    {
        string Finish(DateTime? time) =>
            time is null && (lot.NeverFinishes is not null || lot.ScrapProbability == 1) ? "never" : Time(time, timeFormat);
        return
        [
            Time(lot.Due, timeFormat) + (lot.DueIsDrawn ? "*" : ""), Finish(lot.Finish.P10), Finish(lot.Finish.P50), Finish(lot.Finish.P90),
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
        .. forecast.Lots.Any(lot => lot.LateIsProjected) ? ["~ marks a chance that is a guess from the lot's pace so far."] : (string[])[],
        .. ScrapColumn.Select(_ => "A lot that is scrapped counts as late. Its finishes are those of the futures in which it survives."),
    ];

    public TextTable Maintenance()
    {
        TextTable table = new("The next maintenance to start", "Tool", "Calendar", "Start, 10%", "50%", "90%") { LabelColumns = 2 };
        foreach (MaintenanceForecast planned in forecast.Maintenance.Take(RowsShown))
        {
            table.Add(planned.Tool, planned.Calendar, Time(planned.Start.P10), Time(planned.Start.P50), Time(planned.Start.P90));
        }
        return table;
    }

    public static string Range(Quantiles<double> figure) => $"{figure.P50:N0} ({figure.P10:N0}–{figure.P90:N0})";

    private string Time(DateTime? time, string format = "MM-dd HH:mm") =>
        time is null ? "later" : zone.ToLocal(time.Value).ToString(format, CultureInfo.InvariantCulture);

    private static string Percent(double? chance) => chance is null ? "" : $"{100 * chance:F0}%";
}
