using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
/// The waiting work of each tool, in groups whose tools differ. A lot's work is shared among its qualified tools in proportion to their
/// speeds, so it keeps each of them busy equally long. The sums are integers, so they do not depend on the order of arrivals. Vectors have
/// eight lanes on every machine, so that all machines add in the same order.
/// </summary>
internal sealed class ToolShares(Floor floor)
{
    /// <summary>The unit of the integer sums. At four ticks a second, an int holds a queue of 17 years.</summary>
    private const float TicksPerSecond = 4;
    private const int Lanes = 8;

    private readonly int[] rowOfStep = floor.Tables.Recipes.RowOfStep;

    /// <summary>By tool, with room for the last group's last vector.</summary>
    private readonly int[] queued = new int[floor.Tools.Length + Lanes];
    private readonly float[] flexibility = new float[floor.Tools.Length];
    private Row[] rows = [];
    private ToolRecipes[]? today;

    public void Recount(in Slab<int> waitingLots)
    {
        if (today is null || !today.AsSpan().SequenceEqual(floor.Eligibility.Today))
        {
            (today, rows) = (floor.Eligibility.Today, new Row[floor.Tables.Recipes.Rows.Count]);
            CountFlexibility();
        }

        Array.Clear(queued);
        for (int step = 0; step < rowOfStep.Length; step++)
        {
            rows[rowOfStep[step]].Turns = -1;
            Count(floor.Steps[step], waitingLots[step]);
        }
    }

    public void Count(in Step step, int lots)
    {
        Row row = rows[rowOfStep.At(step.Index)];
        Vector256<int> each = Vector256.Create(lots * (int)(step.WorkSeconds * row.TicksPerWork + 0.5f));
        for (int place = 0; place < row.Shares.Length; place += Lanes)
        {
            ref int first = ref queued.At(row.FirstTool + place);
            Vector256<int> isQualified = Vector256.GreaterThan(Vector256.LoadUnsafe(ref row.Shares.At(place)).AsInt32(), default);
            (Vector256.LoadUnsafe(ref first) + (each & isQualified)).StoreUnsafe(ref first);
        }
    }

    public float QueuedSeconds(int tool) => queued[tool] / TicksPerSecond;

    /// <summary>The share of its group's work that a tool is qualified for, with each step of each route counted once.</summary>
    public float Flexibility(int tool) => flexibility[tool];

    /// <summary>The tools that are qualified for a step today. Empty if the group's tools are all alike.</summary>
    public int[] ToolsOf(int step) => rows[rowOfStep[step]].Tools;

    /// <summary>
    /// The state of a step's qualified tools, in a group whose tools differ. If there are none, it reports one tool that is down.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Supply SupplyOf(int step)
    {
        Row row = rows[rowOfStep.At(step)];
        if (row.Turns != floor.Groups.At(row.Group).Turns)
        {
            CountOutages(row);
        }

        Vector256<float> sums = default;
        for (int place = 0; place < row.Shares.Length; place += Lanes)
        {
            Vector256<float> ticks = Vector256.ConvertToSingle(Vector256.LoadUnsafe(ref queued.At(row.FirstTool + place)));
            sums += Vector256.LoadUnsafe(ref row.Shares.At(place)) * ticks;
        }

        Vector128<float> sum = sums.GetLower() + sums.GetUpper();
        return new(Math.Max(1, row.Tools.Length), ((sum[0] + sum[1]) + (sum[2] + sum[3])) / TicksPerSecond, row.CalledOut, row.Out);
    }

    private void CountFlexibility()
    {
        (double[] own, double[] all) = (new double[flexibility.Length], new double[floor.Groups.Length]);
        foreach (Step step in floor.Steps)
        {
            double work = step.Chance * step.WorkSeconds;
            all[step.Group] += work;
            Array.ForEach((rows[rowOfStep[step.Index]] ??= FindTools(step.Index)).Tools, tool => own[tool] += work);
        }

        for (int tool = 0; tool < own.Length; tool++)
        {
            flexibility[tool] = own[tool] > 0 ? (float)(own[tool] / all[floor.Tables.GroupOfTool[tool]]) : 0;
        }
    }

    private void CountOutages(Row row)
    {
        row.Turns = floor.Groups[row.Group].Turns;
        row.CalledOut = row.Out = row.Tools is [] ? 1 : 0;
        foreach (int tool in row.Tools)
        {
            ref Tool state = ref floor.Tools.At(tool);
            row.CalledOut += row.Shares[tool - row.FirstTool] * Branchless.Count(state.OutageIsCalled | state.IsClosed);
            row.Out += row.Shares[tool - row.FirstTool] * Branchless.Count(state.InOutage | state.IsClosed);
        }
    }

    private Row FindTools(int step)
    {
        (RecipeTable recipes, int index) = (floor.Tables.Recipes, floor.Steps[step].Group);
        (int first, int count) = (floor.Tables.Groups[index].FirstTool, recipes.IsUnlike[index] ? floor.Tables.Groups[index].Tools : 0);
        int[] tools = [.. Enumerable.Range(first, count).Where(tool => floor.Eligibility.IsQualified(step, tool))];
        double speed = tools.Sum(tool => recipes.Speed(step, tool));
        float[] shares = new float[(count + Lanes - 1) / Lanes * Lanes];
        Array.ForEach(tools, tool => shares[tool - first] = (float)(recipes.Speed(step, tool) / speed));
        return new(index, first, tools, shares, tools is [] ? 0 : (float)(TicksPerSecond / speed));
    }

    /// <summary>A recipe's tools, and the share of its work for each tool of the group.</summary>
    private sealed record Row(int Group, int FirstTool, int[] Tools, float[] Shares, float TicksPerWork)
    {
        /// <summary>The <see cref="GroupState.Turns"/> at which the two shares below were counted.</summary>
        public int Turns;
        public float CalledOut, Out;
    }
}
