using System.Diagnostics;
using FabSched.Simulation;

namespace FabSched.Benchmarks;

/// <summary>How time and memory grow, on HV/LM under the testbed model.</summary>
internal static class Scaling
{
    private const int Factor = 10;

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
