using FabSched.Simulation.Numerics;

namespace FabSched.Simulation.Fabs;

/// <summary>The most loaded tools of a group, however the work is shared, and the recipes that can run only on them.</summary>
/// <param name="ToolGroup">A group with qualifications.</param>
/// <param name="Recipes">In ordinal order. Steps that have no recipe are not named.</param>
/// <param name="Places">The tools' places in the group. It is all of them where qualifications cost the group no capacity.</param>
/// <param name="LoadPercent">As in <see cref="GroupLoad"/>. No other set of the group has a higher one.</param>
internal sealed record TightestSet(int ToolGroup, string[] Recipes, int[] Places, double LoadPercent);

/// <summary>A recipe that only one tool of its group may run, and the load that it alone gives that tool.</summary>
internal sealed record LoneRecipe(string Recipe, int ToolGroup, int Place, double LoadPercent);

/// <summary>The share of its copies' time for which a reticle is needed, if each step runs on its fastest tool.</summary>
internal sealed record ReticleLoad(int Reticle, double LoadPercent);

/// <summary>
/// Finds overloads that a group's mean load hides: recipes with few tools, and reticles. Each list has the highest load first.
/// </summary>
internal sealed class Bottlenecks
{
    private const int MostNamed = 8;

    private readonly FabDefinition fab;
    private readonly List<int> tooLarge = [];

    public Bottlenecks(FabDefinition fab)
    {
        (this.fab, Plan) = (fab, new(fab));
        Demand[] demands = [.. Enumerable.Range(0, fab.Products.Count).SelectMany(Demands)];
        ILookup<int, Demand> byGroup = demands.Where(demand => demand.Work.At(1) > 0).ToLookup(demand => demand.Step.ToolGroup);
        TightestSets =
        [
            .. fab.Qualifications.Select(own => own.ToolGroup).Distinct().Order().Where(byGroup.Contains)
                .Select(group => Tightest(group, byGroup[group])).OfType<TightestSet>().OrderByDescending(set => set.LoadPercent),
        ];
        LoneRecipes =
        [
            .. demands.Where(demand => demand.Step.Recipe is not null).GroupBy(demand => (demand.Step.Recipe!, demand.Step.ToolGroup))
                .Select(Lone).OfType<LoneRecipe>().OrderByDescending(lone => lone.LoadPercent),
        ];
        ILookup<int?, Demand> byReticle = demands.ToLookup(demand => demand.Step.Reticle);
        Reticles =
        [
            .. fab.Reticles.Select((reticle, index) => new ReticleLoad(
                    index, 100 * byReticle[index].Sum(demand => demand.Work.At(demand.Speeds.Max())) / reticle.Copies))
                .OrderByDescending(reticle => reticle.LoadPercent),
        ];
    }

    public PlannedLoad Plan { get; }

    public IReadOnlyList<TightestSet> TightestSets { get; }

    public IReadOnlyList<LoneRecipe> LoneRecipes { get; }

    public IReadOnlyList<ReticleLoad> Reticles { get; }

    /// <summary>A group's mean load. It is lower than the plan's if each tool can keep to the recipes at which it is fast.</summary>
    public double LoadPercent(int group) => Math.Min(
        Plan.ToolGroups[group].LoadPercent, TightestSets.FirstOrDefault(set => set.ToolGroup == group)?.LoadPercent ?? double.MaxValue);

    /// <summary>A warning for each group, set of tools and reticle that cannot keep up with the orders.</summary>
    public IEnumerable<string> Overloads()
    {
        foreach (int group in Enumerable.Range(0, fab.ToolGroups.Count).OrderByDescending(LoadPercent))
        {
            (ToolGroup tools, TightestSet? set) = (fab.ToolGroups[group], TightestSets.FirstOrDefault(set => set.ToolGroup == group));
            if (set?.Places.Length < tools.Tools && set.Recipes.Length > 0 && IsOver(set.LoadPercent))
            {
                yield return $"{List(set.Recipes)} can run only on {List([.. set.Places.Select(tools.NameOf)])}. The planned load there is "
                    + $"{set.LoadPercent:F1}%, so that queue will keep growing. All of {tools.Name} has {LoadPercent(group):F1}%";
            }
            else if ((set?.LoadPercent ?? LoadPercent(group)) is var load && IsOver(load))
            {
                yield return $"{tools.Name} has a planned load of {load:F1}%, above 100%, so its queue will keep growing";
            }
        }

        foreach ((int reticle, double load) in Reticles.Where(reticle => IsOver(reticle.LoadPercent)))
        {
            yield return $"the reticle {fab.Reticles[reticle].Name} has a planned load of {load:F1}%, above 100%, so it needs more copies";
        }

        foreach (int group in tooLarge)
        {
            yield return $"{fab.ToolGroups[group].Name} has more than {LoadBalance.MostRows:N0} recipes and tools, "
                + "so only its mean load is checked";
        }
    }

    /// <summary>The first few names, for a sentence or a cell.</summary>
    public static string List(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(MostNamed)) + (names.Count > MostNamed ? $" and {names.Count - MostNamed} more" : "");

    private static bool IsOver(double percent) => Math.Round(percent, 6) > 100;

    /// <summary>
    /// The work of a product's steps. A step that is always dedicated uses the earlier step's tool, so the two form one task.
    /// </summary>
    private IEnumerable<Demand> Demands(int product)
    {
        IReadOnlyList<RouteStep> route = fab.Products[product].Steps;
        double[][] speeds = Plan.Qualified.Speeds(route);
        Dictionary<int, object> dedicated = [];
        foreach ((int position, RouteStep step) in route.Index())
        {
            // Steps with the same choice of tools form one task. They share one array of speeds, which serves as the key.
            object task = dedicated.GetValueOrDefault(position)
                ?? (step.DedicatesStep is null ? (object)(step.Recipe, speeds[position]) : (product, position));
            if (step is { DedicatesStep: int later, Chance: 1 })
            {
                dedicated[later] = task;
            }

            yield return new(step, Plan.Work[product][position], speeds[position], task);
        }
    }

    private TightestSet? Tightest(int group, IEnumerable<Demand> demands)
    {
        Demand[][] tasks = [.. demands.GroupBy(demand => demand.Task, (_, steps) => steps.ToArray())];
        int[] all = [.. Enumerable.Range(0, fab.ToolGroups[group].Tools)];
        if (tasks.Length + all.Length > LoadBalance.MostRows)
        {
            tooLarge.Add(group);
            return null;
        }

        // A what-if may leave a step without any tool. Its own check says so.
        (Demand[] Steps, double[] Loads)[] loads = [.. tasks.Select(task => (task, Loads: all.Select(place => Load(task, place)).ToArray()))
            .Where(task => task.Loads.Any(double.IsFinite))];
        if (loads.Length == 0)
        {
            return null;
        }

        LoadBalance balance = new([.. loads.Select(task => task.Loads)]);
        IEnumerable<string> recipes = loads.Where(task => all.All(place => balance.IsTight(place) || !double.IsFinite(task.Loads[place])))
            .SelectMany(task => task.Steps).Select(demand => demand.Step.Recipe).OfType<string>();
        return new(group, [.. recipes.Distinct().Order(StringComparer.Ordinal)], [.. all.Where(balance.IsTight)], 100 * balance.Peak);
    }

    private LoneRecipe? Lone(IGrouping<(string Recipe, int Group), Demand> steps)
    {
        double[] speeds = Plan.Qualified.Speeds(steps.Key.Group, steps.Key.Recipe);
        int place = Array.FindIndex(speeds, speed => speed > 0);
        return speeds.Count(speed => speed > 0) == 1 ? new(steps.Key.Recipe, steps.Key.Group, place, 100 * Load([.. steps], place)) : null;
    }

    /// <summary>A tool's load if it ran all these steps of its group. Infinite if it cannot.</summary>
    private double Load(Demand[] steps, int place)
    {
        int group = steps[0].Step.ToolGroup;
        double time = Plan.ToolGroups[group].AvailabilityPercent / 100 * Plan.Qualified.OpenShares(group)[place];
        return time > 0 && steps.All(demand => demand.Speeds[place] > 0)
            ? steps.Sum(demand => demand.Work.At(demand.Speeds[place])) / time
            : double.PositiveInfinity;
    }

    private sealed record Demand(RouteStep Step, StepWork Work, double[] Speeds, object Task);
}
