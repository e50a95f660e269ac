using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// The work that is about to reach each group. A lot counts at each later step that it will reach within a few hours, its horizon. When it
/// moves on, only the two ends of that stretch change. The sums are whole seconds, so they do not depend on the order of moves.
/// </summary>
internal sealed class InboundWork(FabTables tables, ChangedGroups changed)
{
    private readonly StepPlan[] steps = tables.Plan.Steps;

    /// <summary>By group.</summary>
    public long[] Seconds { get; } = new long[tables.Groups.Length];

    public void Clear() => Array.Clear(Seconds);

    public void Count(int step, int lots) => Add(step, steps[step].Horizon, lots);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(int from, int to)
    {
        if (to > from)
        {
            Add(from, to, -1);
            Add(steps.At(from).Horizon, steps.At(to).Horizon, +1);
        }
        else
        {
            Count(from, -1);
            Count(to, +1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int after, int last, int lots)
    {
        while (after < last)
        {
            ref StepPlan step = ref steps.At(++after);
            Seconds.At(step.Group) += lots * step.WorkSeconds;
            changed.Add(step.Group);
        }
    }
}
