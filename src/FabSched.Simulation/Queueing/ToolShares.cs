using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Queueing;

/// <summary>The tools that may run a step today. Each figure is a mean over them, in which a tool counts by its speed.</summary>
/// <param name="Tools">How many they are.</param>
/// <param name="QueuedSeconds">The time that a tool needs for its share of the waiting lots.</param>
/// <param name="CalledOut">The share that takes no new job, because of an outage or closed hours.</param>
/// <param name="Out">The share that is in an outage or closed.</param>
internal readonly record struct Supply(int Tools, float QueuedSeconds, float CalledOut, float Out);

/// <summary>
/// Shares out the waiting work in groups whose tools are not alike. A lot's work goes to its qualified tools in proportion to their
/// speeds, so it keeps each of them busy equally long. The sums are whole milliseconds, and so the same however the queue came about.
/// </summary>
internal sealed class ToolShares(Floor floor)
{
    private const float PerSecond = 1_000;

    private readonly int[] rowOfStep = floor.Tables.Recipes.RowOfStep;
    private readonly long[] queued = new long[floor.Tools.Length];
    private Row[] rows = [];
    private ToolRecipes[]? today;

    public void Recount(in Slab<int> waitingLots)
    {
        if (today is null || !today.AsSpan().SequenceEqual(floor.Eligibility.Today))
        {
            FindTools();
        }

        Array.Clear(queued);
        for (int step = 0; step < rowOfStep.Length; step++)
        {
            Count(floor.Steps[step], waitingLots[step]);
        }
    }

    public void Count(in Step step, int lots)
    {
        ref Row row = ref rows.At(rowOfStep.At(step.Index));
        long each = lots * (long)(step.WorkSeconds * PerSecond / row.Speed);
        foreach (int tool in row.Tools)
        {
            queued.At(tool) += each;
        }
    }

    public float QueuedSeconds(int tool) => queued[tool] / PerSecond;

    /// <summary>Empty where the group's tools are alike.</summary>
    public int[] ToolsOf(int step) => rows[rowOfStep[step]].Tools;

    /// <summary>For a step of an unlike group. One that no tool may run counts as having one tool, which is down.</summary>
    public Supply SupplyOf(int step)
    {
        ref Row row = ref rows.At(rowOfStep.At(step));
        (float work, float calledOut, float inOutage) = (0, 0, 0);
        for (int place = 0; place < row.Tools.Length; place++)
        {
            ref Tool tool = ref floor.Tools.At(row.Tools[place]);
            float share = row.Shares.At(place);
            work += share * queued.At(row.Tools[place]);
            calledOut += share * Branchless.Count(tool.OutageIsCalled | tool.IsClosed);
            inOutage += share * Branchless.Count(tool.InOutage | tool.IsClosed);
        }

        return row.Tools is [] ? new(1, 0, 1, 1) : new(row.Tools.Length, work / PerSecond, calledOut, inOutage);
    }

    private void FindTools()
    {
        (today, rows) = (floor.Eligibility.Today, new Row[floor.Tables.Recipes.Rows.Count]);
        foreach (int step in Enumerable.Range(0, rowOfStep.Length).DistinctBy(step => rowOfStep[step]))
        {
            int index = floor.Steps[step].Group;
            IEnumerable<int> all = Enumerable.Range(floor.Tables.Groups[index].FirstTool, floor.Tables.Groups[index].Tools);
            int[] tools = floor.Tables.Recipes.IsUnlike[index] ? [.. all.Where(tool => floor.Eligibility.IsQualified(step, tool))] : [];
            double speed = tools.Sum(tool => floor.Tables.Recipes.Speed(step, tool));
            rows[rowOfStep[step]] =
                new(tools, [.. tools.Select(tool => (float)(floor.Tables.Recipes.Speed(step, tool) / speed))], tools is [] ? 1 : (float)speed);
        }
    }

    /// <summary>A recipe's tools, each one's share of its work, and the sum of their speeds.</summary>
    private readonly record struct Row(int[] Tools, float[] Shares, float Speed);
}
