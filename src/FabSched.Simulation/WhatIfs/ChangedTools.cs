using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.WhatIfs;

/// <summary>A fab's tools, qualifications, reticles and closed hours, as the changes of a what-if leave them.</summary>
internal sealed class ChangedTools
{
    private readonly FabDefinition old;
    private readonly ToolGroup[] groups;

    /// <summary>By recipe: the speed of each tool that may run it. A recipe that is not here runs on any tool.</summary>
    private readonly OrderedDictionary<string, OrderedDictionary<(int Group, int Place), double>> recipes = [];

    public ChangedTools(FabDefinition old, IReadOnlyList<Change> changes)
    {
        (this.old, groups) = (old, [.. old.ToolGroups]);
        Reticle[] reticles = [.. old.Reticles];
        foreach (Change.Tools change in changes.OfType<Change.Tools>())
        {
            ToolGroup group = old.ToolGroups[change.Group];
            groups[change.Group] = group with { Tools = change.Count, Stations = [.. group.Stations.Take(change.Count)] };
        }

        foreach (Change.Copies change in changes.OfType<Change.Copies>())
        {
            reticles[change.Reticle] = reticles[change.Reticle] with { Copies = change.Count };
        }

        Fab = old with
        {
            ToolGroups = groups,
            Reticles = reticles,
            Qualifications = Qualifications([.. changes.OfType<Change.Qualify>()]),
            ClosedHours = [.. old.ClosedHours.Where(hours => !(hours.Place >= groups[hours.ToolGroup].Tools))],
        };
    }

    public FabDefinition Fab { get; }

    /// <summary>Names the first step that no tool may run any more, if there is one.</summary>
    public string? Stranded()
    {
        QualifiedTools tools = new(Fab);
        return (
            from product in Fab.Products
            from each in product.Steps.Zip(tools.Speeds(product.Steps))
            let recipe = each.First.Recipe
            where each.Second.All(speed => speed == 0) || (recipe is not null && recipes.GetValueOrDefault(recipe)?.Count == 0)
            select $"step {each.First.Id} of {product.Name}{(recipe is null ? "" : $", whose recipe is {recipe}")}").FirstOrDefault();
    }

    private IReadOnlyList<Qualification> Qualifications(Change.Qualify[] changes)
    {
        if (changes is [] && old.Qualifications.All(own => groups[own.ToolGroup].Tools == old.ToolGroups[own.ToolGroup].Tools))
        {
            return old.Qualifications;
        }

        foreach (IGrouping<string, Qualification> recipe in old.Qualifications.GroupBy(own => own.Recipe))
        {
            IEnumerable<(int, int)> added =
                recipe.Select(own => own.ToolGroup).Distinct().SelectMany(group => ToolsOf(group).Skip(old.ToolGroups[group].Tools));

            // A new tool may run every recipe of its group.
            recipes[recipe.Key] = new(
            [
                .. recipe.Where(own => own.Place < groups[own.ToolGroup].Tools)
                    .Select(own => KeyValuePair.Create((own.ToolGroup, own.Place), own.Speed)),
                .. added.Select(tool => KeyValuePair.Create(tool, 1.0)),
            ]);
        }

        ILookup<string?, int> groupsOf =
            old.Products.SelectMany(product => product.Steps).ToLookup(step => step.Recipe, step => step.ToolGroup);
        foreach (Change.Qualify change in changes.Where(change => !change.IsQualified))
        {
            // Until now it ran on any tool, and it must go on running on the others.
            recipes.TryAdd(change.Recipe, new(groupsOf[change.Recipe].Distinct().SelectMany(ToolsOf).ToDictionary(tool => tool, _ => 1.0)));
        }

        foreach (Change.Qualify change in changes.Where(change => recipes.ContainsKey(change.Recipe)))
        {
            OrderedDictionary<(int, int), double> tools = recipes[change.Recipe];
            foreach (int place in change.Places)
            {
                _ = change.IsQualified ? tools.TryAdd((change.Group, place), 1) : tools.Remove((change.Group, place));
            }
        }

        return
        [
            .. from recipe in recipes
               from tool in recipe.Value
               select new Qualification(recipe.Key, tool.Key.Group, tool.Key.Place, tool.Value),
        ];
    }

    private IEnumerable<(int Group, int Place)> ToolsOf(int group) =>
        Enumerable.Range(0, groups[group].Tools).Select(place => (group, place));
}
