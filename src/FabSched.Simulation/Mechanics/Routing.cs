using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Mechanics;

/// <summary>Where a lot goes next, after rework and sampling.</summary>
internal readonly struct Routing(FabTables tables)
{
    private readonly RouteTable routes = tables.Routes;
    private readonly Slab<Step> steps = tables.Routes.Steps;
    private readonly bool drawsReworkOnce = tables.Model.DrawsReworkOnce;

    /// <summary>The first step that a new lot performs; none if it skips them all.</summary>
    public int First(ref Lot lot) => IsPerformed(lot, lot.Step) ? lot.Step : After(ref lot, wasPerformed: false);

    /// <summary>The step that a lot performs after its current one; none at the end of the route.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int After(ref Lot lot, bool wasPerformed = true)
    {
        int step = lot.Step;
        do
        {
            ref Step current = ref steps.At(step);
            if (current.ReworkChance > 0 && IsReworked(ref lot, step, wasPerformed))
            {
                step = current.ReworkStep;
            }
            else if (current.IsLast)
            {
                return Step.None;
            }
            else
            {
                step++;
            }

            wasPerformed = false;
        }
        while (!IsPerformed(lot, step));

        return step;
    }

    /// <summary>
    /// The transport time between two steps. The destination is usually where the following step is, and that time is precomputed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Duration Move(int from, int to) => !steps.At(from).IsLast && steps.At(to).Location == steps.At(from + 1).Location
        ? steps.At(from).Move
        : routes.Move(steps.At(from).Location, steps.At(to).Location);

    // The sampling draw. It is made even for a step that is always performed, because that is cheaper than another branch.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPerformed(in Lot lot, int step) => Draws.Of(lot, step, LotDraw.Sampling) < steps.At(step).Chance;

    private bool IsReworked(ref Lot lot, int step, bool wasPerformed)
    {
        bool isDrawn = drawsReworkOnce ? step >= lot.Furthest : wasPerformed;
        lot.Furthest = Math.Max(lot.Furthest, step + 1);
        bool isReworked = isDrawn && Draws.Of(lot, step, LotDraw.Rework) < steps.At(step).ReworkChance;
        lot.Reworks += isReworked ? 1 : 0;
        return isReworked;
    }
}
