using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>Sorts a few events by counting, for each, those that come before it. That is quadratic, but has no branch to mispredict.</summary>
internal sealed class RankSort
{
    public const int Capacity = 1 << IndexBits;

    private const int IndexBits = 6;

    private readonly Slab<Event> events = new(Capacity);
    private readonly Slab<int> keys = new(Capacity);
    private readonly Slab<int> ranks = new(Capacity);

    /// <summary>Takes an event, and how far through its page it is, from 0 up to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int index, Event pending, double share)
    {
        // The commonest tie is of a lot that arrives as its tool frees, and the last bit of their kinds settles that.
        int time = double.ConvertToIntegerNative<int>(share * (1 << (29 - IndexBits)));
        events.At(index) = pending;
        keys.At(index) = (time << 1 | (int)pending.Kind & 1) << IndexBits | index;
    }

    /// <summary>Writes the first events in order of time, except that those within an 8-millionth of the page may be in any order.</summary>
    public void CopyTo(Slab<Event> sorted, int count)
    {
        (Slab<int> all, Slab<int> places, Slab<Event> items) = (keys, ranks, events);
        for (int first = 0; first < count; first += 32)
        {
            Vector256<int> a = Eight(first), b = Eight(first + 8), c = Eight(first + 16), d = Eight(first + 24);
            Vector256<int> beforeA = default, beforeB = default, beforeC = default, beforeD = default;
            foreach (ref int key in all.Front(count))
            {
                // A comparison gives −1 where it holds.
                Vector256<int> other = Vector256.Create(key);
                beforeA -= Vector256.GreaterThan(a, other);
                beforeB -= Vector256.GreaterThan(b, other);
                beforeC -= Vector256.GreaterThan(c, other);
                beforeD -= Vector256.GreaterThan(d, other);
            }

            beforeA.StoreUnsafe(ref places.At(first));
            beforeB.StoreUnsafe(ref places.At(first + 8));
            beforeC.StoreUnsafe(ref places.At(first + 16));
            beforeD.StoreUnsafe(ref places.At(first + 24));
        }

        for (int index = 0; index < count; index++)
        {
            sorted.At(places.At(index)) = items.At(index);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<int> Eight(int first) => Vector256.LoadUnsafe(ref keys.At(first));
}
