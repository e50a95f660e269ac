using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FabSched.Simulation.State;

/// <summary>
/// Choices made by arithmetic, for loops in which the processor could not predict a branch. The JIT compiler does not use conditional moves
/// inside loops, so we write them out.
/// </summary>
internal static class Branchless
{
    /// <summary>1 if the condition holds, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Count(bool condition) => Unsafe.BitCast<bool, byte>(condition);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Choose(bool condition, int ifSo, int ifNot) => ifNot + ((ifSo - ifNot) & -Count(condition));

    /// <summary>The value if the condition holds, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Keep(bool condition, double value) =>
        (Vector128.CreateScalarUnsafe(value) & Vector128.CreateScalarUnsafe(-(long)Count(condition)).AsDouble()).ToScalar();

    /// <summary>The lesser of two numbers that are not negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Min(long a, long b) => a + ((b - a) & ((b - a) >> 63));

    /// <summary>The index itself, or 0 if it is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int OrFirst(int index) => index & ~(index >> 31);

    /// <summary>Whether at least one of two indices is not -1. The bits of -1 are all ones, so a &amp; b is -1 only if both are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool EitherIsSet(int a, int b) => (a & b) != -1;
}
