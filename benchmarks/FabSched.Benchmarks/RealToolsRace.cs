using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;

namespace FabSched.Benchmarks;

/// <summary>What tools that differ cost: LV/HM's CPU time for each job, with and without them. The two take turns.</summary>
internal static class RealToolsRace
{
    private const int RecipesPerGroup = 4;

    public static void Run(string data, Effort effort)
    {
        Scenario plain = new(data, "lvhm", SimulationModel.Testbed, warmUpDays: effort.WarmUpDays);
        Scenario real = new(data, "lvhm", SimulationModel.Testbed, WithRealTools, effort.WarmUpDays);
        Console.WriteLine("| Dispatcher | As it is, ns for each job | With real tools | Ratio | Bytes allocated |");
        Console.WriteLine("|---|---:|---:|---:|---:|");
        foreach (Dispatcher dispatcher in (Dispatcher[])[Rules.Cr, Scenario.General])
        {
            effort.Warm(days => plain.CpuSeconds(dispatcher, seed: 0, days / 2) + real.CpuSeconds(dispatcher, seed: 0, days / 2));
            Turns turns = new(effort.Rounds, [round => Nanoseconds(plain, round), round => Nanoseconds(real, round)]);
            long bytes = real.AllocatedBytes(dispatcher, seed: 1, effort.Days);
            Console.WriteLine($"| `{dispatcher.Name}` | {turns.Median(0):F0} | {turns.Median(1):F0} | {turns.Ratio(1, 0)} | {bytes} |");

            double Nanoseconds(Scenario scenario, int seed) => 1e9 * scenario.CpuSeconds(dispatcher, seed, effort.Days) / scenario.Jobs;
        }
    }

    /// <summary>
    /// Every other group gets speeds, and recipes that three tools in four may run. Each stepper step gets a reticle of its own.
    /// </summary>
    private static Fab WithRealTools(Fab fab)
    {
        FabDefinition old = fab.Definition;
        SplitMix random = new(1);
        HashSet<int> chosen =
            [.. Enumerable.Range(0, old.ToolGroups.Count).Where(group => !old.ToolGroups[group].IsDelay && group % 2 == 0)];
        List<Reticle> reticles = [];
        return new(fab.Name, old with
        {
            ToolGroups = [.. old.ToolGroups.Select((group, index) => chosen.Contains(index) ? WithSpeeds(group) : group)],
            Products = [.. old.Products.Select(
                (product, index) => product with { Steps = [.. product.Steps.Select(step => WithNeeds(step, index))] })],
            Qualifications =
            [
                .. from index in chosen
                   let tools = old.ToolGroups[index].Tools
                   from recipe in Enumerable.Range(0, RecipesPerGroup)
                   from place in Enumerable.Range(0, tools)
                   where tools < 3 || (place + recipe) % 4 != 0
                   select new Qualification($"{index}-{recipe}", index, place),
            ],
            Reticles = reticles,
        });

        ToolGroup WithSpeeds(ToolGroup group) => group with
        {
            Stations =
                [.. Enumerable.Range(0, group.Tools).Select(place => new Station(group.NameOf(place), 0.95 + 0.2 * random.NextDouble()))],
        };

        // A product's stepper steps share a recipe, since they dedicate one another.
        RouteStep WithNeeds(RouteStep step, int product)
        {
            bool isStepper = old.ToolGroups[step.ToolGroup].Name.Split('_') is ["Litho", "FE" or "BE", _];
            reticles.AddRange(isStepper ? [new($"{product}-{step.Id}", Copies: 1)] : []);
            int recipe = isStepper ? product % RecipesPerGroup : random.Next(RecipesPerGroup);
            return step with
            {
                Recipe = chosen.Contains(step.ToolGroup) ? $"{step.ToolGroup}-{recipe}" : null,
                Reticle = isStepper ? reticles.Count - 1 : null,
            };
        }
    }
}
