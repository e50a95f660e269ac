using System.Text;
using FabSched.History.Replays;
using FabSched.History.Reruns;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Stages;
using FabSched.Studies.Drawing;
using static FabSched.Studies.Reports.ContrastTables;

namespace FabSched.Studies.Reports;

/// <summary>A replay as tables and files. A fit's page has the same sections.</summary>
internal sealed class ReplayReport(Replay replay) : IReport
{
    public const string JsonFile = "replay.json";

    private readonly Zone zone = Zone.Named(replay.Zone);

    public Replay Replay => replay;

    public IEnumerable<string> Warnings => replay.Warnings;

    /// <summary>How the figures were obtained.</summary>
    public string Protocol() =>
        $"The model ran {replay.Settings.Seeds} times from the fab's state at {zone.Show(replay.From)} "
            + $"until {zone.Show(replay.Until)} ({zone.Id}). It used the history's starts and {Phrase.Dispatcher(replay.Dispatcher)}. "
            + "Each run drew its own breakdowns."
            + (replay.IsFittedOnTheseDays ? " The model was fitted on these days. To test it on later ones, run a backtest." : "");

    public TextTable Checks()
    {
        TextTable table = new(
            "Gaps between the model and the history, in percent", "Check", "Grade", "Gap", "Chance alone", "Good up to", "Poor above")
        {
            LabelColumns = 2,
        };
        foreach (TrustCheck check in replay.Checks)
        {
            table.Add(
                check.Name, $"{check.Grade}".ToLowerInvariant(), Number(check.GapPercent, 1), Number(check.ChancePercent, 1),
                $"{check.GoodUpTo}", $"{check.PoorAbove}");
        }

        return table;
    }

    public TextTable Products()
    {
        TextTable table = new("Cycle time in days", "Product", "Lots", "Actual", "Model", "Gap, %", "95% of runs", "Beyond chance");
        foreach ((string name, int lots, Contrast days) in replay.Products
            .Prepend(new("All lots", replay.Products.Sum(product => product.Lots), replay.CycleTimeDays)))
        {
            table.Add(
                name, $"{lots:N0}", Number(days.Actual, 2), Number(days.Simulated, 2), MeasureText.Signed(days.GapPercent, 1),
                Range(days, 2), days.IsBeyondChance ? "yes" : "no");
        }

        return table;
    }

    public void AddTiles(HtmlPage page) => page.AddTiles(
    [
        new(
            "The model is",
            $"{replay.Trust}".ToLowerInvariant(),
            $"{replay.Checks.Count(check => check.Grade == Trust.Good)} of {replay.Checks.Count} checks are good"),
        new("Model's cycle time, days", Number(replay.CycleTimeDays.Simulated, 2), $"actual: {Number(replay.CycleTimeDays.Actual, 2)}"),
        new("Model's WIP, lots", Number(replay.Wip.Simulated, 0), $"actual: {Number(replay.Wip.Actual, 0)}"),
        new("Tool groups that differ", $"{replay.ToolGroups.Count(group => group.Differs)}", $"of {replay.ToolGroups.Count}"),
    ]);

    public void AddSections(HtmlPage page)
    {
        page.AddSection("How far to trust the model", Protocol());
        page.Define(
            Glossary.Wip,
            new Term("Chance alone", "is how far the model's runs differ from each other. A gap of that size proves nothing."));
        page.AddTable(Checks());
        page.AddNote(
            "A replay tests the model only at these starts and under this dispatcher. It cannot test what leaves no trace in a history, "
                + "such as queue-time limits.");

        page.AddSection(
            "Cycle time by product",
            "A cycle time runs from a lot's first track-in to its last track-out. It is measured on the lots that started early enough to "
                + "finish within the history. The largest gap comes first.");
        page.AddTable(Products());

        page.AddSection("Waiting and moves by tool group");
        AddToolGroups(page, replay.ToolGroups);
        if (replay.LotsOnHold.Actual is { } held)
        {
            page.AddNote(
                $"Holds are not counted as waits. On average {held:N1} lots were on hold in the fab, "
                    + $"and {replay.LotsOnHold.Simulated:N1} in the model. "
                    + $"That gap is {(replay.LotsOnHold.IsBeyondChance ? "beyond" : "within")} chance.");
        }

        page.AddSection("WIP over time");
        page.AddChart(
            Charts.Fans(
                $"Date ({zone.Id})",
                "Lots in the fab",
                [("Model", Wip(lots => (lots.Low, lots.Simulated, lots.High))), ("Actual", Wip(lots => (null, lots.Actual, null)))],
                zone.ToLocal(replay.From)),
            "The lots in the fab. The shaded band holds 95% of the model's runs");
    }

    public byte[] ToJson() => ResultJson.Write(replay);

    public IEnumerable<(string Name, byte[] Content)> Files() =>
    [
        ("products.csv", CsvSheet.ToBytes(
            ["product", "lots", .. Headings("cycleTimeDays")],
            replay.Products.Select(product => (object?[])[product.Name, product.Lots, .. Cells(product.CycleTimeDays)]))),
        ToolGroupsCsv(replay.ToolGroups),
        (Report.HtmlFile, Encoding.UTF8.GetBytes(Page())),
        (JsonFile, ToJson()),
    ];

    private Band[] Wip(Func<Contrast, (double? Low, double? Middle, double? High)> figures) =>
    [
        .. from point in replay.WipOverTime
           let lots = figures(point.Lots)
           select new Band((point.Time - replay.From).TotalDays, lots.Low ?? 0, lots.Middle ?? 0, lots.High ?? 0),
    ];

    private string Page()
    {
        HtmlPage page = new($"FabSched replay: {replay.Fab}");
        page.Add("h1", replay.Summary);
        page.AddWarnings(replay.Warnings);
        AddTiles(page);
        AddSections(page);
        AddLeftOut(page, replay.LeftOut);
        page.AddSection("Settings");
        page.AddSettings(replay.Settings);
        return page.ToString();
    }
}
