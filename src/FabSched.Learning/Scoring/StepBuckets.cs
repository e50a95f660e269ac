using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FabSched.Learning.Features;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Scoring;

/// <summary>
/// The lots of one queue that have the same step and rank, and whose steady scores change at the same rate. Their order therefore never
/// changes while they wait; see <see cref="FormulaIndex"/>.
/// </summary>
[StructLayout(LayoutKind.Sequential, Size = 64)]
internal struct Bucket
{
    public double Slope;

    /// <summary>The <see cref="Member.Offset"/> of its first lot, which is the lowest.</summary>
    public double Offset;

    /// <summary>A lower bound on its lots' operation due dates.</summary>
    public double EarliestDue;

    /// <summary>A lower bound on the ends of its lots' open queue-time windows.</summary>
    public double EarliestDeadline;

    /// <summary>An upper bound on the <see cref="StepLine.ToolSwing"/> of its lots that have a dedicated tool ahead.</summary>
    public float ToolSwing;

    /// <summary>
    /// A countdown of lots read. When it runs out, the two date bounds are recomputed, which takes a pass over the bucket.
    /// </summary>
    public int Patience;
    public int Step;
    public int Rank;

    /// <summary>The slots of its best and worst lots by steady score. In an unused bucket, First links to the next unused one.</summary>
    public int First;
    public int Last;

    /// <summary>Its queue, and its place in that queue's list.</summary>
    public int Queue;
    public int Place;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cover(in Prospect lot)
    {
        EarliestDue = double.MinNative(EarliestDue, lot.OperationDue);
        EarliestDeadline = double.MinNative(EarliestDeadline, lot.QueueTimeDeadline);
    }
}

/// <summary>An entry in a queue's list of buckets. It holds all that is needed to compute the bucket's tier.</summary>
internal readonly record struct Listing(int Bucket, int Step, int Rank, int SetupNeed);

/// <summary>A lot in its bucket.</summary>
[StructLayout(LayoutKind.Sequential, Size = 64)]
internal struct Member
{
    /// <summary>The lot's steady score at time zero.</summary>
    public double Offset;
    public Prospect Prospect;
    public int Previous;
    public int Next;
    public int Bucket;

    /// <summary>Whether the scorer has worked out what stays fixed while the lot is in this queue.</summary>
    public bool IsNoticed;
}

/// <summary>
/// Sorts every queue's lots into <see cref="Bucket"/>s. A lot is sorted in once, when it arrives. An emptied bucket is the next to be
/// reused, so the buckets in use stay close together in memory.
/// </summary>
internal sealed class StepBuckets(Floor floor, Queues queues)
{
    public const int End = -1;
    public const int InitialLots = 8_192;

    private const int LeastPatience = 16;
    private const int InitialBucketsInQueue = 128;

    /// <summary>By queue: its buckets.</summary>
    private readonly (Slab<Listing> Items, int Count)[] lists = new (Slab<Listing>, int)[queues.All.Length];
    private Slab<Bucket> buckets;

    /// <summary>By slot.</summary>
    private Slab<Member> members;
    private int used, unused = End;

    public ref Bucket this[int number] => ref buckets.At(number);

    public ref Member MemberOf(int slot) => ref members.At(slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Listing> Of(int queue) => lists.At(queue).Items.Front(lists.At(queue).Count);

    public void Clear()
    {
        foreach (ref (Slab<Listing> Items, int Count) list in lists.AsSpan())
        {
            list.Count = 0;
        }

        (used, unused) = (0, End);
    }

    /// <summary>Makes room for the lots in all slots below this.</summary>
    public void Grow(int slots) => (members, buckets) = (members.Grown(slots), buckets.Grown(slots));

    /// <summary>Sorts a lot into its bucket, and returns the bucket. Set the member's offset first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Bucket Add(int queue, in QueueEntry entry, ref Member member, double slope)
    {
        int number = queues.WaitingLots.At(entry.Step) == 1 ? End : Find(queue, entry, slope);
        if (number == End)
        {
            return ref Open(queue, entry, ref member, slope);
        }

        // Search from the end. Waiting usually lowers a score, so a lot that has just arrived belongs near there.
        ref Bucket bucket = ref buckets.At(number);
        (int previous, int next) = (bucket.Last, End);
        while (previous != End && members.At(previous).Offset >= member.Offset)
        {
            (previous, next) = (members.At(previous).Previous, previous);
        }

        member.Previous = previous;
        member.Next = next;
        member.Bucket = number;
        LinkAfter(ref bucket, previous) = LinkBefore(ref bucket, next) = entry.Lot;
        bucket.Offset = double.MinNative(member.Offset, bucket.Offset);
        return ref bucket;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int lot)
    {
        ref Member member = ref members.At(lot);
        ref Bucket bucket = ref buckets.At(member.Bucket);
        if (Branchless.EitherIsSet(member.Previous, member.Next))
        {
            LinkAfter(ref bucket, member.Previous) = member.Next;
            LinkBefore(ref bucket, member.Next) = member.Previous;
            bucket.Offset = members.At(bucket.First).Offset;
            return;
        }

        ref (Slab<Listing> Items, int Count) list = ref lists.At(bucket.Queue);
        ref Listing moved = ref list.Items.At(--list.Count);
        list.Items.At(bucket.Place) = moved;
        buckets.At(moved.Bucket).Place = bucket.Place;
        bucket.First = unused;
        unused = member.Bucket;
    }

    /// <summary>Recomputes a bucket's date bounds. The lots that set them may have left, and loose bounds would rule out nothing.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Renew(ref Bucket bucket)
    {
        (bucket.EarliestDue, bucket.EarliestDeadline, bucket.Patience) = (double.PositiveInfinity, double.PositiveInfinity, LeastPatience);
        for (int lot = bucket.First; lot != End; lot = members.At(lot).Next, bucket.Patience += 2)
        {
            ref Prospect own = ref members.At(lot).Prospect;
            bucket.Cover(own.QueueTimeDeadline < floor.Now ? own with { QueueTimeDeadline = double.PositiveInfinity } : own);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int LinkAfter(ref Bucket bucket, int slot) => ref slot == End ? ref bucket.First : ref members.At(slot).Next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int LinkBefore(ref Bucket bucket, int slot) => ref slot == End ? ref bucket.Last : ref members.At(slot).Previous;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(int queue, in QueueEntry entry, double slope)
    {
        foreach (ref readonly Listing listed in Of(queue))
        {
            if (listed.Step == entry.Step && listed.Rank == entry.Rank && buckets.At(listed.Bucket).Slope == slope)
            {
                return listed.Bucket;
            }
        }

        return End;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Bucket Open(int queue, in QueueEntry entry, ref Member member, double slope)
    {
        ref (Slab<Listing> Items, int Count) list = ref lists.At(queue);
        if (list.Count == list.Items.Length)
        {
            list.Items = list.Items.Grown(Math.Max(InitialBucketsInQueue, 2 * list.Count));
        }

        int number = unused == End ? used++ : unused;
        ref Bucket bucket = ref buckets.At(number);
        unused = unused == End ? End : bucket.First;
        bucket = new()
        {
            Slope = slope,
            Offset = member.Offset,
            EarliestDue = double.PositiveInfinity,
            EarliestDeadline = double.PositiveInfinity,
            Patience = LeastPatience,
            Step = entry.Step,
            Rank = entry.Rank,
            First = entry.Lot,
            Last = entry.Lot,
            Queue = queue,
            Place = list.Count,
        };
        list.Items.At(list.Count++) = new(number, entry.Step, entry.Rank, entry.SetupNeed);
        member.Bucket = number;
        member.Previous = member.Next = End;
        return ref bucket;
    }
}
