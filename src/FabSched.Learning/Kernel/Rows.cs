using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Kernel;

/// <summary>
/// Rows of sixteen floats that never move. A row fills one cache line and one widest vector, and holds one layer of one lot.
/// </summary>
internal sealed unsafe class Rows(int count)
{
    public const int Width = 16;

    private Slab<float> cells = new(count * Width);

    /// <summary>A matrix, by row and lane.</summary>
    public Rows(int count, Func<int, int, double> value) : this(count)
    {
        for (int cell = 0; cell < count * Width; cell++)
        {
            cells[cell] = (float)value(cell / Width, cell % Width);
        }
    }

    public int Count => cells.Length / Width;

    public float* First => (float*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(cells.Front(0)));

    public float this[int row, int lane] => cells[row * Width + lane];

    /// <summary>Makes room for this many rows, and keeps what is there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve(int count)
    {
        if (count > Count)
        {
            cells = cells.Grown(Math.Max(count, 2 * Count) * Width);
        }
    }

    /// <summary>The sum of a row's lanes, added in the same order on every machine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector512<float> row)
    {
        Vector256<float> eight = row.GetLower() + row.GetUpper();
        Vector128<float> four = eight.GetLower() + eight.GetUpper();
        Vector128<float> two = four + Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1));
        return two[0] + two[1];
    }
}
