using System.Text;
using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Problems;

namespace FabSched.Studies.Reports;

/// <summary>A capacity study as tables and files.</summary>
internal sealed class CapacityReport(Capacity capacity) : IReport
{
    public const string JsonFile = "capacity.json";

    public string Summary => capacity.Summary;

    /// <summary>See <see cref="Glossary.OfTested"/>.</summary>
    public IEnumerable<Term> Tested { get; init; } = [];

    public IEnumerable<string> Warnings => capacity.Warnings;

    public string SavedHeading => IsSteady ? "Cycle time saved, d" : "Fewer lots at the end";

    /// <summary>Whether today has a steady cycle time. If not, savings are shown in lots instead of days.</summary>
    private bool IsSteady => capacity.Curves[0].SustainedStarts is not null;

    private int SavedDecimals => IsSteady ? 2 : 0;

    /// <summary>The first dispatcher, which stands for today.</summary>
    public string Today => Phrase.Dispatcher(capacity.Curves[0].Dispatcher);

    /// <summary>How the figures were obtained.</summary>
    public string Protocol() =>
        $"The fab is {capacity.Fab}, in the {capacity.Settings.Model} model. " +
        $"The warm-up took {Phrase.Count(capacity.Settings.Warmup, "day")}. " +
        $"After each change, the fab had {Phrase.Count(capacity.Settings.Settle, "day")} to settle. " +
        $"The figures cover the next {Phrase.Count(capacity.Settings.Days, "day")} on {Phrase.Count(capacity.Settings.Seeds, "seed")}." +
        (capacity.Settings.Precision is { } days
            ? $" Each saving got more seeds until it was exact to ±{days} days, or another was clearly larger. " +
                "The intervals allow for stopping early."
            : "");

    public TextTable Curves()
    {
        TextTable table = new(
            "Cycle time in days at each level of starts. Where lots pile up, it keeps rising",
            ["Starts, % of today", .. capacity.Curves.Select(curve => Phrase.DispatcherLabel(curve.Dispatcher))]);
        foreach ((int index, OperatingPoint point) in capacity.Curves[0].Points.Index())
        {
            table.Add([$"{100 * point.Starts:0.0#}", .. capacity.Curves.Select(curve => Cell(curve.Points[index]))]);
        }
        return table;

        static string Cell(OperatingPoint point) =>
            (point.PilesUpAt is null ? "" : $"piles up at {point.PilesUpAt}: ") + Measure.CycleTime.Format(point.CycleTimeDays.Mean);
    }

    public TextTable Sustained()
    {
        TextTable table = new("The most starts at today's cycle time", "Dispatcher", "Starts, % of today", "More wafers a week");
        foreach (OperatingCurve curve in capacity.Curves)
        {
            string starts =
                curve.SustainedStarts is { } factor ? $"{(curve.IsLowerBound ? "at least " : "")}{100 * factor:F1}" : "not known";
            table.Add(Phrase.DispatcherLabel(curve.Dispatcher), starts, MeasureText.Signed(curve.ExtraWafersPerWeek, 0));
        }
        return table;
    }

    public TextTable AddedTools()
    {
        TextTable table = new(
            $"One more tool where lots wait longest, under {Today}",
            ["Tool group", "Tools", "A lot waits, d", "With one more tool, d", SavedHeading, .. IfRaced("Seeds")]);
        foreach (AddedTool tool in capacity.AddedTools)
        {
            string saved = MeasureText.Change(Saved(tool), SavedDecimals);
            string[] cells = [tool.ToolGroup, $"{tool.Tools}", $"{tool.WaitingDays:F2}", $"{tool.WaitingDaysAfter:F2}", saved];
            table.Add([.. cells, .. IfRaced($"{tool.Seeds}")]);
        }
        return table;

        string[] IfRaced(string cell) => capacity.Settings.Precision is null ? [] : [cell];
    }

    public TextTable Upgrades()
    {
        TextTable table = new(
            $"One more qualification or reticle, under {Today}",
            "Change", "Tested", "A lot waits for it, d", SavedHeading)
        {
            LabelColumns = 2,
        };
        foreach (Upgrade upgrade in capacity.Upgrades)
        {
            string tested = upgrade.Seeds is { } seeds ? $"on {Phrase.Count(seeds, "seed")}" : upgrade.IsOnFreshSeeds ? "twice" : "once";
            table.Add(upgrade.WhatIf, tested, $"{upgrade.WaitingDays:F3}", MeasureText.Change(Saved(upgrade), SavedDecimals));
        }
        return table;
    }

    public PairedDifference? Saved(AddedTool tool) => IsSteady ? tool.SavedDays : tool.SavedLots;

    public PairedDifference? Saved(Upgrade upgrade) => IsSteady ? upgrade.SavedDays : upgrade.SavedLots;

    public byte[] ToJson() => capacity.ToJson();

    public IEnumerable<(string Name, byte[] Content)> Files() =>
    [
        ("curves.csv", CsvSheet.ToBytes(
            ["dispatcher", "starts", "cycleTimeDays", "cycleTimeSd", "wafersPerWeek", "onTimePercent", "pilesUpAt"],
            capacity.Curves.SelectMany(curve => curve.Points, Cells))),
        ("added-tools.csv", CsvSheet.ToBytes(
            ["toolGroup", "tools", "waitingDays", "waitingDaysAfter", "savedDays", "savedLow", "savedHigh", "savedLots"],
            capacity.AddedTools.Select(Cells))),
        ("upgrades.csv", CsvSheet.ToBytes(
            ["whatIf", "toolGroup", "waitingDays", "savedDays", "savedLow", "savedHigh", "savedLots", "isOnFreshSeeds"],
            capacity.Upgrades.Select(Cells))),
        (Report.HtmlFile, Encoding.UTF8.GetBytes(CapacityPage.Write(capacity, this))),
        (JsonFile, capacity.ToJson()),
    ];

    private static object?[] Cells(OperatingCurve curve, OperatingPoint point) =>
    [
        curve.Dispatcher, point.Starts, point.CycleTimeDays.Mean, point.CycleTimeDays.Sd, point.WafersPerWeek.Mean,
        point.OnTimePercent.Mean, point.PilesUpAt,
    ];

    private static object?[] Cells(Upgrade upgrade) =>
    [
        upgrade.WhatIf, upgrade.ToolGroup, upgrade.WaitingDays, upgrade.SavedDays?.Mean, upgrade.SavedDays?.Low, upgrade.SavedDays?.High,
        upgrade.SavedLots?.Mean, upgrade.IsOnFreshSeeds,
    ];

    private static object?[] Cells(AddedTool tool) =>
    [
        tool.ToolGroup, tool.Tools, tool.WaitingDays, tool.WaitingDaysAfter,
        tool.SavedDays?.Mean, tool.SavedDays?.Low, tool.SavedDays?.High, tool.SavedLots?.Mean,
    ];
}
