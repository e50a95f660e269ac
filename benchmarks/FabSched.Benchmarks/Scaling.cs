using System.Diagnostics;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;

namespace FabSched.Benchmarks;

/// <summary>How time and memory grow, on HV/LM under the testbed model.</summary>
internal static class Scaling
{
    private const int Factor = 10;
    private const int Rounds = 5;

    public static void Run(string data)
    {
        Scenario scenario = new(data, "hvlm", SimulationModel.Testbed);
        Console.WriteLine("| Measure | Figure |");
        Console.WriteLine("|---|---:|");
        foreach (Dispatcher dispatcher in (Dispatcher[])[Rules.Cr, scenario.Authors])
        {
            scenario.Warm(dispatcher);
            Report($"Bytes allocated by a warm rollout, {dispatcher}", $"{scenario.AllocatedBytes(dispatcher, seed: 1)}");
            double[] gains = [.. Enumerable.Range(0, 5).Select(_ => Rate(scenario, dispatcher, 2) / Rate(scenario, dispatcher, 1)).Order()];
            Report($"Rollouts on two threads against one, {dispatcher}", $"{gains[2]:F2}× ({gains[0]:F2} to {gains[^1]:F2})");
        }

        Scenario timed = scenario.WithWindows();
        timed.CpuSeconds(Scenario.General, seed: 0);
        Report("Bytes allocated by a warm rollout, general", $"{timed.AllocatedBytes(Scenario.General, seed: 1)}");
        Report("Peak memory of the process so far", $"{Process.GetCurrentProcess().PeakWorkingSet64 / 1e6:F0} MB");
        double once = Enumerable.Range(0, 4).Average(seed => scenario.CpuSeconds(Rules.Cr, seed));
        Report("Time for ten times the days, cr", $"{scenario.CpuSeconds(Rules.Cr, seed: 1, Factor * Scenario.Days) / once:F1}×");
        Report("Bytes allocated by ten times the days, cr", $"{scenario.AllocatedBytes(Rules.Cr, seed: 2, Factor * Scenario.Days)}");
        CompareSizes(data, scenario);
        MeasureSnapshot(scenario.Snapshot);
    }

    private static void Report(string measure, string figure) => Console.WriteLine($"| {measure} | {figure} |");

    /// <summary>Rollouts a second, by the clock.</summary>
    private static double Rate(Scenario scenario, Dispatcher dispatcher, int threads)
    {
        const int RolloutsPerThread = 2;
        Stopwatch clock = Stopwatch.StartNew();
        Parallel.For(0, threads, _ =>
        {
            Simulator simulator = new(scenario.Snapshot.Fab, scenario.Snapshot.Model);
            for (int seed = 0; seed < RolloutsPerThread; seed++)
            {
                scenario.RollOut(simulator, dispatcher, seed);
            }
        });
        return threads * RolloutsPerThread / clock.Elapsed.TotalSeconds;
    }

    private static void CompareSizes(string data, Scenario usual)
    {
        Scenario large = new(data, "hvlm", SimulationModel.Testbed, Enlarge, warmUpDays: 90);
        (Scenario Usual, Scenario Large, Dispatcher Dispatcher, int Days)[] cases =
        [
            (usual, large, Rules.Cr, 30),
            (usual, large, Scenario.Shipped("smt2020-hvlm"), 10),
            (usual.WithWindows(), large.WithWindows(), Scenario.General, 10),
        ];
        foreach ((Scenario small, Scenario big, Dispatcher dispatcher, int days) in cases)
        {
            small.Warm(dispatcher);
            big.CpuSeconds(dispatcher, seed: 0, days: 1);

            // As in the race, the two take turns at the same work, and a shared machine can only add time.
            (double Small, double Big)[] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => (
                Enumerable.Range(0, Factor).Average(seed => small.CpuSeconds(dispatcher, seed, days)),
                big.CpuSeconds(dispatcher, seed: 1, days)))];
            Report(
                $"Time for ten times the tools and lots, {dispatcher}",
                $"{rounds.Min(round => round.Big) / rounds.Min(round => round.Small):F1}× "
                + $"(of the means, {rounds.Sum(round => round.Big) / rounds.Sum(round => round.Small):F1}×)");
        }

        Report("Memory of a simulator and its snapshot at ten times the fab", $"{HeldBytes(large) / HeldBytes(usual):F1}×");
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

    private static void MeasureSnapshot(Snapshot snapshot)
    {
        using MemoryStream stored = new();
        snapshot.Save(stored);
        Simulator simulator = new(snapshot.Fab, snapshot.Model);
        Report("Size of a stored snapshot", $"{stored.Length / 1e3:F0} kB");
        Report("Reading it", $"{MedianMilliseconds(() => Snapshot.Load(new MemoryStream(stored.ToArray()), snapshot.Fab)):F0} ms");
        Report("Restoring it into a simulator", $"{MedianMilliseconds(() => simulator.Restore(snapshot, Rules.Cr, 0)):F2} ms");
    }

    private static double MedianMilliseconds(Action action) => Enumerable.Range(0, 101).Select(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }).Order().ElementAt(50);
}
