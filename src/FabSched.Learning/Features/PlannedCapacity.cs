using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>
/// The planned load and speed of each step's qualified tools. A recipe can be a bottleneck even in a group with spare time.
/// </summary>
/// <param name="tables">The fab.</param>
/// <param name="loads">Each group's planned load, at most 1.</param>
internal sealed class PlannedCapacity(FabTables tables, double[] loads)
{
    private readonly Bottlenecks? tight = tables.Fab.Definition.Qualifications.Count > 0 ? new(tables.Fab.Definition) : null;

    /// <summary>The load of a step's qualified tools, and the sum of their speeds.</summary>
    public (double Load, double Speed) Of(int step)
    {
        RecipeRow row = tables.Recipes.Rows[tables.Recipes.RowOfStep[step]];
        IEnumerable<int> tools = Enumerable.Range(tables.Groups[row.Group].FirstTool, tables.Groups[row.Group].Tools);
        double speed = tools.Where(tool => tables.Recipes.MayRun(step, tool)).Sum(tool => tables.Recipes.Speed(step, tool));
        TightestSet? own = tight?.TightestSets.FirstOrDefault(set => set.ToolGroup == row.Group && set.Recipes.Contains(row.Recipe));
        return (Math.Clamp((own?.LoadPercent ?? 0) / 100, loads[row.Group], 1), speed > 0 ? speed : 1);
    }
}
