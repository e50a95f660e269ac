using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>
/// Resolves contradictions in a tool's state, or between a tool and the lots. A tool whose state is in doubt takes no lot.
/// </summary>
internal sealed class FloorContradictions(FabTables tables, string?[] toolIds, StateDoubts doubts)
{
    /// <param name="tools">Those that are listed. Of two with one number, the first counts.</param>
    /// <param name="lots">Those that can be used.</param>
    /// <param name="alsoOccupied">The tools that hold a lot which was skipped or put on hold.</param>
    public ToolState[] Settle(IEnumerable<ToolState> tools, IReadOnlyList<LotState> lots, HashSet<int> alsoOccupied)
    {
        List<LotState>?[] onTool = new List<LotState>?[tables.ToolCount];
        List<LotState> unplaced = [];
        int[] wanted = new int[tables.ToolCount];
        foreach (LotState lot in lots)
        {
            if (lot.Activity == LotActivity.Processing)
            {
                (lot.Tool is { } tool ? onTool[tool] ??= [] : unplaced).Add(lot);
            }

            foreach (int tool in lot.IsWaiting ? lot.AllowedTools ?? [] : [])
            {
                wanted[tool]++;
            }
        }

        ToolState?[] settled = new ToolState?[tables.ToolCount];
        foreach (ToolState tool in tools)
        {
            settled[tool.Tool] ??= Settle(tool, onTool[tool.Tool], alsoOccupied.Contains(tool.Tool));
        }

        foreach (int tool in Enumerable.Range(0, onTool.Length).Where(tool => onTool[tool] is { Count: > 1 } job && JobsIn(job) > 1))
        {
            doubts.Add("These tools are said to hold more lots than they can run at once. The lots are taken to run side by side",
                toolIds[tool]!);
        }

        foreach (IGrouping<int, LotState> jobs in unplaced.GroupBy(lot => StepOf(lot).Group))
        {
            FindRoom(jobs.Key, JobsIn(jobs), settled, onTool);
        }

        // Among tools that are idle equally long, the first is taken. So put those that particular lots need last.
        return [.. settled.OfType<ToolState>().OrderBy(tool => wanted[tool.Tool])];
    }

    private ToolGroup GroupOf(int tool) => tables.Fab.Definition.ToolGroups[tables.GroupOfTool[tool]];

    private ref Step StepOf(LotState lot) => ref tables.Routes.Steps[tables.Routes.FirstStep[lot.Product] + lot.Step];

    /// <summary>A cascading tool takes its next lot while the last is still inside.</summary>
    private bool FillsTool(LotState lot) =>
        StepOf(lot).OccupiesTool == 1 && !tables.Fab.Definition.ToolGroups[StepOf(lot).Group].Cascading;

    /// <summary>The fewest tools that these lots can occupy. Lots on cascading tools are not counted.</summary>
    private int JobsIn(IEnumerable<LotState> lots) => lots.Where(FillsTool).GroupBy(lot => StepOf(lot).BatchKey).Sum(alike =>
        alike.Key == Step.None ? alike.Count()
        : (int)Math.Ceiling(alike.Sum(lot => (double)StepOf(lot).BatchRoom(lot.Wafers))
            / alike.Max(lot => StepOf(lot).BatchMaximumWafers)));

    private ToolState Settle(ToolState tool, List<LotState>? lots, bool isOccupied)
    {
        string id = toolIds[tool.Tool]!;
        if (tool is { Status: ToolStatus.Idle, BackAtSeconds: > 0 })
        {
            doubts.Add("These tools are said to be idle, but their backAt is still to come. They are taken to be down", id);
            return tool with { Status = ToolStatus.Down };
        }

        if (tool is { Status: ToolStatus.Down, BackAtSeconds: < 0 })
        {
            doubts.Add("These tools are down, but their backAt has passed. They are taken to be down, with no known end", id);
        }

        if (tool.Status != ToolStatus.Idle)
        {
            return tool;
        }

        bool cascades = GroupOf(tool.Tool).Cascading;
        bool isBusy = tool.IsStated ? lots?.Exists(FillsTool) == true || (isOccupied && !cascades) : lots is not null || isOccupied;
        if (!isBusy && (cascades || !(tool.SetupUntilSeconds > 0)))
        {
            return tool;
        }

        if (tool.IsStated)
        {
            string cause = isBusy ? "a lot is on them" : "their setupUntil is still to come";
            doubts.Add($"These tools are said to be idle, but {cause}. They are taken to be busy", id);
        }

        return tool with { Status = ToolStatus.Busy, IsStated = true };
    }

    /// <summary>Marks enough tools as busy for the running jobs that name no tool.</summary>
    private void FindRoom(int group, int jobs, ToolState?[] tools, List<LotState>?[] onTool)
    {
        int[] empty = [.. Enumerable.Range(tables.Groups[group].FirstTool, tables.Groups[group].Tools).Where(tool => onTool[tool] is null)];
        ToolState[] idle = [.. empty.Select(tool => tools[tool]).OfType<ToolState>().Where(tool => tool.Status == ToolStatus.Idle)];
        foreach (ToolState tool in idle.OrderBy(tool => tool.IsStated).ThenByDescending(tool => tool.IdleSinceSeconds)
            .Take(jobs - (empty.Length - idle.Length)))
        {
            doubts.Add("Lots in process name no tool, and too few tools of their group are busy. These are taken to be busy with them",
                toolIds[tool.Tool]!);
            tools[tool.Tool] = tool with { Status = ToolStatus.Busy, IsStated = true };
        }

        if (jobs > empty.Length)
        {
            doubts.Add("These tool groups have more lots in process than their tools can run at once. The lots are taken to run "
                + "side by side", tables.Fab.Definition.ToolGroups[group].Name);
        }
    }
}
