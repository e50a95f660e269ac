using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// Sorts a few keys by counting, for each, how many others are lower. That is quadratic, but has no branch to mispredict.
/// </summary>
internal static class RankSort
{
    /// <summary>The keys that are ranked at once. The length of both arrays must be a multiple of this.</summary>
    public const int Lanes = 24;

    /// <summary>Gives each of the first keys, which must all differ, its place in their order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Rank(in Slab<int> keys, int count, in Slab<int> ranks)
    {
        for (int first = 0; first < count; first += Lanes)
        {
            ref int own = ref keys.At(first), rank = ref ranks.At(first);
            Vector256<int> a = Vector256.LoadUnsafe(ref own), b = Vector256.LoadUnsafe(ref own, 8), c = Vector256.LoadUnsafe(ref own, 16);
            Vector256<int> beforeA = default, beforeB = default, beforeC = default;
            foreach (ref int key in keys.Front(count))
            {
                // A comparison gives −1 where it holds.
                Vector256<int> other = Vector256.Create(key);
                beforeA -= Vector256.GreaterThan(a, other);
                beforeB -= Vector256.GreaterThan(b, other);
                beforeC -= Vector256.GreaterThan(c, other);
            }

            beforeA.StoreUnsafe(ref rank);
            beforeB.StoreUnsafe(ref rank, 8);
            beforeC.StoreUnsafe(ref rank, 16);
        }
    }
}
