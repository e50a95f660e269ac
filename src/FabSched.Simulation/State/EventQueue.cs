using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// The pending events, as a calendar queue (Brown, 1988). Time is cut into short intervals, called pages. A new event is added unsorted to
/// its page, in a ring that is small enough to stay in the processor's cache. When time reaches a page, it is opened: its events are sorted
/// into an array, where the engine can see what is coming. The few events beyond the ring wait in a heap.
/// </summary>
internal sealed class EventQueue
{
    private const double RingSeconds = 32_768;
    private const double ToolsPerPage = 1.41;
    private const int NoNode = 0;
    private const int MostRanked = 4 * RankSort.Lanes, IndexBits = 7;

    private static readonly Event Never = new(double.PositiveInfinity, 0);

    /// <summary>By page of the ring: the first node of its list.</summary>
    private readonly Slab<int> heads;
    private readonly int lastPage;

    // Scratch space for sorting a page: each event's node, its sort key (a rounded time, then its index), and its place in the order.
    private readonly Slab<int> listed = new(MostRanked), keys = new(MostRanked), ranks = new(MostRanked);
    private readonly double ticksPerSecond;
    private readonly PriorityQueue<Event, double> distant = new();
    private Slab<Node> nodes = new(2);
    private int freeNode;

    /// <summary>
    /// A node of the next page. It advances by one for each event taken, so that the page is in the cache when it is opened.
    /// </summary>
    private int scout;

    /// <summary>
    /// The open page: all events before <see cref="pageEnd"/>, sorted, from <see cref="next"/> up to <see cref="count"/>.
    /// <see cref="Never"/> follows them.
    /// </summary>
    private Slab<Event> page = new(4_096);
    private int next;
    private int count;

    /// <summary>The end of the open page, in ticks. A tick is a page number that does not wrap around the ring.</summary>
    private long pageEnd;

    public EventQueue(int tools)
    {
        double pages = Math.Clamp(tools / ToolsPerPage, 1 << 2, 1 << 16);
        heads = new((int)BitOperations.RoundUpToPowerOf2((uint)pages));
        lastPage = heads.Length - 1;
        ticksPerSecond = pages / RingSeconds;
        Reset(0, []);
    }

    /// <summary>The earliest event of the open page. If the page is used up, an event at infinite time.</summary>
    public Event Next => page.At(next);

    /// <summary>
    /// An event of the next page, for prefetching. It changes after each <see cref="Take"/>, and is a dummy once they run out.
    /// </summary>
    public ref readonly Event Scouted => ref nodes.At(scout).Event;

    /// <summary>What is left of the open page.</summary>
    public ReadOnlySpan<Event> Page => page.AsSpan(next, count - next);

    public void Reset(double now, ReadOnlySpan<Event> events)
    {
        heads.Clear();
        distant.Clear();
        distant.EnsureCapacity(2 * events.Length);
        nodes = nodes.Length < 2 * events.Length ? new(2 * events.Length) : nodes;
        FreeNodesFrom(1);
        (next, count, scout, page[0]) = (0, 0, NoNode, Never);
        pageEnd = Tick(now);
        foreach (Event pending in events)
        {
            Add(pending);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Event added)
    {
        long tick = Tick(added.Time);
        int index = freeNode;
        if ((ulong)(tick - pageEnd) > (uint)lastPage || index == NoNode)
        {
            AddRarely(added);
            return;
        }

        ref int head = ref heads.At((int)tick & lastPage);
        ref Node node = ref nodes.At(index);
        freeNode = node.Next;
        node.Time = added.Time;
        node.Code = added.Code;
        node.Next = head;
        head = index;
    }

    /// <summary>Removes <see cref="Next"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Event Take()
    {
        scout = nodes.At(scout).Next;
        FastAccess.Prefetch(ref nodes.At(scout));
        return page.At(next++);
    }

    /// <summary>
    /// Opens the next page that has events, if the open one is used up. False if no event comes before <paramref name="end"/>.
    /// </summary>
    public bool TurnPage(double end)
    {
        while (next == count && pageEnd <= Tick(end))
        {
            (next, count) = (0, 0);
            Open(pageEnd++);
            while (distant.TryPeek(out _, out double time) && time * ticksPerSecond < pageEnd)
            {
                Insert(distant.Dequeue());
            }

            page[count] = Never;
            scout = heads.At((int)pageEnd & lastPage);
        }

        return Next.Time < end;
    }

    public Event[] ToArray()
    {
        List<Event> events = [.. Page, .. distant.UnorderedItems.Select(item => item.Element)];
        foreach (int head in heads)
        {
            for (int index = head; index != NoNode; index = nodes[index].Next)
            {
                events.Add(nodes[index].Event);
            }
        }

        return [.. events.OrderBy(pending => (pending.Time, pending.Code))];
    }

    // The page number of a time. An overflow differs between processors, but always lands outside the ring, which is enough.
    private long Tick(double time) => double.ConvertToIntegerNative<long>(time * ticksPerSecond);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddRarely(Event added)
    {
        double tick = added.Time * ticksPerSecond;
        if (tick < pageEnd)
        {
            Insert(added);
            page[count] = Never;
        }
        else if (tick >= pageEnd + heads.Length)
        {
            distant.Enqueue(added, added.Time);
        }
        else
        {
            int used = nodes.Length;
            nodes = nodes.Grown(2 * used);
            FreeNodesFrom(used);
            Add(added);
        }
    }

    /// <summary>Moves a page's events from the ring to the sorted array.</summary>
    private void Open(long tick)
    {
        ref int head = ref heads.At((int)tick & lastPage);
        (Slab<Node> all, Slab<int> order, Slab<int> places, Slab<int> found) = (nodes, keys, ranks, listed);
        (double start, double scale) = (tick / ticksPerSecond, ticksPerSecond * (1 << (30 - IndexBits)));
        (int index, int last, int ranked) = (head, NoNode, 0);
        for (; index != NoNode && ranked < MostRanked; index = all.At(last = index).Next)
        {
            // The index breaks ties, so the event added last comes first. That is right for the usual tie: a lot arrives as its tool frees.
            order.At(ranked) = (double.ConvertToIntegerNative<int>((all.At(index).Time - start) * scale) << IndexBits) + ranked;
            found.At(ranked++) = index;
        }

        RankSort.Rank(keys, ranked, ranks);
        Slab<Event> sorted = page;
        for (int place = 0; place < ranked; place++)
        {
            sorted.At(places.At(place)) = all.At(found.At(place)).Event;
        }

        // The keys are rounded, so fix any near ties that are out of order. Then insert the events beyond MostRanked one by one.
        double before = double.NegativeInfinity;
        for (int place = 0; place < ranked; before = sorted.At(place++).Time)
        {
            if (sorted.At(place).Time <= before && sorted.At(place).Precedes(sorted.At(place - 1)))
            {
                count = place;
                Insert(sorted.At(place));
            }
        }

        for (count = ranked; index != NoNode; index = all.At(last = index).Next)
        {
            Insert(all.At(index).Event);
        }

        if (last != NoNode)
        {
            (all.At(last).Next, freeNode, head) = (freeNode, head, NoNode);
        }
    }

    private void Insert(Event added)
    {
        if (count + 2 > page.Length)
        {
            page = page.Grown(2 * page.Length);
        }

        Slab<Event> sorted = page;
        int place = count++;
        for (; place > next && added.Precedes(sorted.At(place - 1)); place--)
        {
            sorted.At(place) = sorted.At(place - 1);
        }

        sorted.At(place) = added;
    }

    private void FreeNodesFrom(int first)
    {
        for (int index = first; index < nodes.Length; index++)
        {
            nodes[index].Next = index + 1 < nodes.Length ? index + 1 : NoNode;
        }

        freeNode = first;
    }

    private struct Node
    {
        public double Time;
        public int Code;
        public int Next;

        /// <summary>
        /// This node as an event. Both have the same layout, with padding in place of <see cref="Next"/>, so a copy is one move.
        /// </summary>
        [UnscopedRef]
        public ref Event Event => ref Unsafe.As<Node, Event>(ref this);
    }
}
