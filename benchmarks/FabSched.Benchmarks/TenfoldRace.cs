using FabSched.Simulation;
using FabSched.Simulation.Fabs;

namespace FabSched.Benchmarks;

/// <summary>HV/LM against a fab with ten times its tools and lots. In each round the usual fab runs ten seeds, and the large one.</summary>
internal static class TenfoldRace
{
    private const int Factor = 10;

    public static void Run(string data, Effort effort)
    {
        Scenario usual = new(data, "hvlm", SimulationModel.Testbed, warmUpDays: effort.WarmUpDays);
        Scenario large = new(data, "hvlm", SimulationModel.Testbed, Enlarge, effort.WarmUpDays / 4);
        (Scenario Usual, Scenario Large, Dispatcher Dispatcher)[] cases =
        [
            (usual, large, Rules.Cr),
            (usual, large, Scenario.Shipped("smt2020-hvlm")),
            (usual.WithWindows(), large.WithWindows(), Scenario.General),
        ];
        Console.WriteLine("| Dispatcher | Time, by the means of the rounds | By their median |\n|---|---:|---:|");
        foreach ((Scenario small, Scenario big, Dispatcher dispatcher) in cases)
        {
            effort.Warm(days => small.CpuSeconds(dispatcher, seed: 0, days));
            big.CpuSeconds(dispatcher, seed: 0, days: 1);
            Turns turns = new(effort.Rounds,
            [
                round => Enumerable.Range(Factor * round, Factor).Average(seed => small.CpuSeconds(dispatcher, seed, effort.Days)),
                round => big.CpuSeconds(dispatcher, seed: round, effort.Days),
            ]);
            Console.WriteLine($"| `{dispatcher}` | {turns.Mean(1) / turns.Mean(0):F1} | {turns.Ratio(1, 0)} |");
        }

        Console.WriteLine($"A simulator and its snapshot take {HeldBytes(large) / HeldBytes(usual):F1} times the memory.");
    }

    private static double HeldBytes(Scenario scenario)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        Simulator simulator = new(scenario.Snapshot.Fab, scenario.Snapshot.Model);
        scenario.RollOut(simulator, Scenario.General, seed: 1, days: 1);
        Snapshot taken = simulator.TakeSnapshot();
        long held = GC.GetTotalMemory(forceFullCollection: true) - before;
        GC.KeepAlive((simulator, taken));
        return held;
    }

    /// <summary>The same routes, with ten times the tools in every group, the releases and the initial lots.</summary>
    private static Fab Enlarge(Fab fab) => new(fab.Name, fab.Definition with
    {
        ToolGroups = [.. fab.Definition.ToolGroups.Select(group => group with { Tools = Factor * group.Tools })],
        InitialLots = [.. fab.Definition.InitialLots.SelectMany(lot => Enumerable.Repeat(lot, Factor))],
        Orders =
        [
            .. fab.Definition.Orders.Select(order =>
                order with { Interval = new Duration(order.Interval.MeanSeconds / Factor), Releases = Factor * order.Releases }),
        ],
    });
}
