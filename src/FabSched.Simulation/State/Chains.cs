using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// Ordered lists of small integers, each of which is in at most one list, such as idle tools by group.
/// The lists are circular, through a link of their own, so that adding and removing take no branch.
/// </summary>
internal readonly struct Chains(int lists, int capacity)
{
    private readonly Slab<Link> links = new(lists + capacity);

    public Enumerator this[int list] => new(links, lists, list);

    public void Clear()
    {
        for (int list = 0; list < lists; list++)
        {
            links[list] = new() { Previous = list, Next = list };
        }
    }

    /// <summary>The oldest item; negative if the list is empty.</summary>
    public int First(int list) => links.At(list).Next - lists;

    /// <summary>The newest item; negative if the list is empty.</summary>
    public int Last(int list) => links.At(list).Previous - lists;

    /// <summary>Negative before the first.</summary>
    public int Before(int item) => links.At(lists + item).Previous - lists;

    /// <param name="earlier">An item, or what <see cref="Last"/> or <see cref="Before"/> gave.</param>
    /// <param name="item">Goes after it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Insert(int earlier, int item)
    {
        (Slab<Link> all, int previous, int index) = (links, lists + earlier, lists + item);
        int next = all.At(previous).Next;
        all.At(index) = new() { Previous = previous, Next = next };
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
    }

    internal struct Enumerator(Slab<Link> links, int lists, int index)
    {
        public readonly int Current => index - lists;

        public readonly Enumerator GetEnumerator() => this;

        public bool MoveNext() => (index = links.At(index).Next) >= lists;
    }
}
