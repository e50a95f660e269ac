using System.Text;
using FabSched.History.Backtests;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Stages;
using FabSched.Studies.Drawing;
using OxyPlot;
using static FabSched.Studies.Reports.ContrastTables;

namespace FabSched.Studies.Reports;

/// <summary>A backtest as tables and files.</summary>
internal sealed class BacktestReport(Backtest backtest) : IReport
{
    public const string JsonFile = "backtest.json";

    private static readonly string[] ScoreHeadings = ["Finishes", "In range, %", "Error, d", "Usual error, d", "Bias, d"];

    private readonly Zone zone = Zone.Named(backtest.Zone);

    public Backtest Backtest => backtest;

    /// <summary>See <see cref="Glossary.OfTested"/>.</summary>
    public IEnumerable<Term> Tested { get; init; } = [];

    public IEnumerable<string> Warnings => backtest.Warnings;

    /// <summary>How the figures were obtained.</summary>
    public string Protocol() =>
        $"Each forecast ran {Phrase.Count(backtest.Settings.Seeds, "future")} of {Phrase.Count(backtest.Settings.Days, "day")}, "
        + $"under {Phrase.Dispatcher(backtest.Dispatcher)}. It knew the history up to its own time, and the later starts.";

    public TextTable Forecasts()
    {
        TextTable table = new("Each forecast", [$"Made at, {zone.Id}", "Days", "Outs, actual", "Outs, forecast", .. ScoreHeadings]);
        foreach (PastForecast own in backtest.Forecasts)
        {
            table.Add(
                [zone.Show(own.Time), $"{own.Days:0.#}", Number(own.Outs.Actual, 0), Number(own.Outs.Simulated, 0), .. Texts(own.Score)]);
        }

        return table;
    }

    public TextTable Products()
    {
        TextTable table = new("Each product", ["Product", .. ScoreHeadings]);
        foreach (ProductScore product in backtest.Products)
        {
            table.Add([product.Name, .. Texts(product.Score)]);
        }

        return table;
    }

    public byte[] ToJson() => ResultJson.Write(backtest);

    public IEnumerable<(string Name, byte[] Content)> Files() =>
    [
        ("forecasts.csv", CsvSheet.ToBytes(
            [
                "time", "days", "lots", "xFactor", .. Headings("outs"),
                "finishes", "ranges", "insidePercent", "meanErrorDays", "usualErrorDays", "biasDays",
            ],
            backtest.Forecasts.Select(own => (object?[])
            [
                own.Time, own.Days, own.Lots, own.XFactor, .. Cells(own.Outs), own.Score.Finishes, own.Score.Ranges,
                own.Score.InsidePercent, own.Score.MeanErrorDays, own.Score.UsualErrorDays, own.Score.BiasDays,
            ]))),
        ToolGroupsCsv(backtest.ToolGroups),
        (Report.HtmlFile, Encoding.UTF8.GetBytes(Page())),
        (JsonFile, ToJson()),
    ];

    private static string[] Texts(Score score) =>
    [
        $"{score.Finishes:N0}", Number(score.InsidePercent, 0), Number(score.MeanErrorDays, 2), Number(score.UsualErrorDays, 2),
        MeasureText.Signed(score.BiasDays, 2),
    ];

    private Line Errors(string name, int place, Func<Score, double?> error) => new(
        name,
        place,
        from own in backtest.Forecasts
        where error(own.Score) is not null
        select new DataPoint((own.Time - backtest.Forecasts[0].Time).TotalDays, error(own.Score)!.Value));

    private string Page()
    {
        HtmlPage page = new($"FabSched backtest: {backtest.Fab}");
        page.Add("h1", backtest.Summary);
        page.AddWarnings(backtest.Warnings);
        page.AddTiles(
        [
            new("Error of a finish, days", Number(backtest.MeanErrorDays, 2), $"usual estimate: {Number(backtest.UsualErrorDays, 2)}"),
            new(
                "Inside the 80% range, %",
                Number(backtest.InsidePercent, 0),
                $"earlier: {Number(backtest.EarlierPercent, 0)}, later: {Number(backtest.LaterPercent, 0)}"),
            new("Bias, days", MeasureText.Signed(backtest.BiasDays, 2), "below zero, the forecasts were too early"),
            new("Tool groups that drifted", $"{backtest.DriftedGroups.Count}", $"of {backtest.ToolGroups.Count}"),
        ]);
        page.Define(
        [
            new("The error", "is the mean distance between a lot's forecast finish and its real one."),
            Glossary.UsualEstimate, Glossary.Of(Measure.XFactor), Glossary.Future, Glossary.Range, .. Tested,
        ]);

        page.AddSection(
            "Forecasts against what happened",
            $"{Protocol()} A finish after the last day of the forecast or the history counts as that day, so slow lots are scored too. "
                + $"The share inside the 80% range counts only the {Phrase.Count(backtest.Ranges, "range")} that ended before that day.");
        if (backtest.Forecasts.Count(own => own.Score.Finishes > 0) > 1)
        {
            Line[] lines =
                [Errors("Forecast", 0, score => score.MeanErrorDays), Errors("Usual estimate", 1, score => score.UsualErrorDays)];
            page.AddChart(
                Charts.Lines($"Forecast date ({zone.Id})", "Error, days", lines, dayZero: zone.ToLocal(backtest.Forecasts[0].Time)),
                "The error of each forecast. Lower is better");
        }

        page.AddTable(Forecasts());
        page.AddTable(Products());

        page.AddSection(
            "Drift by tool group",
            "A tool group has drifted when it no longer behaves as the model says. We compare its stays, its waits and its share of the "
                + "moves, from each forecast to the next. A gap counts if it is large, and more than chance.");
        AddToolGroups(page, backtest.ToolGroups);
        AddLeftOut(page, backtest.LeftOut);
        page.AddSection("Settings");
        page.AddSettings(backtest.Settings);
        return page.ToString();
    }
}
