namespace FabSched.Simulation.Fabs;

/// <summary>Which tools a fab's files let each step run on, and how fast. Tools are given by their place in the step's group.</summary>
internal sealed class QualifiedTools(FabDefinition fab)
{
    private readonly ILookup<string?, Qualification> byRecipe = fab.Qualifications.ToLookup(own => (string?)own.Recipe);
    private readonly ILookup<int, ClosedHours> closed = fab.ClosedHours.ToLookup(hours => hours.ToolGroup);
    private readonly Dictionary<(int Group, string? Recipe), double[]> speeds = [];
    private readonly Dictionary<int, double[]> openShares = [];

    /// <summary>Each tool's speed for a recipe, and 0 where it is not qualified. The array is shared.</summary>
    public double[] Speeds(int group, string? recipe)
    {
        recipe = byRecipe.Contains(recipe) ? recipe : null;
        if (!speeds.TryGetValue((group, recipe), out double[]? own))
        {
            ToolGroup tools = fab.ToolGroups[group];
            speeds[(group, recipe)] = own =
                [.. Enumerable.Range(0, tools.Tools).Select(place => recipe is null ? tools.SpeedOf(place) : 0)];
            foreach (Qualification qualification in byRecipe[recipe].Where(qualification => qualification.ToolGroup == group))
            {
                own[qualification.Place] = tools.SpeedOf(qualification.Place) * qualification.Speed;
            }
        }

        return own;
    }

    /// <summary>The same for each step of a route. A step that dedicates a later one runs only where that one can.</summary>
    public double[][] Speeds(IReadOnlyList<RouteStep> route)
    {
        double[][] all = new double[route.Count][];
        for (int position = route.Count - 1; position >= 0; position--)
        {
            double[] own = Speeds(route[position].ToolGroup, route[position].Recipe);
            all[position] = route[position].DedicatesStep is int later && all[later].Contains(0)
                ? [.. own.Zip(all[later], (here, there) => there > 0 ? here : 0)]
                : own;
        }

        return all;
    }

    /// <summary>Each tool's share of the week in which it may start a job. The array is shared.</summary>
    public double[] OpenShares(int group)
    {
        if (!openShares.TryGetValue(group, out double[]? shares))
        {
            ILookup<int?, ClosedHours> byPlace = closed[group].ToLookup(hours => hours.Place);
            openShares[group] = shares =
                [.. Enumerable.Range(0, fab.ToolGroups[group].Tools).Select(place => OpenShare(byPlace[null].Concat(byPlace[place])))];
        }

        return shares;
    }

    /// <summary>Stretches may overlap, so this sweeps through them. It begins a week early, for those that run over into Monday.</summary>
    private static double OpenShare(IEnumerable<ClosedHours> stretches)
    {
        const int Week = ClosedHours.WeekSeconds;
        (int closedSeconds, int reached) = (0, 0);
        foreach ((int from, int length) in stretches
            .SelectMany(hours => ((int, int)[])[(hours.FromSeconds - Week, hours.LengthSeconds), (hours.FromSeconds, hours.LengthSeconds)])
            .Order())
        {
            int end = Math.Clamp(from + length, reached, Week);
            (closedSeconds, reached) = (closedSeconds + Math.Max(0, end - Math.Max(from, reached)), end);
        }

        return 1 - (double)closedSeconds / Week;
    }
}
