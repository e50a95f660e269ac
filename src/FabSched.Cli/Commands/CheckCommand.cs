using System.CommandLine;
using System.Text.Json;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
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
        TextTable groups = new(Title, "Tool group", "Area", "Tools", "Available", "Load") { LabelColumns = 2 };
        foreach (ToolGroupSummary group in fab.ToolGroups)
        {
            groups.Add(group.Name, group.Area, $"{group.Tools}", $"{group.AvailabilityPercent:F1}%", $"{group.PlannedLoadPercent:F1}%");
        }

        Output.Table(products);
        Output.Table(groups);
        Output.Line($"{fab.Name} is sound. Products: {fab.Products.Count}. Lot types: {fab.LotTypes.Count}. "
            + $"Tool groups: {fab.ToolGroups.Count}. Tools: {fab.Tools:N0}. "
            + (fab.DelayPlaces > 0 ? $"Places in delay groups: {fab.DelayPlaces:N0}. " : "")
            + $"Start: {fab.Start:yyyy-MM-dd HH:mm}.");
    }

    private static void Warn(IEnumerable<FabProblem> warnings)
    {
        foreach (FabProblem warning in warnings)
        {
            Output.Warning(warning.ToString());
        }
    }
}
