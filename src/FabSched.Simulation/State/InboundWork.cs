using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// The work that is about to reach each group. A lot counts at every step after its own up to its horizon, so as it moves on, one
/// step or so leaves that stretch and one enters. The sums are whole seconds, and so the same however the lots got where they are.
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
