using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tables;

/// <summary>The steps of one group that the same tools may run at the same speeds.</summary>
/// <param name="Group">Their group.</param>
/// <param name="Recipe">Their recipe, if they have one.</param>
/// <param name="Offset">A tool's cell is at this plus the tool's number.</param>
/// <param name="DedicatedRow">The row of the later step that they dedicate to their tool, or none. That row comes earlier.</param>
internal readonly record struct RecipeRow(int Group, string? Recipe, int Offset, int DedicatedRow);

/// <summary>What a step needs of a tool: the <see cref="RecipeRow.Offset"/> of its row, and its reticle or none.</summary>
internal readonly record struct StepNeeds(int Offset, int Reticle);

/// <summary>The recipes that a live state allows on a tool today. They replace that tool's qualifications in the fab's files.</summary>
internal sealed record ToolRecipes(int Tool, string[] Recipes);

/// <summary>Which tools may run each step, and how fast. Each row has a cell for every tool of its group.</summary>
internal sealed class RecipeTable
{
    private readonly FabDefinition fab;
    private readonly QualifiedTools qualified;
    private readonly Group[] groups;
    private readonly List<RecipeRow> rows = [];
    private readonly Dictionary<(int Group, string? Recipe, int DedicatedRow), int> numbers = [];

    /// <summary>By row: each tool's speed for the recipe, from <see cref="QualifiedTools"/>. 0 means not qualified.</summary>
    private readonly List<double[]> listed = [];
    private readonly List<double> speeds = [];

    public RecipeTable(FabDefinition fab, Group[] groups)
    {
        (this.fab, this.groups, qualified) = (fab, groups, new(fab));
        RowOfStep = [.. fab.Products.SelectMany(product => RowsOf(product.Steps))];
        Needs = [.. fab.Products.SelectMany(product => product.Steps)
            .Zip(RowOfStep, (step, row) => new StepNeeds(rows[row].Offset, step.Reticle ?? Step.None))];
        Cells = new bool[speeds.Count];
        Qualify(Cells, []);
        HashSet<int> particular =
            [.. rows.Where(row => row.Recipe is not null).Select(row => row.Group), .. fab.ClosedHours.Select(hours => hours.ToolGroup)];
        IsUnlike = [.. fab.ToolGroups.Select((group, index) => particular.Contains(index) || group.Stations.Any(tool => tool.Speed != 1))];
    }

    public IReadOnlyList<RecipeRow> Rows => rows;

    /// <summary>By group: whether its tools may differ in recipes, speeds or hours. Features must then look at each tool.</summary>
    public bool[] IsUnlike { get; }

    /// <summary>The row of each step in <see cref="RouteTable"/>.</summary>
    public int[] RowOfStep { get; }

    /// <summary>By step.</summary>
    public StepNeeds[] Needs { get; }

    /// <summary>Whether a tool may run a row's steps, going by the fab's files.</summary>
    public bool[] Cells { get; }

    /// <summary>The tool's own speed times its speed for the recipe.</summary>
    public double Speed(int step, int tool) => speeds[Needs[step].Offset + tool];

    /// <summary>Whether the fab's files allow a step on a tool.</summary>
    public bool MayRun(int step, int tool) => Cells[Needs[step].Offset + tool];

    /// <summary>Whether the fab's files qualify a tool for a recipe. False if no step of the group has that recipe.</summary>
    public bool IsQualified(string recipe, int group, int place) =>
        rows.FindIndex(row => row.Group == group && row.Recipe == recipe) is >= 0 and int found && listed[found][place] > 0;

    /// <summary>Fills in the cells. A step that dedicates a later one needs a tool for both, or its lot could never go on.</summary>
    /// <param name="cells">As many as <see cref="Cells"/>.</param>
    /// <param name="today">In the order of their tools.</param>
    public void Qualify(Span<bool> cells, ReadOnlySpan<ToolRecipes> today)
    {
        for (int index = 0; index < rows.Count; index++)
        {
            RecipeRow row = rows[index];
            for (int place = 0; place < listed[index].Length; place++)
            {
                int tool = groups[row.Group].FirstTool + place, given = today.BinarySearch(new OfTool(tool));
                bool mayRun = given >= 0 && row.Recipe is not null ? today[given].Recipes.Contains(row.Recipe) : listed[index][place] > 0;
                cells[row.Offset + tool] = mayRun && (row.DedicatedRow == Step.None || cells[rows[row.DedicatedRow].Offset + tool]);
            }
        }
    }

    private int[] RowsOf(IReadOnlyList<RouteStep> route)
    {
        int[] own = new int[route.Count];
        for (int position = route.Count - 1; position >= 0; position--)
        {
            RouteStep step = route[position];
            own[position] = Number(step.ToolGroup, step.Recipe, step.DedicatesStep is { } later ? own[later] : Step.None);
        }

        return own;
    }

    private int Number(int group, string? recipe, int dedicatedRow)
    {
        if (numbers.TryAdd((group, recipe, dedicatedRow), rows.Count))
        {
            rows.Add(new(group, recipe, speeds.Count - groups[group].FirstTool, dedicatedRow));
            listed.Add(qualified.Speeds(group, recipe));

            // A tool that only a live state qualifies runs at its own speed.
            speeds.AddRange(listed[^1].Select((speed, place) => speed > 0 ? speed : fab.ToolGroups[group].SpeedOf(place)));
        }

        return numbers[(group, recipe, dedicatedRow)];
    }

    private readonly struct OfTool(int tool) : IComparable<ToolRecipes>
    {
        public int CompareTo(ToolRecipes? other) => tool.CompareTo(other!.Tool);
    }
}
