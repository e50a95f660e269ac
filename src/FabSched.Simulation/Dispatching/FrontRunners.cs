using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Dispatching;

/// <summary>
/// Finds the first lot of a long queue under a rule without reading it all. It keeps copies of the lots that were leading at the
/// last full pass, and a line in time below which no other lot's key can be. A leader that is under that line is the first of all.
/// </summary>
internal sealed class FrontRunners(Floor floor)
{
    /// <summary>From this length on, it is faster than a full pass.</summary>
    public const int LongQueue = 64;

    private const int Capacity = 256;
    private const long Stale = -1;

    /// <summary>Far more than the relative rounding error of a key.</summary>
    private const double Rounding = 1e-12;

    private readonly QueueEntry[] runners = new QueueEntry[Capacity];
    private int count, leader;

    /// <summary>The queue as it was left: any other removal moves lots, and anything beyond this length is new.</summary>
    private long removals = Stale;
    private int known;

    // The lots that are not kept are of a later rank, or of this one and on or above the line.
    private int rank;
    private double level, slope, since;

    /// <summary>The place of the first lot; none if it takes a full pass to tell.</summary>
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

    /// <summary>The lot that was just looked for is being removed, and the queue's last lot takes its place.</summary>
    public void Follow()
    {
        if (removals != Stale)
        {
            runners[leader] = runners[--count];
            (known, removals) = (known - 1, removals + 1);
        }
    }

    /// <summary>Starts afresh, from the lowest key of a sample. About as many lots are under it as there are between samples.</summary>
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

    /// <summary>Sorts the lots that are new into front runners and the rest. False if the front runners are too many.</summary>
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

    /// <summary>The place of the first front runner, if no other lot can have overtaken it.</summary>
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
