using System.Collections;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FabSched.Simulation.Tables;

/// <summary>
/// An array for data that the engine reads at every event. It starts on a cache line, so that an item spans as few lines as possible. It is
/// pinned, so an item can be reached without reading the array's header. The default value is empty.
/// </summary>
internal readonly unsafe struct Slab<T> : IReadOnlyCollection<T>
    where T : unmanaged
{
    private const int LineBytes = 64;

    private readonly T[]? memory;
    private readonly T* first;
    private readonly int padding;

    public Slab(int length)
    {
        memory = GC.AllocateArray<T>(length + LineBytes / sizeof(T) + 1, pinned: true);
        byte* start = (byte*)Unsafe.AsPointer(ref memory[0]);
        padding = (int)(-(nint)start & (LineBytes - 1));
        first = (T*)(start + padding);
        Length = length;
    }

    public Slab(IReadOnlyCollection<T> items) : this(items.Count) => items.ToArray().CopyTo(AsSpan());

    public int Length { get; }

    int IReadOnlyCollection<T>.Count => Length;

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Length);
            return ref Unsafe.Add(ref Start(memory!), (uint)index);
        }
    }

    /// <summary>
    /// An item with no bounds check, except in a debug build. Use it only for indices that the engine made itself. The reference does not
    /// keep the memory alive, so the slab's owner must outlive it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T At(int index)
    {
        Debug.Assert((uint)index < (uint)Length, "An index must be inside its slab.");
        return ref first[(uint)index];
    }

    /// <summary>The first items, on the same terms as <see cref="At"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Front(int count)
    {
        Debug.Assert((uint)count <= (uint)Length, "A span must be inside its slab.");
        return MemoryMarshal.CreateSpan(ref *first, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> AsSpan() => memory is null ? [] : MemoryMarshal.CreateSpan(ref Start(memory), Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> AsSpan(int start, int length) => AsSpan().Slice(start, length);

    public void Clear() => AsSpan().Clear();

    /// <summary>A longer copy.</summary>
    public Slab<T> Grown(int length)
    {
        Slab<T> grown = new(length);
        AsSpan().CopyTo(grown.AsSpan());
        return grown;
    }

    public IEnumerator<T> GetEnumerator()
    {
        for (int index = 0; index < Length; index++)
        {
            yield return this[index];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref T Start(T[] owner) => ref Unsafe.AddByteOffset(ref MemoryMarshal.GetArrayDataReference(owner), padding);
}
