using FabSched.Learning.Features;
using FabSched.Learning.PyTorch;
using FabSched.Simulation;

namespace FabSched.Benchmarks;

/// <summary>The same rollouts in an older build and in this one, in one process. Policies have the older build's weights in both.</summary>
internal sealed class BuildRace(string data, string olderFolder, Effort effort)
{
    private const string Authors = "authors";

    private readonly Build[] builds = [new(olderFolder), new(AppContext.BaseDirectory)];

    public void Run(string model, string? onlyScenario, string[] onlyDispatchers)
    {
        Console.WriteLine("| Scenario | Dispatcher | Older, ns for each job | Now | Ratio | Same results |\n|---|---|---:|---:|---:|---|");
        foreach (string scenario in (string[])(onlyScenario is null ? ["hvlm", "lvhm"] : [onlyScenario]))
        {
            Array.ForEach(builds, build => build.Open(FolderOf(scenario), model, model == "paper" ? 0 : 0.1, effort.WarmUpDays));
            string[] usual = [.. Rules.All.Select(rule => rule.Name), $"smt2020-{scenario}", "general", Authors, TypedRuleRace.TwelveTerms];
            foreach (string name in onlyDispatchers is [] ? usual : onlyDispatchers)
            {
                Race(scenario, name, Dispatchers(scenario, name));
            }
        }
    }

    private string FolderOf(string scenario) => Path.Combine(data, "smt2020", scenario);

    private void Race(string scenario, string name, object[] dispatchers)
    {
        effort.Warm(days => builds.Zip(dispatchers).Sum(side => side.First.CpuSeconds(side.Second, seed: 0, days)));
        HashSet<(int Round, (long, double) Outcome)> outcomes = [];
        Turns turns = new(effort.Rounds, [round => Nanoseconds(0, round), round => Nanoseconds(1, round)]);
        Console.WriteLine($"| {scenario} | `{name[..Math.Min(name.Length, 40)]}` | {turns.Median(0):F0} | {turns.Median(1):F0} " +
            $"| {turns.Ratio(1, 0)} | {(outcomes.Count == effort.Rounds ? "yes" : "no")} |");

        double Nanoseconds(int side, int round)
        {
            double seconds = builds[side].CpuSeconds(dispatchers[side], round, effort.Days);
            (long Jobs, double) outcome = builds[side].Outcome;
            outcomes.Add((round, outcome));
            return 1e9 * seconds / outcome.Jobs;
        }
    }

    private object[] Dispatchers(string scenario, string name)
    {
        string weights = Path.Combine(data, "reference", $"authors-{scenario}.pt");
        byte[]? json = name == Authors
            ? StateDict.Load(weights, FeatureSet.Paper.Names, Fab.Load(FolderOf(scenario)).Areas).ToJson()
            : builds[0].ShippedJson(name);
        string file = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(file, json ?? []);
            return [.. builds.Select(build => build.Dispatcher(json is null ? name : file))];
        }
        finally
        {
            File.Delete(file);
        }
    }
}
