using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Dispatching;

/// <summary>
/// Finds the best lot of a long queue under a rule, without reading the whole queue. A full pass copies out the lots with the lowest keys,
/// the front runners. It also sets a lower bound for the keys of all other lots, which is a straight line in time. While the best front
/// runner is below that bound, it is the best lot of all.
/// </summary>
internal sealed class FrontRunners(Floor floor)
{
    /// <summary>The queue length from which this class is faster than a full pass.</summary>
    public const int LongQueue = 64;

    private const int Capacity = 256;
    private const long Stale = -1;

    /// <summary>A safety margin on the bound. It is far larger than the relative rounding error of a key.</summary>
    private const double Rounding = 1e-12;

    private readonly QueueEntry[] runners = new QueueEntry[Capacity];
    private int count, leader;

    /// <summary>
    /// The queue's removal count and length when we last saw it. A removal that we did not follow makes our copies stale.
    /// </summary>
    private long removals = Stale;
    private int known;

    // The bound. Every other lot has a worse rank, or has this rank and a key of at least level + slope × (now - since).
    private int rank;
    private double level, slope, since;

    /// <summary>The best lot's place in the queue, or <see cref="LotChoice.None"/> if the caller must scan the whole queue.</summary>
    public int Find(in LotQueue queue)
    {
        ReadOnlySpan<QueueEntry> entries = queue.Entries;
        int first = queue.Removals == removals && Admit(entries) ? Leader() : LotChoice.None;
        if (first == LotChoice.None)
        {
            DrawLine(entries);
            first = Admit(entries) ? Leader() : LotChoice.None;
        }

        removals = first == LotChoice.None ? Stale : queue.Removals;
        return first;
    }

    /// <summary>Call it just before the lot from <see cref="Find"/> leaves its queue, so that the other front runners stay valid.</summary>
    public void Follow()
    {
        if (removals != Stale)
        {
            runners[leader] = runners[--count];
            (known, removals) = (known - 1, removals + 1);
        }
    }

    /// <summary>Sets a new bound, at the lowest key in a sample of about √n lots. About √n lots of the queue then lie below it.</summary>
    private void DrawLine(ReadOnlySpan<QueueEntry> entries)
    {
        (count, known, since, slope, rank) = (0, 0, floor.Now, 0, int.MaxValue);
        int samples = (int)(1.2 * Math.Sqrt(entries.Length));
        for (int sample = 0; sample < samples; sample++)
        {
            ref readonly QueueEntry entry = ref entries[sample * entries.Length / samples];
            if (entry.Rank < rank || (entry.Rank == rank && entry.Key.At(since) < level))
            {
                (rank, level) = (entry.Rank, entry.Key.At(since));
            }
        }
    }

    /// <summary>Adds each new lot of the queue that is below the bound to the front runners. False if they do not all fit.</summary>
    private bool Admit(ReadOnlySpan<QueueEntry> entries)
    {
        (int kept, double steepest, int worst, double highest, double then) = (count, slope, rank, level, since);
        foreach (ref readonly QueueEntry entry in entries[known..])
        {
            steepest = double.MinNative(steepest, entry.Key.Slope);
            if (entry.Rank < worst || (entry.Key.At(then) <= highest && entry.Rank == worst))
            {
                if (kept == Capacity)
                {
                    return false;
                }

                runners[kept++] = entry;
            }
        }

        (count, known, slope) = (kept, entries.Length, steepest);
        return true;
    }

    /// <summary>The place of the best front runner. None if it has crossed the bound, since another lot may then be better.</summary>
    private int Leader()
    {
        if (count == 0)
        {
            return LotChoice.None;
        }

        ref QueueEntry best = ref runners[leader = RuleScan.First(runners.AsSpan(0, count), floor)];
        double now = floor.Now, line = level + slope * (now - since) - (slope == 0 ? 0 : Rounding * (Math.Abs(level) - slope * now));
        return best.Rank < rank || best.Key.At(now) <= line ? floor.Places[best.Lot] : LotChoice.None;
    }
}
