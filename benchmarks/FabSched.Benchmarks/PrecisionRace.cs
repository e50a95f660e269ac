using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Stages;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Benchmarks;

/// <summary>
/// The rollouts that find foundry's best added tool with a precision, against equal shares of the same seeds. Equal shares stop at the
/// first round at which every saving is as exact or as clearly out, by intervals that allow for stopping in the same way.
/// </summary>
internal static class PrecisionRace
{
    private const int Groups = 10, MostSeeds = 100;

    public static void Run(double precision, double days, int trials)
    {
        Console.WriteLine("| First seed | Best | Seeds of each | Rollouts | Equal shares' best | Their rollouts | Share |");
        Console.WriteLine("|---:|---|---|---:|---|---:|---:|");
        for (int trial = 0; trial < trials; trial++)
        {
            EvaluationSettings settings = new() { Settle = days, Days = days, Seeds = 5, FirstSeed = trial * MostSeeds };
            Evaluation today = Warm(settings).Compare([Rules.Own]);
            Fab fab = Fab.Foundry;
            WhatIf[] tools =
            [
                .. fab.Definition.ToolGroups.Index().Where(group => !group.Item.IsDelay)
                    .OrderByDescending(group => today.Results[0].ToolGroups[group.Index].WaitingDays!.Mean).Take(Groups)
                    .Select(group => new WhatIf(group.Item.Name, [new Change.Tools(group.Index, group.Item.Tools + 1)])),
            ];
            settings = settings with { Precision = precision, MostSeeds = MostSeeds };
            List<double?>[] raced = CycleTimes(settings, tools);
            List<double?>[] equal = EqualShares(settings, tools);
            (int spent, int shared) = (raced.Sum(seeds => seeds.Count), equal.Sum(seeds => seeds.Count));
            Console.WriteLine($"| {settings.FirstSeed} | {Best(raced)} | {string.Join(' ', raced.Select(seeds => seeds.Count))} " +
                $"| {spent} | {Best(equal)} | {shared} | {(double)spent / shared:F2} |");

            string Best(List<double?>[] all) =>
                tools.Zip(all.Skip(1)).MinBy(tool => PairedDifference.Between(tool.Second, all[0])!.Mean).First.Name;
        }
    }

    private static WarmFab Warm(EvaluationSettings settings) => new(new LocalStages(null, null, default), Fab.Foundry, settings);

    /// <summary>By seed: of the unchanged fab, and then of each added tool.</summary>
    private static List<double?>[] CycleTimes(EvaluationSettings settings, WhatIf[] tools)
    {
        Evaluation ranked = Warm(settings).Rank("tools", Rules.Own, tools, rolloutsAfter: 0, lotsPerDay: null);
        IEnumerable<DispatcherResult> all = ranked.WhatIfs.Select(tool => tool.Results[0]).Prepend(ranked.Results[0]);
        return [.. all.Select(result => result.CycleTimeDays.Values!.ToList())];
    }

    private static List<double?>[] EqualShares(EvaluationSettings settings, WhatIf[] tools)
    {
        Entrant[] entrants = [new(null, Competes: false), .. tools.Select(_ => new Entrant(0, Competes: true))];
        Race<double?> judge = new(entrants, settings.Rounds(), settings.Precision!.Value, [value => value]);
        foreach (int seeds in settings.Rounds().TakeWhile((_, round) => round == 0 || judge.Open.Any()))
        {
            int done = judge.Results[0].Count;
            EvaluationSettings next = settings with { Precision = null, FirstSeed = settings.FirstSeed + done, Seeds = seeds - done };
            foreach ((List<double?> all, List<double?> more) in judge.Results.Zip(CycleTimes(next, tools)))
            {
                all.AddRange(more);
            }
        }

        return judge.Results;
    }
}
