using System.Runtime.CompilerServices;
using FabSched.Learning.Features;
using static FabSched.Learning.Kernel.Rows;

namespace FabSched.Learning.Kernel;

/// <summary>
/// One vector's weights for four features. Only four of the paper's change while a lot waits, so the weights can stay
/// in registers for a whole queue. The sums are those of <see cref="Layers{T}.ProjectFour"/>, in the same order.
/// </summary>
internal readonly unsafe struct FourTerms<T>
    where T : struct, ILanes<T>
{
    public const int Count = 4;

    private const int Stride = FoldedNetwork.AllPlanes * Width;

    private readonly T first, second, third, fourth;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private FourTerms(float* weights)
    {
        first = T.Load(weights);
        second = T.Load(weights + Stride);
        third = T.Load(weights + 2 * Stride);
        fourth = T.Load(weights + 3 * Stride);
    }

    /// <summary>Adds each lot's four features to the planes in its slot of <paramref name="starts"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void ProjectAll(in Terms terms, FeatureRow* rows, nint lots, float* starts, uint slots, float* output)
    {
        (nint place0, nint place1, nint place2, nint place3) = (terms.First[0], terms.First[1], terms.First[2], terms.First[3]);
        for (int lane = 0; lane < Stride; lane += 4 * T.Count)
        {
            // Take four adjacent vectors in each pass, so that a pass writes whole cache lines.
            float* weights = terms.Weights + lane, target = output + Offset(lane, lots);
            FourTerms<T> a = new(weights), b = new(weights + T.Count), c = new(weights + 2 * T.Count), d = new(weights + 3 * T.Count);
            for (FeatureRow* row = rows, end = rows + lots; row < end; row++, target += Width)
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row->Slot, slots);
                float* features = FeatureRow.Pointer(row), start = starts + (nint)row->Slot * Stride + lane;
                T w = features[place0], x = features[place1], y = features[place2], z = features[place3];
                a.AddTo(start, w, x, y, z).Store(target);
                b.AddTo(start + T.Count, w, x, y, z).Store(target + Offset(T.Count, lots));
                c.AddTo(start + 2 * T.Count, w, x, y, z).Store(target + Offset(2 * T.Count, lots));
                d.AddTo(start + 3 * T.Count, w, x, y, z).Store(target + Offset(3 * T.Count, lots));
            }
        }
    }

    /// <summary>Where a lane of a lot's planes goes in the output, in which each plane has a row for each lot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint Offset(int lane, nint lots) => lane / Width * Width * lots + lane % Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T AddTo(float* start, T w, T x, T y, T z)
    {
        T sum = T.Load(start);
        sum.AddProduct(w, first);
        sum.AddProduct(x, second);
        sum.AddProduct(y, third);
        sum.AddProduct(z, fourth);
        return sum;
    }
}
