using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files;
using FabSched.Simulation.Files.Sources;

namespace FabSched.Simulation.Invention;

/// <summary>
/// A fab that a seed stands for, and its files. Fabs vary widely, so that a policy which is trained on many learns no single one. Each is
/// sized by its planned load, and then tried in short rollouts until it keeps up with its orders.
/// </summary>
internal sealed record InventedFab(Fab Fab, IReadOnlyList<(string Path, byte[] Content)> Files)
{
    private const int MostTrials = 20;
    private const double MostReticleLoad = 0.6;

    public static InventedFab Of(long seed, CancellationToken cancellation = default)
    {
        FabSketch sketch = new(seed);
        string name = $"invented-{seed}";
        Size(sketch, name);
        for (int trial = 0; trial < MostTrials && !KeepsUp(sketch, Read(sketch, name).Fab, cancellation); trial++)
        {
            sketch.LotsPerDay *= 0.96;
        }

        return Read(sketch, name);
    }

    /// <summary>The fab is read from its own files, so it is exactly what anyone who opens them gets.</summary>
    private static InventedFab Read(FabSketch sketch, string name)
    {
        (string Path, byte[] Content)[] files = [.. sketch.Tables().Select(table => (table.File, table.ToBytes()))];
        using Package package = new(name, [.. files.Select(file => SourceFile.Of(file.Path, file.Content))]);
        return new(FabReader.Read(package), files);
    }

    /// <summary>Sets the starts and the tools for the size of group that is wanted. Process times then make up for the rounding.</summary>
    private static void Size(FabSketch sketch, string name)
    {
        GroupSketch[] groups = sketch.Process.Groups;
        double[] toolsPerDailyLot = Excess();
        sketch.LotsPerDay = sketch.Traits.ToolsPerGroup / toolsPerDailyLot.Average();
        foreach ((GroupSketch group, double tools) in groups.Zip(toolsPerDailyLot))
        {
            group.Tools = Math.Max(1, (int)Math.Round(tools * sketch.LotsPerDay));
        }

        foreach ((GroupSketch group, double excess) in groups.Zip(Excess()))
        {
            // A group with little to do stays lightly loaded, since its steps would otherwise become absurdly long.
            group.Minutes /= Math.Max(0.6, excess);
        }

        FabDefinition sized = Read(sketch, name).Fab.Definition;
        foreach (ReticleLoad reticle in new Bottlenecks(sized).Reticles)
        {
            sketch.Copies[sized.Reticles[reticle.Reticle].Name] =
                Math.Max(1, (int)Math.Ceiling(reticle.LoadPercent / 100 / MostReticleLoad));
        }

        // By group: the load of its tightest recipes, over the load that it should have.
        double[] Excess()
        {
            Bottlenecks loads = new(Read(sketch, name).Fab.Definition);
            Dictionary<int, double> tightest = loads.TightestSets.ToDictionary(set => set.ToolGroup, set => set.LoadPercent);
            return [.. groups.Select((group, index) => tightest.GetValueOrDefault(index, loads.LoadPercent(index)) / 100 / group.Load)];
        }
    }

    /// <summary>
    /// Runs the fab under its own rule. If it keeps up, its cycle times and waits set its due dates and queue-time limits.
    /// </summary>
    private static bool KeepsUp(FabSketch sketch, Fab fab, CancellationToken cancellation)
    {
        double rawDays = fab.Definition.Products.Max(product => product.RawProcessSeconds(RouteStep.StandardLotWafers)) / Duration.Day;
        double days = Math.Max(120, 20 * rawDays);
        Simulator simulator = new(fab, SimulationModel.Testbed);
        simulator.Restore(Snapshot.WarmUp(fab, SimulationModel.Testbed, days / 2, seed: 0, cancellation), Rules.Own, seed: 0);
        int wipBefore = simulator.Wip;
        simulator.Run(days, cancellation);
        RolloutResult result = simulator.Result();

        // A furnace is always busy, however little goes into each batch, so its utilisation tells nothing.
        bool isSaturated = result.ToolGroups.Zip(sketch.Process.Groups)
            .Any(group => group.Second.BatchLots == 0 && !group.Second.Cascades && group.First.UtilizationPercent > 97);
        if (isSaturated || result.FinalWip - wipBefore > 0.02 * result.CompletedLots + Math.Sqrt(wipBefore) || !(result.Flow!.XFactor < 5))
        {
            return false;
        }

        foreach (LotTypeResult type in result.LotTypes.Where(type => type.CompletedLots > 0))
        {
            sketch.CycleTimeDays[type.Name] = type.CycleTimeDays!.Value;
        }

        ILookup<int, double> visits = fab.Definition.Products.Zip(new PlannedLoad(fab.Definition).Work)
            .SelectMany(product => product.First.Steps.Zip(product.Second))
            .ToLookup(step => step.First.ToolGroup, step => step.Second.Visits);
        foreach ((int index, ToolGroupResult group) in result.ToolGroups.Index())
        {
            sketch.WaitHours[group.Name] = group.Queue!.MeanLots / visits[index].Sum() / Duration.Hour;
        }

        return true;
    }
}
