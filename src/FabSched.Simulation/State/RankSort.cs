using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FabSched.Simulation.State;

/// <summary>Sorts a few events by counting, for each, those that come before it. That is quadratic, but has no branch to mispredict.</summary>
internal sealed class RankSort
{
    public const int Capacity = 1 << IndexBits;

    private const int IndexBits = 6;
    private const int Lanes = 16;

    private readonly Event[] events = new Event[Capacity];
    private readonly int[] keys = new int[Capacity];
    private readonly int[] ranks = new int[Capacity];

    /// <summary>Takes an event, and how far through its page it is, from 0 up to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int index, Event pending, double share)
    {
        events.At(index) = pending;
        keys.At(index) = double.ConvertToIntegerNative<int>(share * (1 << (30 - IndexBits))) << IndexBits | index;
    }

    /// <summary>Writes the first events in order of time, except that those within a 16-millionth of the page may be in any order.</summary>
    public void CopyTo(Span<Event> sorted)
    {
        for (int first = 0; first < sorted.Length; first += 2 * Lanes)
        {
            Vector512<int> low = Vector512.Create(keys, first), high = Vector512.Create(keys, first + Lanes);
            Vector512<int> lowRanks = default, highRanks = default;
            foreach (int key in keys.AsSpan(0, sorted.Length))
            {
                lowRanks += (Vector512.Create(key) - low) >>> 31;
                highRanks += (Vector512.Create(key) - high) >>> 31;
            }

            lowRanks.CopyTo(ranks, first);
            highRanks.CopyTo(ranks, first + Lanes);
        }

        for (int index = 0; index < sorted.Length; index++)
        {
            sorted[ranks.At(index)] = events.At(index);
        }
    }
}
