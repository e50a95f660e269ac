using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Settles what each tool is doing where it disagrees with itself or with the lots. A tool in doubt takes no lot.</summary>
internal sealed class FloorContradictions(FabTables tables, string?[] toolIds, StateDoubts doubts)
{
    /// <param name="tools">Those that are listed.</param>
    /// <param name="lots">Those that can be used.</param>
    /// <param name="alsoOccupied">The tools that hold a lot which was skipped or put on hold.</param>
    public ToolState[] Settle(IEnumerable<ToolState> tools, IReadOnlyList<LotState> lots, HashSet<int> alsoOccupied)
    {
        LotState[] running = [.. lots.Where(lot => lot.Activity == LotActivity.Processing)];
        ILookup<int?, LotState> onTool = running.ToLookup(lot => lot.Tool);
        foreach (IGrouping<int?, LotState> job in onTool.Where(job => job.Key is not null && JobsIn(job) > 1))
        {
            doubts.Add("These tools are said to hold more lots than they can run at once. The lots are taken to run side by side",
                toolIds[job.Key!.Value]!);
        }

        Dictionary<int, ToolState> settled = tools.ToDictionary(
            tool => tool.Tool, tool => Settle(tool, onTool[tool.Tool], alsoOccupied.Contains(tool.Tool)));
        foreach (IGrouping<int, LotState> unplaced in onTool[null].GroupBy(lot => StepOf(lot).Group))
        {
            FindRoom(unplaced.Key, JobsIn(unplaced), settled, onTool);
        }

        // Of tools that are idle equally long the first is taken, so those that other lots depend on come last.
        ILookup<int, int> wanted = lots.Where(lot => lot.IsWaiting).SelectMany(lot => lot.AllowedTools ?? []).ToLookup(tool => tool);
        return [.. settled.Values.OrderBy(tool => wanted[tool.Tool].Count()).ThenBy(tool => tool.Tool)];
    }

    private ToolGroup GroupOf(int tool) => tables.Fab.Definition.ToolGroups[tables.GroupOfTool[tool]];

    private Step StepOf(LotState lot) => tables.Routes.Steps[tables.Routes.FirstStep[lot.Product] + lot.Step];

    /// <summary>A cascading tool takes its next lot while the last is still inside.</summary>
    private bool FillsTool(LotState lot) =>
        StepOf(lot) is { OccupiesTool: 1 } step && !tables.Fab.Definition.ToolGroups[step.Group].Cascading;

    /// <summary>The fewest jobs that these lots can be, without those that overlap others.</summary>
    private int JobsIn(IEnumerable<LotState> lots) => lots.Where(FillsTool).GroupBy(lot => StepOf(lot).BatchKey).Sum(alike =>
        alike.Key == Step.None ? alike.Count()
        : (int)Math.Ceiling(alike.Sum(lot => (double)StepOf(lot).BatchRoom(lot.Wafers)) / alike.Max(lot => StepOf(lot).BatchMaximumWafers)));

    private ToolState Settle(ToolState tool, IEnumerable<LotState> lots, bool isOccupied)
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

        bool isSettingUp = tool.SetupUntilSeconds > 0 && !GroupOf(tool.Tool).Cascading;
        bool isBusy = tool.IsStated ? lots.Any(FillsTool) || (isOccupied && !GroupOf(tool.Tool).Cascading) : lots.Any() || isOccupied;
        if (tool.Status != ToolStatus.Idle || !(isBusy || isSettingUp))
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

    /// <summary>Jobs that name no tool are on some tool all the same.</summary>
    private void FindRoom(int group, int jobs, Dictionary<int, ToolState> tools, ILookup<int?, LotState> onTool)
    {
        int[] empty = [.. Enumerable.Range(tables.Groups[group].FirstTool, tables.Groups[group].Tools).Where(tool => !onTool.Contains(tool))];
        ToolState[] idle = [.. empty.Select(tools.GetValueOrDefault).OfType<ToolState>().Where(tool => tool.Status == ToolStatus.Idle)];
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
