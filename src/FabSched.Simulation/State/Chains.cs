using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// Lists of small integers in order of a time, such as idle tools by group. Each item is in at most one list.
/// The lists are circular, through a link of their own, so that neither end is a special case.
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

    /// <summary>Negative after the last.</summary>
    public int After(int item) => First(lists + item);

    /// <summary>Puts an item at the end, or if it may overtake, ahead of those at the end that have a later time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int list, int item, double time, bool mayOvertake)
    {
        (Slab<Link> all, int index, int next) = (links, lists + item, list);
        int previous = all.At(list).Previous;

        // Both tests at once, since together they seldom hold and the first alone could not be predicted.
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

    /// <summary>Its current item may be removed.</summary>
    internal struct Enumerator(Slab<Link> links, int lists, int index)
    {
        public readonly int Current => index - lists;

        public readonly Enumerator GetEnumerator() => this;

        public bool MoveNext() => (index = links.At(index).Next) >= lists;
    }
}
