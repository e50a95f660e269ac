using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Capacities;

/// <summary>A qualification or reticle that may help. <paramref name="Promise"/> only ranks it among the others.</summary>
internal sealed record Candidate(WhatIf WhatIf, string Description, string ToolGroup, double WaitingDays, double Promise);

/// <summary>Picks the qualifications and reticles that are worth simulating, by the planned load and by where lots wait today.</summary>
internal sealed class Shortlist(FabDefinition fab, DispatcherResult today)
{
    public const int Length = 12;

    private const int ForLoad = 3, ForReticles = 3, ToolsForOneRecipe = 2;

    /// <summary>A tool that is never idle may still take a recipe, and leave its other work to the rest of its group.</summary>
    private const double LeastIdlePercent = 1;

    private readonly QualifiedTools qualified = new(fab);
    private readonly ILookup<(string Group, string Tool), double?> utilization =
        today.Tools.ToLookup(tool => (tool.ToolGroup, tool.Name), tool => tool.UtilizationPercent.Mean);

    private readonly ILookup<(string Group, string? Recipe), double> waiting =
        today.Shortages.ToLookup(shortage => (shortage.ToolGroup, shortage.Recipe), shortage => shortage.WaitingDays);

    public Candidate[] Pick()
    {
        Bottlenecks plan = new(fab);
        Option[] options = [.. Options().OrderByDescending(option => option.Candidate.Promise)];
        Candidate[] reticles = [.. Reticles(plan).OrderByDescending(candidate => candidate.Promise)];

        // Also try to relieve each group's most loaded tools. Waiting beside idle tools misses them if the other tools are busy too.
        IEnumerable<Candidate> relievers = plan.TightestSets
            .Select(set => options.FirstOrDefault(option =>
                option.Group == set.ToolGroup && !set.Places.Contains(option.Place) && option.Recipes.Intersect(set.Recipes).Any()))
            .OfType<Option>().Select(option => option.Candidate).Take(ForLoad);
        IEnumerable<Candidate> waitedFor = options.Select(option => option.Candidate).Concat(reticles)
            .Where(candidate => candidate.Promise > 0).OrderByDescending(candidate => candidate.Promise);
        return [.. relievers.Concat(reticles.Take(ForReticles)).Concat(waitedFor).DistinctBy(each => each.WhatIf.Name).Take(Length)];
    }

    /// <summary>The reticles worth another copy. They are ranked by waiting, or by load if no lot finished.</summary>
    private IEnumerable<Candidate> Reticles(Bottlenecks plan) =>
        from load in plan.Reticles
        let reticle = fab.Reticles[load.Reticle]
        let waits = today.Shortages.Where(shortage => shortage.Reticle == reticle.Name).ToArray()
        where (waits.Length > 0 || load.LoadPercent > 100) && reticle.Copies < FabLimits.ReticleCopies
        let step = fab.Products.SelectMany(product => product.Steps).First(step => step.Reticle == load.Reticle)
        let days = waits.Sum(shortage => shortage.WaitingDays)
        select new Candidate(
            new($"reticles:{reticle.Name}=+1", [new Change.Copies(load.Reticle, reticle.Copies + 1)]),
            $"add a copy of the reticle {reticle.Name}",
            fab.ToolGroups[step.ToolGroup].Name,
            days,
            Promise: days);

    /// <summary>
    /// For each recipe that lots wait for, the tools with the most spare time. A dedicated step follows the earlier step's tool.
    /// </summary>
    private IEnumerable<Option> Options()
    {
        IEnumerable<(int Group, string[] Recipes)> needs =
            from product in fab.Products
            let dedicated = product.Steps.Where(step => step.Chance == 1).Select(step => step.DedicatesStep).ToHashSet()
            from each in product.Steps.Index()
            where !dedicated.Contains(each.Index)
            select (each.Item.ToolGroup, ShortageDays.RecipesOf(product, each.Index).Distinct().ToArray());
        return needs.DistinctBy(need => (need.Group, string.Join('\n', need.Recipes)))
            .SelectMany(need => Options(need.Group, need.Recipes));
    }

    private IEnumerable<Option> Options(int toolGroup, string[] recipes)
    {
        ToolGroup tools = fab.ToolGroups[toolGroup];
        (int Place, string[] Missing, double Room)[] barred =
        [
            .. from place in Enumerable.Range(0, tools.Tools)
               let missing = recipes.Where(recipe => qualified.Speeds(toolGroup, recipe)[place] == 0).ToArray()
               where missing.Length > 0
               let idle = Math.Max(LeastIdlePercent, 100 - utilization[(tools.Name, tools.NameOf(place))].FirstOrDefault() ?? 0)
               let room = idle * tools.SpeedOf(place) / missing.Length
               orderby room descending
               select (place, missing, room),
        ];
        double days = barred is [] ? 0 : waiting[(tools.Name, recipes[0])].Sum();
        return barred.Take(ToolsForOneRecipe).Select(tool => new Option(toolGroup, tool.Place, tool.Missing, new(
            new(
                string.Join(',', tool.Missing.Select(recipe => $"qualify:{recipe}={tools.NameOf(tool.Place)}")),
                [.. tool.Missing.Select(recipe => new Change.Qualify(toolGroup, recipe, [tool.Place], IsQualified: true))]),
            $"qualify {tools.NameOf(tool.Place)} for {string.Join(" and ", tool.Missing)}",
            tools.Name,
            days,
            Promise: days * tool.Room / barred[0].Room)));
    }

    private sealed record Option(int Group, int Place, string[] Recipes, Candidate Candidate);
}
