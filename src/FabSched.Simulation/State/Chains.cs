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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Append(int list, int item)
    {
        int index = lists + item, last = links.At(list).Previous;
        links.At(index) = new() { Previous = last, Next = list };
        links.At(last).Next = index;
        links.At(list).Previous = index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Remove(int item)
    {
        Link link = links.At(lists + item);
        links.At(link.Previous).Next = link.Next;
        links.At(link.Next).Previous = link.Previous;
    }

    public readonly List<int> ToList(int list) => [.. this[list]];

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
