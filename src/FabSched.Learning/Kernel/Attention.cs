using System.Runtime.CompilerServices;
using static FabSched.Learning.Kernel.Rows;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Kernel;

/// <summary>
/// Computes both heads of attention exactly. Each lot takes two lanes, one for each head. The time is quadratic in the lots, so
/// <c>RunningAttention</c> avoids it for most lots of a long queue.
/// </summary>
internal static unsafe class Attention<T>
    where T : struct, ILanes<T>
{
    /// <summary>How many lots attend together.</summary>
    public const int LotsInRow = Width / Heads;

    /// <summary>Where a lane's largest logit is within this of zero, its weights neither overflow nor all vanish.</summary>
    private const float SafeLogit = 60;

    private const float Factor = 104.478842f;

    // An array and not constants, because the compiler would reload constants from memory at every use.
    private static readonly float[] Terms = [Layers<T>.Rounder, 5.84242248f, 25.1007699f, 72.4165835f, Factor];

    /// <summary>The mean of all lots' values, weighted by two to the power of their keys' product with a lot's query.</summary>
    /// <param name="queries">Six rows.</param>
    /// <param name="keys">A row for each lot, in which the heads' channels alternate.</param>
    /// <param name="values">A row for each lot, laid out like the keys.</param>
    /// <param name="lots">How many lots have keys and values.</param>
    /// <param name="logits">Scratch space, with a row for each lot.</param>
    /// <param name="output">Six rows, and a seventh for the sum of the weights, which is NaN where they are extreme.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Attend(float* queries, float* keys, float* values, int lots, float* logits, float* output)
    {
        Logits(queries, keys, lots, logits, out T smallest, out T largest);

        // A softmax usually subtracts the largest logit, to avoid overflow. We do that only in lanes that would overflow.
        T safe = T.Min(T.Max(largest, -SafeLogit), SafeLogit);
        bool isExtreme = !T.AllEqual(largest, safe) || !T.AllEqual(smallest, T.Max(smallest, -Layers<T>.LargestPower));
        if (isExtreme)
        {
            T shift = T.ZeroIfEqual(largest, safe, largest);
            for (float* row = logits, end = logits + lots * Width; row < end; row += Width)
            {
                T.Max(T.Load(row) - shift, -Layers<T>.LargestPower).Store(row);
            }
        }

        T total = Average(logits, values, lots, output);
        (total * (isExtreme ? float.NaN : 1 / Factor)).Store(output + HeadSize * Width);
    }

    /// <summary>Turns a lot's row into two lanes of six rows, both heads' channel at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter(float* row, float* lanes)
    {
        long* from = (long*)row, to = (long*)lanes;
        (to[0], to[LotsInRow], to[2 * LotsInRow]) = (from[0], from[1], from[2]);
        (to[3 * LotsInRow], to[4 * LotsInRow], to[5 * LotsInRow]) = (from[3], from[4], from[5]);
    }

    /// <summary>For each row of <paramref name="k"/>, its product with each lane of <paramref name="q"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Logits(float* q, float* k, int lots, float* logits, out T smallest, out T largest)
    {
        (smallest, largest) = (float.MaxValue, float.MinValue);
        (T q0, T q1, T q2) = (T.Load(q), T.Load(q + Width), T.Load(q + 2 * Width));
        (T q3, T q4, T q5) = (T.Load(q + 3 * Width), T.Load(q + 4 * Width), T.Load(q + 5 * Width));
        for (float* end = logits + lots * Width; logits < end; logits += Width, k += Width)
        {
            T logit = q0 * T.LoadPair(k);
            logit.AddProduct(q1, T.LoadPair(k + 2));
            logit.AddProduct(q2, T.LoadPair(k + 4));
            logit.AddProduct(q3, T.LoadPair(k + 6));
            logit.AddProduct(q4, T.LoadPair(k + 8));
            logit.AddProduct(q5, T.LoadPair(k + 10));
            logit.Store(logits);
            smallest = T.Min(smallest, logit);
            largest = T.Max(largest, logit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Average(float* logits, float* v, int lots, float* output)
    {
        float[] terms = Terms;
        T c0 = terms[4], c1 = terms[3], c2 = terms[2], c3 = terms[1], rounder = terms[0];
        T sum = 0, v0 = 0, v1 = 0, v2 = 0, v3 = 0, v4 = 0, v5 = 0;
        for (float* end = logits + lots * Width; logits < end; logits += Width, v += Width)
        {
            // Factor · 2ˣ, within a relative 3e-6. The factor cancels in the mean, and saves a multiplication.
            T x = T.Load(logits), whole = x + rounder, f = T.Fraction(x, whole);
            T weight = T.Scale(T.Fma(T.Fma(T.Fma(f + c3, f, c2), f, c1), f, c0), whole);
            sum += weight;
            v0.AddProduct(weight, T.LoadPair(v));
            v1.AddProduct(weight, T.LoadPair(v + 2));
            v2.AddProduct(weight, T.LoadPair(v + 4));
            v3.AddProduct(weight, T.LoadPair(v + 6));
            v4.AddProduct(weight, T.LoadPair(v + 8));
            v5.AddProduct(weight, T.LoadPair(v + 10));
        }

        T share = (T)1 / sum;
        (v0 * share).Store(output);
        (v1 * share).Store(output + Width);
        (v2 * share).Store(output + 2 * Width);
        (v3 * share).Store(output + 3 * Width);
        (v4 * share).Store(output + 4 * Width);
        (v5 * share).Store(output + 5 * Width);
        return sum;
    }
}
