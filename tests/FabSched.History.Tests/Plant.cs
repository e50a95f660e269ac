using FabSched.History.Reading;
using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Stages;

namespace FabSched.History.Tests;

/// <summary>An invented fab, and the history that another simulator gave it.</summary>
internal static class Plant
{
    private static readonly Lazy<FabHistory> Read = new(() => HistoryReader.Load(ThirdPartyData.Plant("history.zip"), new()));

    public static FabHistory History => Read.Value;

    public static Fab Fab => Fab.Load(ThirdPartyData.Plant("fab"));

    public static LocalStages Stages => new(threads: null, progress: null, TestContext.Current.CancellationToken);

    public static double Day(double day) => History.Begin + day * Duration.Day;

    /// <summary>A wrong model, in which one group's process times are multiplied.</summary>
    public static Fab WithTimes(string group, double factor)
    {
        FabDefinition fab = Fab.Definition;
        Product[] products = [.. fab.Products.Select(product => product with { Steps = [.. product.Steps.Select(Changed)] })];
        return new("wrong", fab with { Products = products });

        RouteStep Changed(RouteStep step) => fab.ToolGroups[step.ToolGroup].Name != group ? step : step with
        {
            ProcessTime =
                new(factor * step.ProcessTime.MeanSeconds, factor * step.ProcessTime.SpreadSeconds, step.ProcessTime.Distribution),
        };
    }
}
