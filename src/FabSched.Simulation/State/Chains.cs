using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// Linked lists of small integers, sorted by a time. An example is the idle tools of each group. An item is in at most one list. Each list
/// is circular, with a header link, so its ends need no special cases.
/// </summary>
internal readonly struct Chains(int lists, int capacity)
{
    private readonly Slab<Link> links = new(lists + capacity);

    public Enumerator this[int list] => new(links, lists, list);

    public void Clear()
    {
        for (int list = 0; list < lists; list++)
        {
            links[list] = new() { Previous = list, Next = list, Time = double.NegativeInfinity };
        }
    }

    /// <summary>The earliest item; negative if the list is empty.</summary>
    public int First(int list) => links.At(list).Next - lists;

    /// <summary>The item after this one. Negative if this is the last.</summary>
    public int After(int item) => First(lists + item);

    /// <summary>
    /// Appends an item. With <paramref name="mayOvertake"/>, it goes ahead of any items at the end that have a later time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int list, int item, double time, bool mayOvertake)
    {
        (Slab<Link> all, int index, int next) = (links, lists + item, list);
        int previous = all.At(list).Previous;

        // '&' makes one branch of the two tests. They are seldom both true, so it predicts well; the first test alone would not.
        while (mayOvertake & all.At(previous).Time > time)
        {
            previous = all.At(next = previous).Previous;
        }

        all.At(index) = new() { Previous = previous, Next = next, Time = time };
        all.At(previous).Next = index;
        all.At(next).Previous = index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int item)
    {
        Slab<Link> all = links;
        Link link = all.At(lists + item);
        all.At(link.Previous).Next = link.Next;
        all.At(link.Next).Previous = link.Previous;
    }

    public List<int> ToList(int list) => [.. this[list]];

    internal struct Link
    {
        public int Previous;
        public int Next;
        public double Time;
    }

    /// <summary>Walks one list. The current item may be removed during the walk.</summary>
    internal struct Enumerator(Slab<Link> links, int lists, int index)
    {
        public readonly int Current => index - lists;

        public readonly Enumerator GetEnumerator() => this;

        public bool MoveNext() => (index = links.At(index).Next) >= lists;
    }
}
