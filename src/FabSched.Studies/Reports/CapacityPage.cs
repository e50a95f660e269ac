using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;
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
                "The operating curve: cycle time against starts, up to the first load at which lots pile up");
        }

        page.Define(
        [
            Glossary.Starts, Glossary.Of(Measure.CycleTime), Glossary.Dispatcher, .. tables.Tested,
            .. capacity.Curves.SelectMany(curve => Glossary.OfDispatcher(curve.Dispatcher)),
        ]);

        page.AddSection(
            "What each dispatcher is worth",
            $"Today is {capacity.Curves[0].Dispatcher} at the fab's own starts. A better dispatcher takes more starts at that cycle time.");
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
            page.AddChart(Charts.Intervals(tables.SavedHeading, savings), "What one more tool saves. A hollow dot is not clear");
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

        page.AddSection(
            "Which qualification or reticle to add next",
            "The planned load and the waiting gave a shortlist, and each change on it was simulated. The best were then simulated again " +
            "on more seeds. Those were fresh, because the seeds that pick a change also flatter it.");
        page.Define(Glossary.Qualification, Glossary.Reticle, Glossary.Seed, Glossary.Interval);
        Mark[] savings =
        [
            .. from upgrade in capacity.Upgrades
               where upgrade.IsOnFreshSeeds && tables.Saved(upgrade) is not null
               select Marks.Of(upgrade.WhatIf, tables.Saved(upgrade)!, Palette.Of(0)),
        ];
        if (savings is not [])
        {
            page.AddChart(Charts.Intervals(tables.SavedHeading, savings), "The best changes, on fresh seeds. A hollow dot is not clear");
        }

        page.AddTable(tables.Upgrades());
    }

    private static Line Steady(OperatingCurve curve, int place) => new(
        curve.Dispatcher,
        place,
        from point in curve.Points.TakeWhile(point => point.PilesUpAt is null)
        where point.CycleTimeDays.Mean is not null
        select new DataPoint(100 * point.Starts, point.CycleTimeDays.Mean!.Value));
}
