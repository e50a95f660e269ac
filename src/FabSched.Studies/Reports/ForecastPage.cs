using FabSched.Simulation.Clocks;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Problems;
using FabSched.Studies.Drawing;

namespace FabSched.Studies.Reports;

/// <summary>The HTML report of a forecast: what comes out, where lots will queue, and which lots are at risk.</summary>
internal sealed class ForecastPage
{
    private const int GroupsShown = 15;

    /// <summary>Keeps the page quick to open. The CSV has every lot.</summary>
    private const int MostLots = 5_000;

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
        writer.AddNewStarts();
        writer.AddQueues();
        writer.AddLots();
        writer.AddMaintenance();
        writer.AddAssumptions();
        return writer.page.ToString();
    }

    private string DateAxis => $"Date ({zone})";

    private static Tile TileOf(string label, Quantiles<double> figure) =>
        new(label, $"{figure.P50:N0}", $"80% range: {figure.P10:N0} to {figure.P90:N0}");

    private string Time(DateTime? time) => time is null ? "later" : zone.Show(time.Value);

    private void AddAnswer()
    {
        DayForecast last = forecast.Days[^1];
        string[] whatIfs = [.. forecast.WhatIfs.Select(whatIf => $"With {whatIf.Name}: {whatIf.Headline}")];
        page.Add("h1", whatIfs is [var only] ? only : forecast.Summary);
        page.AddList(whatIfs is [_] ? [$"Without that change: {forecast.Summary}"] : whatIfs);
        page.AddNote(tables.Protocol());
        page.AddWarnings(forecast.Warnings);
        string skipped = Phrase.Count(forecast.Skipped.Count, "lot or tool", "lots or tools");
        page.AddWarnings(forecast.Skipped.Count > 0 ? [$"The forecast leaves out {skipped}. The last section says why."] : []);
        AddTable(tables.Quotes());
        page.AddTiles(
        [
            TileOf($"Lots out in {Phrase.Count(forecast.Settings.Days, "day")}", last.CumulativeOuts),
            TileOf("Lots in the fab by then", last.Wip),
            new("Lots expected late", $"{forecast.Lots.Sum(lot => lot.LateProbability):N0}", $"of {forecast.Lots.Count:N0} in the fab now"),
        ]);
        AddTable(tables.NextWeek());
        page.AddNote("'Wafers short' is what is due by then, less what is out by then. It counts lots that are overdue already.");
        AddFans("Lots that come out each day", "Lots", day => day.Outs);
        page.Define([Glossary.Future, Glossary.Range, .. Glossary.OfDispatcher(forecast.Dispatcher)]);
    }

    private void AddWhatIfs()
    {
        if (forecast.WhatIfs.Count == 0)
        {
            return;
        }

        page.AddSection("What if", "Each what-if runs the same futures as the unchanged fab. Its median is a line in the charts.");
        page.Define(Glossary.Interval);
        TextTable table = new(
            "Differences from the unchanged fab",
            "Changes", "Lots out", "Late lots of today", "Finish of today's lots, days", "Cycle time of new starts, days",
            "Late wafers of new starts");
        TextTable words = new("What each does, in words", "Changes", "What they do") { LabelColumns = 2 };
        foreach (WhatIfForecast whatIf in forecast.WhatIfs)
        {
            table.Add(
                whatIf.Name, MeasureText.Change(whatIf.Outs, 1), MeasureText.Change(whatIf.LateLots, 1),
                MeasureText.Change(whatIf.DelayDays, 2), MeasureText.Change(whatIf.CycleTimeDays, 2),
                MeasureText.Change(whatIf.ShortWafers, 0));
            words.Add(whatIf.Name, whatIf.Summary);
        }

        page.AddTable(table);
        page.AddFolded(words);
    }

    private void AddOutsAndWip()
    {
        page.AddSection("Outs and WIP");
        page.Define(Glossary.Wip);
        AddFans("Wafers that come out each day", "Wafers", day => day.WaferOuts);
        AddFans("Lots in the fab at the end of each day", "Lots", day => day.Wip);
        page.AddFolded(tables.Days());
        if (tables.Weeks() is { Rows.Count: > 0 and <= MostLots } weeks && (forecast.Days.Count > 7 || forecast.WhatIfs.Count > 0))
        {
            page.AddSearchableTable(weeks);
        }
    }

    private void AddNewStarts()
    {
        if (tables.NewStarts() is { Rows.Count: > 0 } table)
        {
            page.AddSection("New starts", "These lots are followed until they are out. Late wafers are those not out by their due date.");
            page.AddTable(table);
        }
    }

    private void AddTable(TextTable table)
    {
        if (table.Rows.Count > 0)
        {
            page.AddTable(table);
        }
    }

    private void AddQueues()
    {
        if (forecast.ToolGroups.Count == 0)
        {
            return;
        }

        page.AddSection("Where lots will queue", "The darker a row, the more lots wait at that tool group on that day.");
        (string, IReadOnlyList<double>)[] rows =
        [
            .. forecast.ToolGroups.OrderByDescending(group => group.Queue.Max(day => day.P50)).Take(GroupsShown)
                .Select(group => (group.Name, (IReadOnlyList<double>)[.. group.Queue.Select(day => day.P50)])),
        ];
        page.AddChart(Charts.Heat(DateAxis, zone.ToLocal(forecast.Time), rows), "Lots waiting at the longest queues: the median");
        page.AddTable(tables.Queues());
    }

    private void AddLots()
    {
        page.AddSection(
            "Lots at risk",
            $"The lots most likely to be late come first. 'Finish' is the median, and 'later' means after {Time(forecast.Days[^1].End)}. "
            + $"Times are in {zone}.");
        page.Define(Glossary.QueueTimeWindow);
        TextTable table = new(
            forecast.Lots.Count > MostLots ? $"The {MostLots:N0} lots most at risk" : "Every lot",
            [
                "Lot", "Product", "Step", "Due", "Finish", "80% range, from", "80% range, to", "Late", "Overruns its window",
                .. tables.ScrapColumn,
            ])
        {
            LabelColumns = 7,
        };
        IEnumerable<LotForecast> byRisk = forecast.Lots
            .OrderByDescending(lot => lot.LateProbability).ThenByDescending(lot => lot.OverrunProbability ?? 0).ThenBy(lot => lot.Due);
        foreach (LotForecast lot in byRisk.Take(MostLots))
        {
            table.Add([lot.Id, lot.Product, lot.Step, .. tables.Outlook(lot, ForecastTables.LongTime)]);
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

        page.AddSection("Planned maintenance", $"When {Phrase.Dispatcher(forecast.Dispatcher)} starts each tool's next maintenance.");
        TextTable table =
            new("Soonest first", "Tool", "Tool group", "Calendar", "Start", "80% range, from", "80% range, to") { LabelColumns = 6 };
        foreach ((string tool, string group, string calendar, Quantiles<DateTime?> start) in forecast.Maintenance.Take(MostLots))
        {
            table.Add(tool, group, calendar, Time(start.P50), Time(start.P10), Time(start.P90));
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
            [Fan(ForecastTables.Unchanged, forecast.Days), .. forecast.WhatIfs.Select(whatIf => Fan(whatIf.Name, whatIf.Days))];
        page.AddChart(Charts.Fans(DateAxis, unit, fans, zone.ToLocal(forecast.Time)), $"{caption}: the median, and its 80% range shaded");

        (string, IReadOnlyList<Band>) Fan(string name, IReadOnlyList<DayForecast> days) =>
            (name, [.. days.Select(day => Point((day.End - forecast.Time).TotalDays, figure(day)))]);

        static Band Point(double days, Quantiles<double> value) => new(days, value.P10, value.P50, value.P90);
    }
}
