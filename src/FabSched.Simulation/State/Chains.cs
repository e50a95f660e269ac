using System.Runtime.CompilerServices;

namespace FabSched.Simulation.State;

/// <summary>
/// Ordered lists of small integers, each of which is in at most one list: idle tools by group, or lots by tool.
/// The lists are circular, through a link of their own, so that adding and removing take no branch.
/// </summary>
internal struct Chains(int lists, int capacity)
{
    private Link[] links = new Link[lists + capacity];

    public readonly Enumerator this[int list] => new(links, lists, list);

    public readonly void Clear()
    {
        for (int list = 0; list < lists; list++)
        {
            links[list] = new() { Previous = list, Next = list };
        }
    }

    public void Grow(int items) => Array.Resize(ref links, lists + items);

    /// <summary>The oldest item; negative if the list is empty.</summary>
    public readonly int First(int list) => links.At(list).Next - lists;

    /// <summary>The newest item; negative if the list is empty.</summary>
    public readonly int Last(int list) => links.At(list).Previous - lists;

    /// <summary>Negative before the first.</summary>
    public readonly int Before(int item) => links.At(lists + item).Previous - lists;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Append(int list, int item) => Join(links.At(list).Previous, lists + item, list);

    /// <param name="earlier">An item, or what <see cref="Last"/> or <see cref="Before"/> gave.</param>
    /// <param name="item">Goes after it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Insert(int earlier, int item) => Join(lists + earlier, lists + item, links.At(lists + earlier).Next);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Remove(int item)
    {
        Link link = links.At(lists + item);
        links.At(link.Previous).Next = link.Next;
        links.At(link.Next).Previous = link.Previous;
    }

    public readonly void Prefetch(int item) => FastAccess.Prefetch(ref links.At(lists + item));

    public readonly List<int> ToList(int list) => [.. this[list]];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Join(int previous, int index, int next)
    {
        links.At(index) = new() { Previous = previous, Next = next };
        links.At(previous).Next = index;
        links.At(next).Previous = index;
    }

    internal struct Link
    {
        public int Previous;
        public int Next;
    }

    internal struct Enumerator(Link[] links, int lists, int index)
    {
        public readonly int Current => index - lists;

        public readonly Enumerator GetEnumerator() => this;

        public bool MoveNext() => (index = links[index].Next) >= lists;
    }
}
