using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace FabSched.Simulation.State;

/// <summary>Unchecked access to arrays, and hints to the cache, for the few lines that run at every event.</summary>
internal static class FastAccess
{
    private const int LineBytes = 64;

    /// <summary>
    /// An array element with no bounds check, except in a debug build. Use it only for indices that the engine made itself.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T At<T>(this T[] items, int index)
        where T : struct
    {
        Debug.Assert((uint)index < (uint)items.Length, "An index must be inside its array.");
        return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(items), (uint)index);
    }

    /// <summary>
    /// Asks the processor to load an item of a <see cref="Tables.Slab{T}"/> into its cache. It covers up to three cache lines.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(ref T item)
        where T : unmanaged
    {
        if (Sse.IsSupported)
        {
            byte* first = (byte*)Unsafe.AsPointer(ref item);
            Sse.Prefetch0(first);
            if (sizeof(T) > LineBytes)
            {
                Sse.Prefetch0(first + LineBytes);
            }

            if (sizeof(T) > 2 * LineBytes)
            {
                Sse.Prefetch0(first + 2 * LineBytes);
            }
        }
    }
}
