using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FabSched.Learning.Kernel;

/// <summary>
/// Rows of sixteen floats that never move. A row fills one cache line and one widest vector, and holds one layer of one lot.
/// </summary>
internal sealed unsafe class Rows
{
    public const int Width = 16;

    private const int LineBytes = Width * sizeof(float);

    private float[] memory = [];
    private float* first;

    public Rows(int count) => Reserve(count);

    /// <summary>A matrix, by row and lane.</summary>
    public Rows(int count, Func<int, int, double> value) : this(count)
    {
        for (int cell = 0; cell < count * Width; cell++)
        {
            first[cell] = (float)value(cell / Width, cell % Width);
        }
    }

    public int Count { get; private set; }

    public float* First => first;

    public float this[int row, int lane] => new Span<float>(first, Count * Width)[row * Width + lane];

    /// <summary>Makes room for this many rows, and keeps what is there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve(int count)
    {
        if (count > Count)
        {
            Grow(Math.Max(count, 2 * Count));
        }
    }

    /// <summary>Of a row's lanes, in the same order on every machine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector512<float> row)
    {
        Vector256<float> eight = row.GetLower() + row.GetUpper();
        Vector128<float> four = eight.GetLower() + eight.GetUpper();
        Vector128<float> two = four + Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1));
        return two[0] + two[1];
    }

    private static float* NextCacheLine(void* address) => (float*)(((nuint)address + LineBytes - 1) / LineBytes * LineBytes);

    private void Grow(int count)
    {
        float[] larger = GC.AllocateArray<float>((count + 1) * Width, pinned: true);
        float* aligned = NextCacheLine(Unsafe.AsPointer(ref larger[0]));
        new Span<float>(first, Count * Width).CopyTo(new(aligned, count * Width));
        GC.KeepAlive(memory);
        first = aligned;
        (memory, Count) = (larger, count);
    }
}
