using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Queueing;

/// <summary>All that is needed to rank a waiting lot, so that a scan of its queue touches nothing else.</summary>
internal struct QueueEntry
{
    public RuleKey Key;
    public int Lot;
    public int Step;
    public int SetupNeed;

    /// <summary>See <see cref="Tiers.RankOf"/>.</summary>
    public int Rank;
}

/// <summary>Waiting lots, in an unsorted array. At a fab's queue lengths, scanning it is faster than keeping a heap.</summary>
internal struct LotQueue(int capacity)
{
    private Slab<QueueEntry> entries = capacity == 0 ? default : new(capacity);

    public int Count { readonly get; private set; }

    /// <summary>
    /// The removals so far. A removal moves another lot, so code that remembers places uses this count to see that they are stale.
    /// </summary>
    public long Removals { readonly get; private set; }

    public readonly ReadOnlySpan<QueueEntry> Entries => entries.Front(Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref QueueEntry Add()
    {
        if (Count == entries.Length)
        {
            entries = entries.Grown(2 * Count + 1);
        }

        return ref entries.At(Count++);
    }

    /// <summary>Removes a lot by moving the last lot into its place. Returns the lot that moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RemoveAt(int index)
    {
        ref QueueEntry last = ref entries.At(--Count);
        entries.At(index) = last;
        Removals++;
        return last.Lot;
    }

    public void Clear() => (Count, Removals) = (0, Removals + 1);
}
