using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static FabSched.Learning.Kernel.Rows;

namespace FabSched.Learning.Kernel;

/// <summary>
/// The network's dense layers. Each lane holds one unit, so vectors stay full even for a single lot. Pointers point into
/// <see cref="Rows"/>.
/// </summary>
internal static unsafe class Layers<T>
    where T : struct, ILanes<T>
{
    /// <summary>
    /// The number of lots that go through a layer together. Their sums are independent, so the processor can overlap them.
    /// </summary>
    public const int Abreast = 4;

    /// <summary>Adding this rounds a float to a whole number, and leaves that number in its lowest bits.</summary>
    public const float Rounder = 1.5f * (1 << 23);

    /// <summary>Powers of two are cut off at plus and minus this.</summary>
    public const float LargestPower = 100;

    /// <summary>2ˣ within a relative 3e-7.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp2(T x)
    {
        x = T.Min(T.Max(x, -LargestPower), LargestPower);
        T whole = x + Rounder, f = T.Fraction(x, whole);

        // Interpolates (2ᶠ − 1) / f at the five Chebyshev points of [−½, ½].
        T slope = T.Fma(T.Fma(T.Fma(T.Fma(0.00133813025f, f, 0.00966636852f), f, 0.0555038101f), f, 0.24022349f), f, 0.693147181f);
        return T.Scale(T.Fma(slope, f, 1), whole);
    }

    /// <summary>
    /// Adds some of one lot's features to its first plane. It keeps two sums, so that the processor can overlap their additions.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ProjectOne(in Terms terms, float* features, float* start, float* output)
    {
        for (int lane = 0; lane < Width; lane += T.Count)
        {
            T even = T.Load(start + lane), odd = 0;
            float* weights = terms.Weights + lane;
            for (int* place = terms.First; place < terms.End; place += 2, weights += 2 * Width)
            {
                even.AddProduct(T.Load(weights), features + place[0]);
                odd.AddProduct(T.Load(weights + Width), features + place[1]);
            }

            (even + odd).Store(output + lane);
        }
    }

    /// <summary>Adds some of one lot's features to its four planes. In the output they are <paramref name="planeStride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ProjectFour(in Terms terms, float* features, float* start, float* output, nint planeStride)
    {
        for (int lane = 0; lane < Width; lane += T.Count, start += T.Count, output += T.Count)
        {
            T a = T.Load(start), b = T.Load(start + Width), c = T.Load(start + 2 * Width), d = T.Load(start + 3 * Width);
            float* weights = terms.Weights + lane;
            for (int* place = terms.First; place < terms.End; place += 2, weights += 8 * Width)
            {
                T x = features[place[0]], y = features[place[1]];
                a.AddProduct(x, T.Load(weights));
                b.AddProduct(x, T.Load(weights + Width));
                c.AddProduct(x, T.Load(weights + 2 * Width));
                d.AddProduct(x, T.Load(weights + 3 * Width));
                a.AddProduct(y, T.Load(weights + 4 * Width));
                b.AddProduct(y, T.Load(weights + 5 * Width));
                c.AddProduct(y, T.Load(weights + 6 * Width));
                d.AddProduct(y, T.Load(weights + 7 * Width));
            }

            a.Store(output);
            b.Store(output + planeStride);
            c.Store(output + 2 * planeStride);
            d.Store(output + 3 * planeStride);
        }
    }

    /// <summary>
    /// A dense layer for <see cref="Abreast"/> lots. It reads inputs in pairs, and keeps separate sums for even and odd inputs.
    /// </summary>
    /// <param name="weights">A row for each input.</param>
    /// <param name="inputs">The number of inputs.</param>
    /// <param name="x">The first lot's first pair.</param>
    /// <param name="pairStride">From there to its next pair.</param>
    /// <param name="lotStride">From there to the next lot's first.</param>
    /// <param name="start">The first lot's row of starting values.</param>
    /// <param name="startStride">To the next lot's; 0 for a bias.</param>
    /// <param name="output">A row for each lot.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(
        float* weights, int inputs, float* x, int pairStride, int lotStride, float* start, int startStride, float* output)
    {
        for (int lane = 0; lane < Width; lane += T.Count, weights += T.Count, start += T.Count, output += T.Count)
        {
            T a = T.Load(start), b = T.Load(start + startStride), c = T.Load(start + 2 * startStride), d = T.Load(start + 3 * startStride);
            T a2 = 0, b2 = 0, c2 = 0, d2 = 0;
            for (float* row = weights, end = weights + inputs * Width, pair = x; row < end; row += 2 * Width, pair += pairStride)
            {
                T left = T.Load(row), right = T.Load(row + Width);
                a.AddProduct(left, pair);
                b.AddProduct(left, pair + lotStride);
                c.AddProduct(left, pair + 2 * lotStride);
                d.AddProduct(left, pair + 3 * lotStride);
                a2.AddProduct(right, pair + 1);
                b2.AddProduct(right, pair + lotStride + 1);
                c2.AddProduct(right, pair + 2 * lotStride + 1);
                d2.AddProduct(right, pair + 3 * lotStride + 1);
            }

            (a + a2).Store(output);
            (b + b2).Store(output + Width);
            (c + c2).Store(output + 2 * Width);
            (d + d2).Store(output + 3 * Width);
        }
    }

    /// <summary>Replaces each z with 1 / (1 + 2ᶻ).</summary>
    public static void Activate(float* rows, int count)
    {
        for (float* end = rows + count * Width; rows < end; rows += T.Count)
        {
            ((T)1 / (Exp2(T.Load(rows)) + 1)).Store(rows);
        }
    }

    /// <summary>The weighted sum of one lot's tanh values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Output(float* weights, float* activations) =>
        Sum(Vector512.Load(weights) * (Vector512.Create(0.5f) - Vector512.Load(activations)));
}

/// <summary>A <see cref="Projection"/> that is pinned for a call.</summary>
internal unsafe struct Terms(int* first, int count, float* weights)
{
    public int* First = first;
    public int* End = first + count;
    public float* Weights = weights;
}
