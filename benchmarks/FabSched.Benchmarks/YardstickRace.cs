using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using FabSched.Simulation;

namespace FabSched.Benchmarks;

/// <summary>The CPU time of a 180-day rollout, on the C++ yardstick and on FabSched in turn.</summary>
internal static partial class YardstickRace
{
    /// <summary>A policy's work depends on how long a seed lets the queues grow, so each side is averaged over several.</summary>
    private const int Seeds = 3;

    /// <summary>The yardstick has no formula, so ours race its rule.</summary>
    private static readonly (string Model, bool IsNetwork)[] Cases = [("testbed", false), ("testbed", true), ("paper", true)];

    public static void Run(string data, string script, int rounds, string? onlyModel, string? onlyScenario)
    {
        Console.WriteLine("| Scenario | Model | Dispatcher | Yardstick, s | FabSched, s | Ratio | Ratio of the means |");
        Console.WriteLine("|---|---|---|---:|---:|---:|---:|");
        foreach ((string model, bool isNetwork) in Cases.Where(race => race.Model == (onlyModel ?? race.Model)))
        {
            foreach (string name in (string[])(onlyScenario is null ? ["hvlm", "lvhm"] : [onlyScenario]))
            {
                Scenario scenario = new(data, name, SimulationModel.Named(model));
                Race(scenario, isNetwork, rounds, () => YardstickSeconds(script, name, model, isNetwork));
            }
        }
    }

    private static void Race(Scenario scenario, bool isNetwork, int rounds, Func<double> yardstick)
    {
        string name = scenario.Snapshot.Fab.Name;
        (Scenario Scenario, Dispatcher Dispatcher)[] runners = isNetwork
            ? [(scenario, scenario.Authors)]
            : [(scenario, Rules.Cr), (scenario, Scenario.Shipped($"smt2020-{name}")), (scenario.WithWindows(), Scenario.General)];
        Array.ForEach(runners, runner => runner.Scenario.Warm(runner.Dispatcher));
        (double Theirs, double[] Ours)[] times =
            [.. Enumerable.Range(0, rounds).Select(_ => (yardstick(), runners.Select(Seconds).ToArray()))];
        foreach ((int index, (_, Dispatcher dispatcher)) in runners.Index())
        {
            // Every round is the same work, and a shared machine can only add time, so the fastest round is the fairest.
            (double theirs, double ours) = (times.Min(round => round.Theirs), times.Min(round => round.Ours[index]));
            Console.WriteLine($"| {name} | {scenario.Snapshot.Model.Name} | {dispatcher.Name} | {theirs:F2} | {ours:F2} "
                + $"| {theirs / ours:F1} | {times.Sum(round => round.Theirs) / times.Sum(round => round.Ours[index]):F1} |");
        }

        static double Seconds((Scenario Scenario, Dispatcher Dispatcher) runner) =>
            Enumerable.Range(1, Seeds).Average(seed => runner.Scenario.CpuSeconds(runner.Dispatcher, seed));
    }

    private static double YardstickSeconds(string script, string scenario, string model, bool isNetwork)
    {
        // Its warm-up seed 1 is the one that gives LV/HM the paper's WIP, and so the same queues as ours.
        string warmUp = $"warmup-seed={((scenario, model) is ("lvhm", "paper") ? 1 : 0)}";
        string[] arguments = [script, scenario, $"model={model}", $"rules={(isNetwork ? "net" : "cr")}", $"n={Seeds}", warmUp];
        using Process process = Process.Start(new ProcessStartInfo("bash", arguments) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        return CpuTime().Match(output) is { Success: true } match
            ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : throw new InvalidOperationException($"The yardstick printed no time: {output}");
    }

    [GeneratedRegex(@"cpu ([\d.]+)s")]
    private static partial Regex CpuTime();
}
