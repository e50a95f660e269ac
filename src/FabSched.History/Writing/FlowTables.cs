using System.Globalization;
using FabSched.History.Drafts;
using FabSched.History.Records;
using FabSched.History.Samples;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Writing;

/// <summary>The tables of products, routes, orders and transport.</summary>
internal static class FlowTables
{
    private const string Route = "STEP STNFAM PDIST PTIME PTIME2 PTUNITS PTPER";

    public static IEnumerable<DraftTable> Of(FabDraft fab)
    {
        Dictionary<ProductDraft, string> files = RouteFiles(fab);
        return
        [
            new("part.txt", "PART", "PART ROUTEFILE", fab.Products.Select(product => Part(product, files[product]))),
            .. fab.Products.Select(product => new DraftTable(files[product], "STEP", Route, product.Steps.Select(step => Step(fab, step)))),
            new("order.txt", "LOT", "LOT PART PRIOR PIECES START DUE", fab.Orders.Select(Order)),
            new("fromto.txt", "FROMLOC TOLOC", "FROMLOC TOLOC DDIST DTIME DTIME2 DUNITS", fab.Transports.Select(Transport)),

            // The lots in the fab are in the live state. A study of the fab itself warms it up from empty.
            new("WIP.txt", "LOT", "LOT PART PIECES CURSTEP DUE", []),
        ];
    }

    private static DraftRow Part(ProductDraft product, string file) => new DraftRow().Set("PART", product.Name).Set("ROUTEFILE", file);

    private static DraftRow Transport((string From, string To, RandomTime Time) way) =>
        new DraftRow().Set("FROMLOC", way.From).Set("TOLOC", way.To).SetTime("DDIST", "DTIME", "DUNITS", way.Time, "min");

    /// <summary>A product's name may hold marks that a file's may not.</summary>
    private static Dictionary<ProductDraft, string> RouteFiles(FabDraft fab)
    {
        const int MostLetters = 60;
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        static char Safe(char letter) => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_';
        return fab.Products.ToDictionary(
            product => product,
            product => FreeName.From($"route_{string.Concat(product.Name.Take(MostLetters).Select(Safe))}", taken.Add) + ".txt");
    }

    private static DraftRow Step(FabDraft fab, StepDraft step)
    {
        DraftRow row = new DraftRow().Set("STEP", step.Label).Set("STNFAM", step.Group.Name)
            .SetTime("PDIST", "PTIME", "PTUNITS", step.Process, "min")
            .Set("PTPER", step.Batch is not null ? "per_batch" : step.ByWafer ? "per_piece" : "per_lot")
            .Set("BATCHMN", step.Batch?.Least).Set("BATCHMX", step.Batch?.Most).Set("DESC", step.BatchFamily);
        if (step.IntervalSeconds > 0)
        {
            string kind = step.ByWafer ? "Part" : "Batch";
            row.Set($"{kind}Interval", step.IntervalSeconds / 60).Set($"{kind}IntUnits", "min");
        }

        return row.Set("RECIPE", step.Recipe is null ? null : EquipmentTables.NameOf(fab, step.Group, step.Recipe))
            .Set("RETICLE", step.Reticle)
            .Set("SETUP", step.Setup?.Name).Set("WHEN", step.Setup?.Always == true ? "always" : null)
            .Set("SVESTN", step.Dedicates is null ? null : "yes").Set("FORSTEP", step.Dedicates?.Label)
            .SetPercent("StepPercent", step.Chance < 1 ? step.Chance : null)
            .SetPercent("REWORK", step.Rework?.Chance).Set("RWKSTEP", step.Rework?.Target.Label)
            .SetPercent("SCRAP", step.ScrapChance).SetPercent("WAFERLOSS", step.WaferLossChance)
            .SetPercent("HOLD", step.Hold?.Chance).SetTime("HOLDDIST", "HOLDTIME", "HOLDUNITS", step.Hold?.Time, "hr")
            .Set(TableSchema.Ignored, $"from {step.Stays.Count} stays");
    }

    private static DraftRow Order(OrderDraft order)
    {
        static string Date(double time) => Clock.Date(time).ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
        return new DraftRow().Set("LOT", $"{order.Product.Name}_{order.Priority}").Set("PART", order.Product.Name)
            .Set("PRIOR", order.Priority).Set("PIECES", order.Wafers)
            .Set("START", Date(order.Start)).Set("DUE", Date(order.Start + Math.Max(1, order.AllowanceSeconds)))
            .SetTime("RDIST", "REPEAT", "RUNITS", order.Interval, "min")
            .Set("LOTSPERRPT", order.LotsPerRelease > 1 ? order.LotsPerRelease : null);
    }
}
