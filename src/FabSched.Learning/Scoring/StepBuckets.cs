using System.Runtime.CompilerServices;
using FabSched.Learning.Features;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Learning.Scoring;

/// <summary>The lots of one queue that have the same step and rank, and whose steady scores change at the same rate.</summary>
internal struct Bucket
{
    public double Slope;

    /// <summary>No later than any of its lots' operation due dates.</summary>
    public double EarliestDue;

    /// <summary>The most that any of its lots' bounded features can take off a score.</summary>
    public float Swing;
    public int Step;
    public int Rank;
    public int SetupNeed;

    /// <summary>The slots of the lots with the lowest and the highest steady score.</summary>
    public int First;
    public int Last;
    public bool StartsDedication;
}

/// <summary>Every queue as <see cref="Bucket"/>s. Scores in one run parallel, so its lots are sorted once, as they come.</summary>
internal sealed class StepBuckets(Queues queues)
{
    public const int End = -1;

    private const int InitialBuckets = 64;

    private readonly (Bucket[] Buckets, int Count)[] byQueue = [.. Enumerable.Repeat((Array.Empty<Bucket>(), 0), queues.All.Length)];

    /// <summary>By slot.</summary>
    private Member[] members = new Member[8_192];

    public ref readonly Member this[int slot] => ref members.At(slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Bucket> Of(int queue) => byQueue.At(queue).Buckets.AsSpan(0, byQueue.At(queue).Count);

    public void Clear()
    {
        foreach (ref (Bucket[] Buckets, int Count) queue in byQueue.AsSpan())
        {
            queue.Count = 0;
        }
    }

    /// <summary>Puts a lot in its place, and returns its bucket.</summary>
    public ref Bucket Add(int queue, in QueueEntry entry, RuleKey steady, in Waiter waiter)
    {
        if (entry.Lot >= members.Length)
        {
            Array.Resize(ref members, 2 * entry.Lot);
        }

        ref Bucket bucket = ref Open(queue, entry, steady.Slope, out int place);

        // Waiting lowers a score, so a lot that has just come belongs near the end.
        (int previous, int next) = (bucket.Last, End);
        while (previous != End && members.At(previous).Offset >= steady.Offset)
        {
            (previous, next) = (members.At(previous).Previous, previous);
        }

        ref Member member = ref members.At(entry.Lot);
        (member.Offset, member.Previous, member.Next, member.Bucket) = (steady.Offset, previous, next, place);
        (member.OperationDue, member.IsPlain) = (waiter.OperationDue, waiter.IsPlain);
        bucket.EarliestDue = double.MinNative(bucket.EarliestDue, waiter.OperationDue);
        bucket.StartsDedication = waiter.StartsDedication;
        LinkAfter(ref bucket, previous) = LinkBefore(ref bucket, next) = entry.Lot;
        return ref bucket;
    }

    public void Remove(int queue, int lot)
    {
        ref (Bucket[] Buckets, int Count) own = ref byQueue.At(queue);
        int place = members.At(lot).Bucket;
        ref Bucket bucket = ref own.Buckets.At(place);
        (int previous, int next) = (members.At(lot).Previous, members.At(lot).Next);
        LinkAfter(ref bucket, previous) = next;
        LinkBefore(ref bucket, next) = previous;
        if (bucket.First == End)
        {
            bucket = own.Buckets.At(--own.Count);
            for (int moved = bucket.First; moved != End; moved = members.At(moved).Next)
            {
                members.At(moved).Bucket = place;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int LinkAfter(ref Bucket bucket, int slot) => ref slot == End ? ref bucket.First : ref members.At(slot).Next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int LinkBefore(ref Bucket bucket, int slot) => ref slot == End ? ref bucket.Last : ref members.At(slot).Previous;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Bucket Open(int queue, in QueueEntry entry, double slope, out int place)
    {
        ref (Bucket[] Buckets, int Count) own = ref byQueue.At(queue);
        for (place = 0; place < own.Count; place++)
        {
            ref Bucket bucket = ref own.Buckets.At(place);
            if (bucket.Step == entry.Step && bucket.Rank == entry.Rank && bucket.Slope == slope)
            {
                return ref bucket;
            }
        }

        if (own.Count == own.Buckets.Length)
        {
            Array.Resize(ref own.Buckets, Math.Max(InitialBuckets, 2 * own.Count));
        }

        ref Bucket opened = ref own.Buckets.At(own.Count++);
        (opened.Slope, opened.EarliestDue, opened.Swing) = (slope, double.MaxValue, 0);
        (opened.Step, opened.Rank, opened.SetupNeed) = (entry.Step, entry.Rank, entry.SetupNeed);
        (opened.First, opened.Last) = (End, End);
        return ref opened;
    }

    internal struct Member
    {
        /// <summary>The lot's steady score at time zero.</summary>
        public double Offset;
        public int Previous;
        public int Next;
        public int Bucket;

        /// <summary>From its <see cref="Waiter"/>, which most lots then need not fetch.</summary>
        public bool IsPlain;
        public double OperationDue;
    }
}
