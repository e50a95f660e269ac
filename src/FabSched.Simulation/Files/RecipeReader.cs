using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files;

/// <summary>Reads what steps need besides a tool group: recipes with their qualified tools, and reticles.</summary>
internal sealed class RecipeReader
{
    private readonly FabFiles tables;
    private readonly NamePool recipes = new();
    private readonly HashSet<(string Recipe, int Group)> usedRecipes = [];
    private readonly HashSet<int> usedReticles = [];
    private readonly Catalog<ReticleEntry> reticles;
    private bool lacksReticles;

    public RecipeReader(FabFiles tables)
    {
        TableSet files = tables.OpenIfThere(Schemas.Reticles);
        (this.tables, reticles, lacksReticles) = (tables, files.Catalog<ReticleEntry>("reticle"), files is { Tables: [], IsSound: true });
        foreach (Row row in files.Rows())
        {
            row.Require("RETICLE", "QTY");
            Reticle reticle = new(row.Name("RETICLE") ?? "", row.Integer("QTY", 1, FabLimits.ReticleCopies) ?? 1);
            reticles.Add(row, "RETICLE", reticle.Name, new(reticles.Count, reticle, row));
            row.Limit(reticles.Count, FabLimits.Reticles, "reticles");
        }
    }

    /// <summary>Gives a step the recipe and the reticle of its row.</summary>
    public RouteStep WithNeeds(RouteStep step, Row row)
    {
        if (lacksReticles && row.Has("RETICLE"))
        {
            string file = Schemas.Reticles.File;
            row.Error("RETICLE", $"{file}, which should give this reticle's copies, is missing{tables.Source.Hint(file)}");
            (lacksReticles, reticles.IsIncomplete) = (false, true);
        }

        step = step with { Recipe = recipes.Read(row, "RECIPE"), Reticle = reticles.Find(row, "RETICLE")?.Index };
        usedRecipes.UnionWith(step.Recipe is null ? [] : [(step.Recipe, step.ToolGroup)]);
        usedReticles.UnionWith(step.Reticle is int reticle ? [reticle] : []);
        return step;
    }

    /// <summary>Call it once the routes are read.</summary>
    public Reticle[] Reticles()
    {
        foreach (ReticleEntry unused in reticles.Items.Where(entry => !usedReticles.Contains(entry.Index) && !tables.Log.HasErrors))
        {
            unused.Row.Warn("RETICLE", "no step needs this reticle, so it has no effect");
        }

        return [.. reticles.Items.Select(entry => entry.Reticle)];
    }

    /// <summary>Call it once the routes are read. The order of the rows makes no difference.</summary>
    public Qualification[] ReadQualifications(StationReader stations)
    {
        const int MostSuggestions = 20;
        HashSet<string> inRoutes = new(recipes.Names, StringComparer.OrdinalIgnoreCase), strangers = [];
        Dictionary<Qualification, int> lines = [];
        List<Qualification> all = [];
        TableSet files = tables.OpenIfThere(Schemas.Qualifications);
        foreach (Row row in files.Rows())
        {
            row.Require("RECIPE", "STN");
            (string? recipe, ToolPlace? tool) = (recipes.Read(row, "RECIPE"), stations.Find(row, "STN"));
            double speed = StationReader.Speed(row);
            if (recipe is null || tool is null)
            {
                continue;
            }

            Qualification pair = new(recipe, tool.Group.Index, tool.Place);
            if (!lines.TryAdd(pair, row.Line))
            {
                row.Error("STN", $"this tool is already qualified for {Quote(recipe)} on line {lines[pair]}");
            }
            else if (!tables.Log.HasErrors && !inRoutes.Contains(recipe))
            {
                // A misspelt recipe would let its steps run on any tool, so the first few get a suggestion.
                strangers.UnionWith(strangers.Count < MostSuggestions ? [recipe] : []);
                row.Warn("RECIPE", strangers.Contains(recipe)
                    ? $"no step has the recipe {Quote(recipe)}{Suggestion(recipe, inRoutes.Take(1_000))}"
                    : "no step has this recipe");
            }
            else if (!tables.Log.HasErrors && !usedRecipes.Contains((recipe, tool.Group.Index)))
            {
                row.Warn("STN", $"no step of {tool.Group.Group.Name} has the recipe {Quote(recipe)}, so this tool never runs it");
            }

            all.Add(pair with { Speed = speed });
            row.Limit(all.Count, FabLimits.Qualifications, "qualifications");
        }

        if (files.Tables.Count > 0 && all.Count == 0 && inRoutes.Count > 0 && !tables.Log.HasErrors)
        {
            tables.Log.Warn(new(files.Name, null, null, "it has no rows, so every recipe runs on any tool of its group"));
        }

        return [.. all.OrderBy(own => own.Recipe, StringComparer.Ordinal).ThenBy(own => (own.ToolGroup, own.Place))];
    }

    /// <summary>Reports each step that no tool may run. Call it only for a fab without other faults.</summary>
    public static void CheckSteps(FabDefinition fab, IEnumerable<Route> routes)
    {
        QualifiedTools qualified = new(fab);
        long pairs = 0;
        HashSet<(int, string?)> counted = [];
        foreach (Route route in routes)
        {
            foreach ((RouteStep step, Row row) in route.Steps.Zip(route.Rows))
            {
                bool isNew = counted.Add((step.ToolGroup, step.Recipe)) || step.DedicatesStep is not null;
                pairs += isNew ? fab.ToolGroups[step.ToolGroup].Tools : 0;
                row.Limit(pairs, FabLimits.RecipeToolPairs, "pairs of a recipe and a tool of its group");
            }

            double[][] speeds = qualified.Speeds(route.Steps);
            foreach ((int position, RouteStep step) in route.Steps.Index())
            {
                (Row row, string group) = (route.Rows[position], fab.ToolGroups[step.ToolGroup].Name);
                if (!qualified.Speeds(step.ToolGroup, step.Recipe).Any(speed => speed > 0))
                {
                    row.Error("RECIPE", $"no tool may run this step: none of {group} is qualified for {Quote(step.Recipe!)}");
                }
                else if (!speeds[position].Any(speed => speed > 0) && speeds[step.DedicatesStep!.Value].Any(speed => speed > 0))
                {
                    string later = route.Steps[step.DedicatesStep.Value].Id;
                    row.Error("FORSTEP", $"no tool may run this step: it dedicates step {later}, and no tool is qualified for both");
                }
                else if (speeds[position].Any(speed => speed > 0)
                    && !speeds[position].Zip(qualified.OpenShares(step.ToolGroup)).Any(tool => tool is ( > 0, > 0)))
                {
                    row.Error("STNFAM", $"no tool may run this step: each tool of {group} that could is closed for the whole week");
                }
            }
        }
    }

    private sealed record ReticleEntry(int Index, Reticle Reticle, Row Row);
}
