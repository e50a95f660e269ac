using FabSched.Simulation;
using FabSched.Simulation.Fabs;

namespace FabSched.Studies.Fabs;

/// <summary>The raw process time is that of a lot of the product's most common size.</summary>
internal sealed record ProductSummary(string Name, int Steps, double RawProcessDays, double LotsPerDay, int InitialLots);

internal sealed record ToolGroupSummary(string Name, string Area, int Tools, double AvailabilityPercent, double PlannedLoadPercent)
{
    /// <summary>The share of the week in which its tools may start a job.</summary>
    public double OpenPercent { get; init; }
}

/// <summary>Recipes, the only tools that may run them, and the load that they give those tools.</summary>
internal sealed record RecipeSummary(
    string ToolGroup, IReadOnlyList<string> Recipes, IReadOnlyList<string> Tools, double PlannedLoadPercent);

internal sealed record ReticleSummary(string Name, int Copies, double PlannedLoadPercent);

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

    /// <summary>The fab's <c>TIME_ZONE</c>. <see cref="Start"/> is in UTC all the same.</summary>
    public string? TimeZone { get; init; }

    /// <summary>The room in groups that stand for a wait between steps, which is not counted among the tools.</summary>
    public int DelayPlaces { get; init; }

    /// <summary>One for each group with qualifications.</summary>
    public IReadOnlyList<RecipeSummary> TightestSets { get; init; } = [];

    public IReadOnlyList<RecipeSummary> SingleToolRecipes { get; init; } = [];

    public IReadOnlyList<ReticleSummary> Reticles { get; init; } = [];

    public static FabSummary Of(Fab fab)
    {
        FabDefinition definition = fab.Definition;
        Bottlenecks bottlenecks = new(definition);
        PlannedLoad plan = bottlenecks.Plan;
        int[] usualWafers = definition.UsualWafers();
        ILookup<int, InitialLot> initialLots = definition.InitialLots.ToLookup(lot => definition.LotTypes[lot.LotType].Product);
        ProductSummary Summarise(Product product, int index) => new(
            product.Name,
            product.Steps.Count,
            product.RawProcessSeconds(usualWafers[index]) / Duration.Day,
            plan.LotsPerDay(index),
            initialLots[index].Count());

        ToolGroupSummary Load(ToolGroup group, int index) =>
            new(group.Name, group.Area, group.Tools, plan.ToolGroups[index].AvailabilityPercent, bottlenecks.LoadPercent(index))
            {
                OpenPercent = 100 * plan.Qualified.OpenShares(index).Average(),
            };

        RecipeSummary Named(int group, string[] recipes, int[] places, double load) =>
            new(definition.ToolGroups[group].Name, recipes, [.. places.Select(definition.ToolGroups[group].NameOf)], load);

        ToolGroupSummary[] groups = [.. definition.ToolGroups.Select(Load).OrderByDescending(group => group.PlannedLoadPercent)];
        return new(
            fab.Name,
            definition.Start,
            [.. definition.LotTypes.Select(type => type.Name)],
            [.. definition.Products.Select(Summarise)],
            groups,
            [.. fab.Warnings, .. bottlenecks.Overloads().Select(overload => new FabProblem(fab.Name, null, null, overload))])
        {
            Tools = definition.ToolCount,
            TimeZone = definition.TimeZone,
            DelayPlaces = groups.Sum(group => group.Tools) - definition.ToolCount,
            TightestSets = [.. bottlenecks.TightestSets.Select(set => Named(set.ToolGroup, set.Recipes, set.Places, set.LoadPercent))],
            SingleToolRecipes =
                [.. bottlenecks.LoneRecipes.Select(one => Named(one.ToolGroup, [one.Recipe], [one.Place], one.LoadPercent))],
            Reticles =
            [
                .. bottlenecks.Reticles.Select(load =>
                    new ReticleSummary(definition.Reticles[load.Reticle].Name, definition.Reticles[load.Reticle].Copies, load.LoadPercent)),
            ],
        };
    }
}
