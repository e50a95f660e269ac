using FabSched.Simulation;
using FabSched.Simulation.Fabs;

namespace FabSched.Studies.Fabs;

/// <summary>The raw process time is that of a lot of the product's most common size.</summary>
internal sealed record ProductSummary(string Name, int Steps, double RawProcessDays, double LotsPerDay, int InitialLots);

internal sealed record ToolGroupSummary(string Name, string Area, int Tools, double AvailabilityPercent, double PlannedLoadPercent)
{
    public static ToolGroupSummary Of(ToolGroup group, GroupLoad load) =>
        new(group.Name, group.Area, group.Tools, load.AvailabilityPercent, load.LoadPercent);
}

/// <summary>What a sound fab holds, and whether its tools can meet its orders. Tool groups come most loaded first.</summary>
internal sealed record FabSummary(
    string Name,
    DateTime Start,
    IReadOnlyList<string> LotTypes,
    IReadOnlyList<ProductSummary> Products,
    IReadOnlyList<ToolGroupSummary> ToolGroups,
    IReadOnlyList<FabProblem> Warnings)
{
    public int Tools { get; init; }

    /// <summary>The room in groups that stand for a wait between steps, which is not counted among the tools.</summary>
    public int DelayPlaces { get; init; }

    public static FabSummary Of(Fab fab)
    {
        FabDefinition definition = fab.Definition;
        PlannedLoad plan = new(definition);
        int[] usualWafers = definition.UsualWafers();
        ILookup<int, InitialLot> initialLots = definition.InitialLots.ToLookup(lot => definition.LotTypes[lot.LotType].Product);
        ProductSummary Summarise(Product product, int index) => new(
            product.Name,
            product.Steps.Count,
            product.RawProcessSeconds(usualWafers[index]) / Duration.Day,
            plan.LotsPerDay(index),
            initialLots[index].Count());

        ToolGroupSummary[] groups =
        [
            .. definition.ToolGroups.Zip(plan.ToolGroups, ToolGroupSummary.Of).OrderByDescending(group => group.PlannedLoadPercent),
        ];
        IEnumerable<FabProblem> overloads =
            from tools in groups
            where Math.Round(tools.PlannedLoadPercent, 6) > 100
            let load = $"{tools.Name} has a planned load of {tools.PlannedLoadPercent:F1}%"
            select new FabProblem(fab.Name, null, null, $"{load}, above 100%, so its queue will keep growing");

        return new(
            fab.Name,
            definition.Start,
            [.. definition.LotTypes.Select(type => type.Name)],
            [.. definition.Products.Select(Summarise)],
            groups,
            [.. fab.Warnings, .. overloads])
        {
            Tools = definition.ToolCount,
            DelayPlaces = groups.Sum(group => group.Tools) - definition.ToolCount,
        };
    }
}
