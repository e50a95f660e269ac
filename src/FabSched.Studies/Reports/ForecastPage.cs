using FabSched.Simulation.Clocks;
using FabSched.Simulation.Forecasts;
using FabSched.Studies.Drawing;

namespace FabSched.Studies.Reports;

/// <summary>The HTML report of a forecast: what comes out, where lots will queue, and which lots are at risk.</summary>
internal sealed class ForecastPage
{
    private const int GroupsShown = 15;

    /// <summary>Keeps the page quick to open. The CSV has every lot.</summary>
    private const int MostLots = 5_000;

    private const string DayAxis = "Day";

    private readonly Forecast forecast;
    private readonly ForecastTables tables;
    private readonly HtmlPage page;
    private readonly Zone zone;

    private ForecastPage(Forecast forecast)
    {
        (this.forecast, zone) = (forecast, forecast.Settings.Clocks);
        tables = new(forecast);
        page = new($"FabSched forecast: {forecast.Fab}");
    }

    public static string Write(Forecast forecast, IEnumerable<Term>? tested = null)
    {
        ForecastPage writer = new(forecast);
        writer.AddAnswer();
        writer.page.Define(tested ?? []);
        writer.AddWhatIfs();
        writer.AddOutsAndWip();
        writer.AddQueues();
        writer.AddLots();
        writer.AddMaintenance();
        writer.AddAssumptions();
        return writer.page.ToString();
    }

    private static Tile TileOf(string label, Quantiles<double> figure) =>
        new(label, $"{figure.P50:N0}", $"range {figure.P10:N0} to {figure.P90:N0}");

    private string Time(DateTime? time) => time is null ? "later" : zone.Show(time.Value);

    private void AddAnswer()
    {
        DayForecast last = forecast.Days[^1];
        page.Add("h1", forecast.Summary);
        page.AddNote(tables.Protocol());
        page.AddWarnings(forecast.Warnings);
        page.AddWarnings(
            forecast.Skipped.Count > 0 ? [$"{forecast.Skipped.Count:N0} lots or tools were left out; see the last section."] : []);
        page.AddTiles(
        [
            TileOf($"Lots out in {forecast.Settings.Days} days", last.CumulativeOuts),
            TileOf("Lots in the fab by then", last.Wip),
            new("Lots expected late", $"{forecast.Lots.Sum(lot => lot.LateProbability):N0}", $"of {forecast.Lots.Count:N0} in the fab now"),
        ]);
        AddFans("Lots that come out each day", "Lots", day => day.Outs);
        page.Define([Glossary.Future, Glossary.Range, .. Glossary.OfDispatcher(forecast.Dispatcher)]);
    }

    private void AddWhatIfs()
    {
        if (forecast.WhatIfs.Count == 0)
        {
            return;
        }

        page.AddSection("What if", "Each set of changes meets the same futures as the unchanged fab. Charts show its median as a line.");
        page.Define(Glossary.Interval);
        TextTable table =
            new("Differences from the unchanged fab", "Changes", "What they do", "Lots out", "Late lots") { LabelColumns = 2 };
        foreach (WhatIfForecast whatIf in forecast.WhatIfs)
        {
            table.Add(whatIf.Name, whatIf.Summary, MeasureText.Change(whatIf.Outs, 1), MeasureText.Change(whatIf.LateLots, 1));
        }

        page.AddTable(table);
    }

    private void AddOutsAndWip()
    {
        page.AddSection("Outs and WIP");
        page.Define(Glossary.Wip);
        AddFans("Wafers that come out each day", "Wafers", day => day.WaferOuts);
        AddFans("Lots in the fab at the end of each day", "Lots", day => day.Wip);
        page.AddFolded(tables.Days());
    }

    private void AddQueues()
    {
        if (forecast.ToolGroups.Count == 0)
        {
            return;
        }

        page.AddSection("Where lots will queue", "A row that turns dark is a bottleneck on its way.");
        (string, IReadOnlyList<double>)[] rows =
        [
            .. forecast.ToolGroups.OrderByDescending(group => group.Queue.Max(day => day.P50)).Take(GroupsShown)
                .Select(group => (group.Name, (IReadOnlyList<double>)[.. group.Queue.Select(day => day.P50)])),
        ];
        page.AddChart(Charts.Heat(DayAxis, rows), $"Lots waiting in the median future, at the {rows.Length} longest queues");
        page.AddTable(tables.Queues());
    }

    private void AddLots()
    {
        page.AddSection(
            "Lots at risk",
            "The likeliest to be late come first. A lot finishes by the first time in one future of ten, by the second in half, " +
            $"and by the third in nine of ten; 'later' is beyond the horizon. Times are in {zone}.");
        page.Define(Glossary.QueueTimeWindow);
        TextTable table = new(
            forecast.Lots.Count > MostLots ? $"The {MostLots:N0} lots most at risk" : "Every lot",
            [
                "Lot", "Product", "Step", "Due", "Finish, 10%", "Finish, 50%", "Finish, 90%", "Late", "Overruns its window",
                .. tables.ScrapColumn,
            ])
        {
            LabelColumns = 7,
        };
        IEnumerable<LotForecast> byRisk = forecast.Lots
            .OrderByDescending(lot => lot.LateProbability).ThenByDescending(lot => lot.OverrunProbability ?? 0).ThenBy(lot => lot.Due);
        foreach (LotForecast lot in byRisk.Take(MostLots))
        {
            table.Add([lot.Id, lot.Product, lot.Step, .. tables.Outlook(lot, "yyyy-MM-dd HH:mm")]);
        }

        page.AddSearchableTable(table);
        foreach (string mark in tables.Marks())
        {
            page.AddNote(mark);
        }
    }

    private void AddMaintenance()
    {
        if (forecast.Maintenance.Count == 0)
        {
            return;
        }

        page.AddSection("Planned maintenance", $"When {forecast.Dispatcher} starts each tool's next maintenance.");
        TextTable table =
            new("Soonest first", "Tool", "Tool group", "Calendar", "Start, 10%", "Start, 50%", "Start, 90%") { LabelColumns = 6 };
        foreach ((string tool, string group, string calendar, Quantiles<DateTime?> start) in forecast.Maintenance.Take(MostLots))
        {
            table.Add(tool, group, calendar, Time(start.P10), Time(start.P50), Time(start.P90));
        }

        page.AddSearchableTable(table);
    }

    private void AddAssumptions()
    {
        page.AddSection("What was assumed");
        page.AddList([.. forecast.Assumptions, .. forecast.Skipped.Select(entry => $"Left out {entry.Id}: {entry.Cause}")]);
        page.AddSettings(forecast.Settings);
    }

    private void AddFans(string caption, string unit, Func<DayForecast, Quantiles<double>> figure)
    {
        (string, IReadOnlyList<Band>)[] fans =
            [Fan("unchanged", forecast.Days), .. forecast.WhatIfs.Select(whatIf => Fan(whatIf.Name, whatIf.Days))];
        page.AddChart(Charts.Fans(DayAxis, unit, fans), $"{caption}: the median, and its range shaded");

        (string, IReadOnlyList<Band>) Fan(string name, IReadOnlyList<DayForecast> days) =>
            (name, [.. days.Select(day => new Band(day.Day, figure(day).P10, figure(day).P50, figure(day).P90))]);
    }
}
