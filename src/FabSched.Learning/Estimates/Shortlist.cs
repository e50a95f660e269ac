using System.Runtime.CompilerServices;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Estimates;

/// <summary>Keeps the lots that could still have the lowest score: those whose lower bound is below every upper bound.</summary>
internal sealed class Shortlist
{
    private Slab<(int Place, float Least)> entered = new(2_048);
    private Slab<int> places = new(2_048);
    private float ceiling;
    private int count;

    public void Open(int most)
    {
        if (most > places.Length)
        {
            (entered, places) = (new(2 * most), new(2 * most));
        }

        (ceiling, count) = (float.PositiveInfinity, 0);
    }

    /// <summary>Enters a lot whose score is within a margin. If either is NaN, the lot stays on the list and rules out no other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enter(int place, float score, float margin)
    {
        entered.At(count++) = (place, score - margin);
        if (score + margin < ceiling)
        {
            ceiling = score + margin;
        }
    }

    /// <summary>Ends a round, and returns the places that remain. They may be entered again with tighter bounds.</summary>
    public ReadOnlySpan<int> Close(float slack)
    {
        (int kept, float bar) = (0, ceiling + slack);
        foreach ((int place, float least) in entered.Front(count))
        {
            places.At(kept) = place;
            kept += 1 - Branchless.Count(least > bar);
        }

        count = 0;
        return places.Front(kept);
    }
}
