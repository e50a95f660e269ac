using System.CommandLine;
using System.Text.Json;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;
using FabSched.Studies.Fabs;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched check FAB</c>.</summary>
internal static class CheckCommand
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public static Command Create()
    {
        Argument<string> fab = SharedOptions.Fab();
        Option<bool> json = SharedOptions.Json();
        const string Description = "List every problem in a fab's files, or show its products and the planned load of its tools.";
        ExampleCommand check = new("check", Description, "fabsched check demo", "fabsched check my-fab.zip --json") { fab, json };
        check.SetAction(line => Run(line.GetRequiredValue(fab), line.GetValue(json)));
        return check;
    }

    private static void Run(string fab, bool asJson)
    {
        FabSummary summary;
        try
        {
            summary = FabSummary.Of(FabLocator.Open(fab));
        }
        catch (FabFileException faulty)
        {
            Warn(faulty.Warnings);
            if (asJson)
            {
                Output.Json(JsonSerializer.SerializeToUtf8Bytes(new { faulty.Problems, faulty.Warnings }, Json));
            }

            throw;
        }

        if (asJson)
        {
            Output.Json(JsonSerializer.SerializeToUtf8Bytes(summary, Json));
        }
        else
        {
            Print(summary);
        }

        Warn(summary.Warnings);
    }

    private static void Print(FabSummary fab)
    {
        TextTable products = new("Products", "Product", "Steps", "Raw process time, days", "Lots a day", "Lots at the start");
        foreach (ProductSummary product in fab.Products)
        {
            products.Add(
                product.Name,
                $"{product.Steps}",
                $"{product.RawProcessDays:F2}",
                $"{product.LotsPerDay:F2}",
                $"{product.InitialLots}");
        }

        const string Title = "Planned load, as a share of available time, with full batches and no setups";
        bool closes = fab.ToolGroups.Any(group => group.OpenPercent < 100);
        TextTable groups = new(Title, ["Tool group", "Area", "Tools", .. closes ? ["Open"] : Array.Empty<string>(), "Available", "Load"])
        {
            LabelColumns = 2,
        };
        foreach (ToolGroupSummary group in fab.ToolGroups)
        {
            string[] open = closes ? [$"{group.OpenPercent:F1}%"] : [];
            groups.Add(
                [group.Name, group.Area, $"{group.Tools}", .. open, $"{group.AvailabilityPercent:F1}%", $"{group.PlannedLoadPercent:F1}%"]);
        }

        Output.Table(products);
        Output.Table(groups);
        PrintRecipes("Each group's most loaded tools, and the recipes that can run only on them", fab.TightestSets);
        PrintRecipes("Recipes that have one tool only", fab.SingleToolRecipes);
        PrintReticles(fab.Reticles);
        Output.Line($"{fab.Name} has no errors. Products: {fab.Products.Count}. Lot types: {fab.LotTypes.Count}. "
            + $"Tool groups: {fab.ToolGroups.Count}. Tools: {fab.Tools:N0}. "
            + (fab.DelayPlaces > 0 ? $"Places in delay groups: {fab.DelayPlaces:N0}. " : "")
            + $"Start: {(fab.TimeZone is { } zone ? $"{Zone.Named(zone).Show(fab.Start)} {zone}" : Zone.Utc.Show(fab.Start))}.");
    }

    private static void PrintRecipes(string title, IReadOnlyList<RecipeSummary> sets)
    {
        TextTable table = new(title, "Tool group", "Recipes", "Tools", "Load") { LabelColumns = 3 };
        foreach (RecipeSummary set in sets)
        {
            table.Add(set.ToolGroup, Bottlenecks.List(set.Recipes), Bottlenecks.List(set.Tools), $"{set.PlannedLoadPercent:F1}%");
        }

        if (sets.Count > 0)
        {
            Output.Table(table);
        }
    }

    private static void PrintReticles(IReadOnlyList<ReticleSummary> reticles)
    {
        const int MostShown = 5;
        TextTable table = new($"The busiest of {Phrase.Count(reticles.Count, "reticle")}", "Reticle", "Copies", "Load");
        foreach (ReticleSummary reticle in reticles.Take(MostShown))
        {
            table.Add(reticle.Name, $"{reticle.Copies}", $"{reticle.PlannedLoadPercent:F1}%");
        }

        if (reticles.Count > 0)
        {
            Output.Table(table);
        }
    }

    private static void Warn(IEnumerable<FabProblem> warnings)
    {
        foreach (FabProblem warning in warnings)
        {
            Output.Warning(warning.ToString());
        }
    }
}
