using System.Runtime.CompilerServices;

namespace FabSched.Simulation.State;

/// <summary>A list that is refilled at every decision. Unlike <see cref="List{T}"/>, it hands out room to write in.</summary>
internal struct Buffer<T>()
    where T : struct
{
    private T[] items = new T[4_096];

    public int Count { readonly get; set; }

    public readonly Span<T> Items => items.AsSpan(0, Count);

    /// <summary>Room for more items after the last. Raise <see cref="Count"/> to keep them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Reserve(int more)
    {
        if (Count + more > items.Length)
        {
            Array.Resize(ref items, 2 * (Count + more));
        }

        return items.AsSpan(Count, more);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in T item)
    {
        Reserve(1)[0] = item;
        Count++;
    }
}
