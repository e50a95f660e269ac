using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;

namespace FabSched.Studies.Traces;

/// <summary>One lot's stay on one tool, setup included. Times are in UTC.</summary>
internal sealed record Stay(string Lot, string Product, string Step, string Tool, DateTime Start, DateTime End, double SetupSeconds);

/// <summary>Keeps the stays of one lot, or those on one tool.</summary>
internal sealed class StayWatch(Floor floor, string lotOrTool) : Observer
{
    private readonly List<Stay> stays = [];

    /// <summary>Runs a restored simulator. A stay that is still open at the end is absent.</summary>
    public static IReadOnlyList<Stay> Follow(Simulator simulator, string lotOrTool, double days, CancellationToken cancellation)
    {
        StayWatch watch = new(simulator.Engine.Floor, lotOrTool);
        using Observation observation = simulator.Engine.Floor.Observe(watch);
        simulator.Run(days, cancellation);
        return [.. watch.stays.OrderBy(stay => stay.Start)];
    }

    public override void OnJobEnd(in Lot lot)
    {
        (string name, string tool) = (floor.NameOf(lot), floor.ToolName(lot.Tool));
        if (name.Equals(lotOrTool, StringComparison.OrdinalIgnoreCase) || tool.Equals(lotOrTool, StringComparison.OrdinalIgnoreCase))
        {
            (FabDefinition fab, Operation done) = (floor.Tables.Fab.Definition, Operation.Of(floor.Tables, lot));
            Product product = fab.Products[fab.LotTypes[lot.Type].Product];
            (DateTime start, DateTime end) = (fab.DateOf(Math.Round(done.StartSeconds)), fab.DateOf(Math.Round(done.EndSeconds)));
            stays.Add(new(name, product.Name, product.Steps[done.Step].Id, tool, start, end, Math.Round(done.SetupSeconds)));
        }
    }
}
