using FabSched.Learning;
using FabSched.Simulation;

namespace FabSched.Benchmarks;

/// <summary>The CPU time of typed rules on LV/HM, against that of <c>odd</c>. They take turns, and each keeps its fastest round.</summary>
internal static class TypedRuleRace
{
    private const int Rounds = 5;
    private const double Days = 20;

    private static readonly string[] Texts =
    [
        "operationSlack",
        "operationSlack/day + 2*criticalRatio + leastSetup/hour - waiting/day + stepTime/day",
        "operationSlack/day + 2*criticalRatio + leastSetup/hour - waiting/day + nextQueue",
        "operationSlack/day - queueTimeUrgency - batchFill + downstreamQueue - starvation",
    ];

    public static void Run(string data)
    {
        Scenario scenario = new(data, "lvhm", SimulationModel.Testbed);
        Dispatcher[] all = [Rules.Odd, .. Texts.Select(text => TypedRule.Parse(text, "rule").ToDispatcher(text))];
        double[] fastest = [.. all.Select(_ => double.PositiveInfinity)];
        for (int turn = 0; turn < Rounds * all.Length; turn++)
        {
            ref double seconds = ref fastest[turn % all.Length];
            seconds = Math.Min(seconds, scenario.CpuSeconds(all[turn % all.Length], seed: 1, Days));
        }

        foreach ((Dispatcher dispatcher, double seconds) in all.Zip(fastest))
        {
            Console.WriteLine($"| `{dispatcher.Name}` | {seconds:F3} s | {seconds / fastest[0]:F2} |");
        }
    }
}
