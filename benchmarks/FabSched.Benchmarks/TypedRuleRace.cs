using FabSched.Learning;
using FabSched.Simulation;

namespace FabSched.Benchmarks;

/// <summary>The CPU time of typed rules and of the formulas that fit any fab, on LV/HM, against that of <c>odd</c>.</summary>
internal static class TypedRuleRace
{
    /// <summary>What an engineer might type: dates, setups, the queues ahead and the next batch.</summary>
    public const string TwelveTerms = "operationSlack/day + 0.5*criticalRatio - waiting/day + leastSetup/hour + stepTime/day" +
        " - queueTimeUrgency - batchFill + nextQueue + downstreamQueue - starvation - 0.2*sameSetupLots - completesBatch";

    /// <summary>The dearest twelve, since they need every kind of measurement.</summary>
    private const string EveryKind = "operationSlack/day - waiting/day + relativeStepTime + setupShare - queueTimeRisk + nextQueue" +
        " + downstreamQueue - 0.2*sameStepLots - completesBatch + 0.5*inboundFar + ownToolQueueAhead + newDedicationLoad";

    public static void Run(string data, Effort effort)
    {
        Scenario plain = new(data, "lvhm", SimulationModel.Testbed, warmUpDays: effort.WarmUpDays), timed = plain.WithWindows();
        (string Name, Scenario Scenario, Dispatcher Dispatcher)[] all =
        [
            ("`odd`", plain, Rules.Odd),
            Typed("One term", "operationSlack"),
            Typed("A sum of twelve terms", TwelveTerms),
            Typed("A sum of twelve terms, of every kind", EveryKind),
            Typed("Twelve terms that are no plain sum", $"min({TwelveTerms}, 1000)"),
            .. ShippedPolicies.Names.Intersect(["simple", "general"]).Select(name => ($"`{name}`", plain, Scenario.Shipped(name))),
            ("`general`, with maintenance windows", timed, Scenario.General),
        ];
        effort.Warm(days => all.Sum(each => each.Scenario.CpuSeconds(each.Dispatcher, seed: 0, days / 2)));
        Turns turns = new(effort.Rounds, [.. all.Select(each => Runner(each.Scenario, each.Dispatcher))]);
        Console.WriteLine("| Dispatcher | Seconds | Against `odd` |\n|---|---:|---:|");
        foreach ((int index, (string name, _, _)) in all.Index())
        {
            Console.WriteLine($"| {name} | {turns.Median(index):F3} | {turns.Ratio(index, 0)} |");
        }

        (string, Scenario, Dispatcher) Typed(string name, string text) => (name, plain, TypedRule.Parse(text, name).ToDispatcher(name));

        Func<int, double> Runner(Scenario scenario, Dispatcher dispatcher) => round => scenario.CpuSeconds(dispatcher, round, effort.Days);
    }
}
