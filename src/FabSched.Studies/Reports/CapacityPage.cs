using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Problems;
using FabSched.Studies.Drawing;
using OxyPlot;

namespace FabSched.Studies.Reports;

/// <summary>The HTML report of a capacity study: the operating curves, and what one more tool would save.</summary>
internal static class CapacityPage
{
    public static string Write(Capacity capacity, CapacityReport tables)
    {
        HtmlPage page = new($"FabSched capacity: {capacity.Fab}");
        page.Add("h1", capacity.Summary);
        page.AddWarnings(capacity.Warnings);
        if (capacity.Curves.Select(Steady).ToArray() is var lines && lines.Any(line => line.Points.Any()))
        {
            page.AddChart(
                Charts.Lines("Starts, % of today", "Cycle time, days", lines),
                "The operating curve: how cycle time grows with starts. A line ends where lots begin to pile up");
        }

        page.Define(
        [
            Glossary.Starts, Glossary.Of(Measure.CycleTime), Glossary.Dispatcher, .. tables.Tested,
            .. capacity.Curves.SelectMany(curve => Glossary.OfDispatcher(curve.Dispatcher)),
        ]);

        page.AddSection(
            "What each dispatcher is worth",
            $"Today means the fab's present starts, under {tables.Today}. A better dispatcher allows more starts at the same cycle time.");
        page.AddTable(tables.Sustained());

        AddUpgrades(page, capacity, tables);
        page.AddSection("One more tool");
        page.Define(Glossary.Seed, Glossary.Interval);
        Mark[] savings =
        [
            .. from tool in capacity.AddedTools
               where tables.Saved(tool) is not null
               select Marks.Of(tool.ToolGroup, tables.Saved(tool)!, Palette.Of(0)),
        ];
        if (savings is not [])
        {
            page.AddChart(Charts.Intervals(tables.SavedHeading, savings), $"What one more tool saves. {Marks.Legend}");
        }

        page.AddTable(tables.AddedTools());

        page.AddSection("The curves in figures");
        page.AddTable(tables.Curves());

        page.AddSection("Settings", tables.Protocol());
        page.Define(Glossary.WarmUp);
        page.AddSettings(capacity.Settings);
        return page.ToString();
    }

    private static void AddUpgrades(HtmlPage page, Capacity capacity, CapacityReport tables)
    {
        if (capacity.Upgrades.Count == 0)
        {
            return;
        }

        bool isRace = capacity.Settings.Precision is not null;
        page.AddSection("Which qualification or reticle to add next", isRace
            ? "Each promising change got more seeds until its saving was exact enough, or another change clearly saved more."
            : "Each promising change was simulated once. The best may have been lucky, so they were tested a second time on new seeds.");
        page.Define(Glossary.Qualification, Glossary.Reticle, Glossary.Seed, Glossary.Interval);
        Mark[] savings =
        [
            .. from upgrade in capacity.Upgrades
               where (isRace || upgrade.IsOnFreshSeeds) && tables.Saved(upgrade) is not null
               select Marks.Of(upgrade.WhatIf, tables.Saved(upgrade)!, Palette.Of(0)),
        ];
        if (savings is not [])
        {
            string caption = isRace ? "What each change saved" : "What the best changes saved when retested";
            page.AddChart(Charts.Intervals(tables.SavedHeading, savings), $"{caption}. {Marks.Legend}");
        }

        page.AddTable(tables.Upgrades());
    }

    private static Line Steady(OperatingCurve curve, int place) => new(
        Phrase.DispatcherLabel(curve.Dispatcher),
        place,
        from point in curve.Points.TakeWhile(point => point.PilesUpAt is null)
        where point.CycleTimeDays.Mean is not null
        select new DataPoint(100 * point.Starts, point.CycleTimeDays.Mean!.Value));
}
