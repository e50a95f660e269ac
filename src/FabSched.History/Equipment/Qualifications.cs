using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Records;
using FabSched.Simulation.Numerics;

namespace FabSched.History.Equipment;

/// <summary>Finds the tools that may run each recipe. A tool is left out only if luck cannot explain that it never ran it.</summary>
internal static class Qualifications
{
    /// <summary>Odds of a million to one, as a logarithm.</summary>
    private const double Proof = 14;

    /// <summary>Gives each step the recipe that the export names, on all tools so far.</summary>
    public static void NameRecipes(GroupLog log)
    {
        int UsualRecipe(StepDraft step) => step.Stays.CountBy(stay => log.Fab[stay].Recipe).MaxBy(recipe => recipe.Value).Key;
        foreach (var steps in log.Group.Steps.GroupBy(UsualRecipe))
        {
            RecipeDraft? recipe = steps.Key == Stay.Unknown ? null : new(log.Fab.History.Recipes[steps.Key], []);
            steps.ToList().ForEach(step => step.Recipe = recipe);
        }
    }

    public static void Fit(GroupLog log)
    {
        ToolDraft[] tools = [.. log.Group.ToolsToday];
        ILookup<ToolDraft, Job> byTool = log.Jobs.Where(IsFreeChoice).ToLookup(job => job.Tool);
        Dictionary<string, RecipeDraft> unnamed = [];
        List<RecipeDraft> limited = [];
        foreach (var steps in log.Group.Steps.GroupBy(step => (object?)step.Recipe ?? (object?)step.BatchFamily ?? step).ToList())
        {
            Job[] jobs = [.. steps.SelectMany(step => log[step])];
            HashSet<ToolDraft> seen = [.. jobs.Select(job => job.Tool)];
            ToolDraft[] qualified = [.. tools.Where(seen.Contains)];
            double unseenShare =
                (double)tools.Except(seen).Sum(tool => byTool[tool].Count()) / Math.Max(1, tools.Sum(tool => byTool[tool].Count()));
            double ways = MathNet.Numerics.SpecialFunctions.BinomialLn(tools.Length, qualified.Length);
            if (qualified.Length == 0 || jobs.Count(IsFreeChoice) * -PortableMath.Log(1 - 0.99 * unseenShare) < Proof + ways)
            {
                continue;
            }

            string key = string.Join('\n', qualified.Select(tool => tool.Name));
            RecipeDraft recipe = steps.First().Recipe
                ?? (unnamed[key] = unnamed.GetValueOrDefault(key) ?? new($"{log.Group.Name}_Recipe_{unnamed.Count + 1}", []));
            tools.Except(qualified).ToList().ForEach(tool => recipe.Tools.Remove(tool));
            qualified.ToList().ForEach(tool => recipe.Tools.TryAdd(tool, 1));
            steps.ToList().ForEach(step => step.Recipe = recipe);
            limited.Add(recipe);
        }

        foreach (RecipeDraft recipe in limited.Distinct())
        {
            string names = Guess.List(recipe.Tools.Keys.Select(tool => tool.Name));
            log.Guess(
                "Qualifications",
                $"{recipe.Name} runs on {recipe.Tools.Count} of {tools.Length} tools: {names}.",
                $"None of its {log.Group.Steps.Where(step => step.Recipe == recipe).Sum(step => log[step].Count):N0} jobs ran on another.");
        }
    }

    /// <summary>A lot that goes to a tool for its setup says nothing about the other tools.</summary>
    private static bool IsFreeChoice(Job job) => job.Step.Setup is null || job.ChangesSetup;
}
