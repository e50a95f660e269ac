using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Kernel;
using static FabSched.Learning.Kernel.Rows;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Estimates;

/// <summary>
/// Estimates attention over one long queue in linear time, with a bound on the error. Between two decisions, only a few lots come and go.
/// Time shifts all keys equally, which a softmax ignores, and all values equally, which is easy to correct. So each place in the queue
/// keeps the sums for its last query, and we add or subtract only the lots that changed. We find those by comparing rows.
/// </summary>
internal sealed unsafe class RunningAttention<T>(int initialLots)
    where T : struct, ILanes<T>
{
    /// <summary>A key or value counts as unchanged if it has shifted with all the others, to within this.</summary>
    private const float Tolerance = 1e-5f;

    /// <summary>The relative error of an attention weight, from rounding and the exponential. Each addition adds one ulp to that.</summary>
    private const float WeightError = 2e-5f;
    private const int Witnesses = 4;
    private const float Ulp = 6e-8f;
    private const float Ln2 = 0.6931472f;

    /// <summary>
    /// The layout of a row of sums: the weighted values, each head's total weight, and its traffic. Traffic is all the weight that was ever
    /// added or removed, which bounds the rounding error.
    /// </summary>
    private const int Total = AttentionSize, Traffic = Total + Heads;

    // By place in the queue. Keys and values are stored without the common shift since the last restart.
    private readonly Rows keys = new(initialLots), values = new(initialLots), queries = new(initialLots), sums = new(initialLots);
    private readonly Rows changedKeys = new(HeadSize), changedValues = new(Attention<T>.LotsInRow);
    private Vector512<float> keyShift, valueShift, largestValue;

    // Factors for the error bound: for a change in a query, for keys that moved within the tolerance, and for rounding.
    private Vector512<float> driftEffect, slipEffect, roundingEffect;
    private int count, changes;

    /// <summary>Updates the sums to match the queue as it is now.</summary>
    /// <param name="now">The keys of all its lots, and then their values.</param>
    /// <param name="lots">How many there are.</param>
    /// <param name="leverage">By channel: the most that a unit in attention's result can move a score.</param>
    /// <param name="logits">Room for a row for each lot.</param>
    public void Follow(float* now, int lots, Vector512<float> leverage, float* logits)
    {
        float* nowValues = now + lots * Width;
        if (count == 0 || !TryUpdate(now, nowValues, lots, logits))
        {
            Restart(now, nowValues, lots);
        }

        // If logits change by amounts that span e, at most e / 4 of the weight moves from one lot to another.
        (Vector512<float> keyRange, Vector512<float> valueRange) = (Range(now, lots), Range(nowValues, lots));
        driftEffect = keyRange * SumByHead(leverage * valueRange) * (Ln2 / 4);
        Vector512<float> weightEffect = 2 * SumByHead(leverage * (largestValue + Vector512.Abs(valueShift) + Vector512<float>.One));
        (slipEffect, roundingEffect) = (weightEffect * (2 * Tolerance), weightEffect * ((WeightError + count * Ulp) * Heads / Width));
    }

    /// <summary>
    /// The estimated output of attention for the lot at a place. The error bounds its effect on the score, or is NaN if unknown.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<float> Estimate(int place, float* query, out Vector512<float> error)
    {
        float* row = sums.First + place * Width;
        Vector512<float> share = Inverse(row + Total), old = Vector512.Load(queries.First + place * Width);
        error = Vector512.Abs(Vector512.Load(query) - old) * driftEffect
            + Vector512.Abs(Pair(row + Traffic) * share) * (Vector512.Abs(old) * slipEffect + roundingEffect);
        return Vector512.Load(row) * share + valueShift;
    }

    /// <summary>Resets a place's sums from the exact result of <see cref="Attention{T}.Attend"/> for its query.</summary>
    public void Refresh(int place, float* query, float* found)
    {
        Vector512.Load(query).Store(queries.First + place * Width);
        Vector512<float> shift = SumByHead(Vector512.Load(query) * keyShift), valueOffset = valueShift;
        float* row = sums.First + place * Width;
        for (int head = 0; head < Heads; head++)
        {
            // The runtime's exponential differs between systems, but an estimate's last bits never reach a result.
            float total = found[HeadSize * Width + head] * float.Exp2(-shift[head]);
            row[Total + head] = row[Traffic + head] = total = total is > 1e-18f and < 1e25f ? total : float.NaN;
            for (int channel = 0, lane = head; channel < HeadSize; channel++, lane += Heads)
            {
                row[lane] = total * (found[channel * Width + head] - valueOffset[lane]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Pair(float* pair) => Vector512.Create(*(double*)pair).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Inverse(float* pair) =>
        Vector512.Create(Vector256<float>.One / Vector256.Create(*(double*)pair).AsSingle());

    /// <summary>Gives each lane the sum of all lanes of its head.</summary>
    private static Vector512<float> SumByHead(Vector512<float> row)
    {
        Vector256<float> eight = row.GetLower() + row.GetUpper();
        Vector128<float> four = eight.GetLower() + eight.GetUpper();
        return Vector512.Create(four + Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
    }

    private static Vector512<float> Range(float* rows, int lots)
    {
        Vector512<float> low = Vector512.Load(rows), high = low;
        for (float* end = rows + lots * Width; rows < end; rows += Width)
        {
            (low, high) = (Vector512.MinNative(low, Vector512.Load(rows)), Vector512.MaxNative(high, Vector512.Load(rows)));
        }

        return high - low;
    }

    private void Restart(float* nowKeys, float* nowValues, int lots)
    {
        (keyShift, valueShift, largestValue, count, changes) = (default, default, default, 0, 0);
        Extend(lots);
        for (int place = 0; place < lots; place++)
        {
            Keep(place, Vector512.Load(nowKeys + place * Width), Vector512.Load(nowValues + place * Width));
        }
    }

    /// <summary>Updates the sums for the lots that changed. False if so many changed that a restart is cheaper.</summary>
    private bool TryUpdate(float* nowKeys, float* nowValues, int lots, float* logits)
    {
        int before = count, allowance = lots / 2 - Math.Abs(lots - before);
        int witness = Witness(nowKeys, Math.Min(lots, before)) * Width;
        Vector512<float> keyOffset = keyShift = Vector512.Load(nowKeys + witness) - Vector512.Load(keys.First + witness);
        Vector512<float> valueOffset = valueShift = Vector512.Load(nowValues + witness) - Vector512.Load(values.First + witness);
        Extend(lots);
        for (int place = 0; place < lots && allowance >= 0; place++)
        {
            Vector512<float> key = Vector512.Load(nowKeys + place * Width) - keyOffset;
            Vector512<float> value = Vector512.Load(nowValues + place * Width) - valueOffset;
            Vector512<float> gap = Vector512.Abs(key - Vector512.Load(keys.First + place * Width))
                + Vector512.Abs(value - Vector512.Load(values.First + place * Width));
            if (place >= before || !Vector512.LessThanOrEqualAll(gap, Vector512.Create(Tolerance)))
            {
                if (place < before)
                {
                    Change(place, -1, logits);
                    allowance--;
                }

                Keep(place, key, value);
                Change(place, +1, logits);
            }
        }

        for (int place = lots; place < before && allowance >= 0; place++)
        {
            Change(place, -1, logits);
        }

        ApplyChanges(logits);
        return allowance >= 0;
    }

    /// <summary>
    /// Picks a place from which to measure the common shift. Of the first few, the one that moved least probably holds the same lot.
    /// </summary>
    private int Witness(float* nowKeys, int lots)
    {
        (int best, float least) = (0, float.PositiveInfinity);
        for (int place = 0; place < Math.Min(lots, Witnesses); place++)
        {
            Vector512<float> shift = Vector512.Load(nowKeys + place * Width) - Vector512.Load(keys.First + place * Width);
            float moved = Sum(Vector512.Abs(shift - keyShift));
            (best, least) = moved < least ? (place, moved) : (best, least);
        }

        return best;
    }

    /// <summary>Adds places for a longer queue. Their sums start as NaN, which means unknown.</summary>
    private void Extend(int lots)
    {
        keys.Reserve(lots);
        values.Reserve(lots);
        queries.Reserve(lots);
        sums.Reserve(lots);
        for (int place = count; place < lots; place++)
        {
            Vector512<float>.Zero.Store(queries.First + place * Width);
            Vector512.Create(float.NaN).Store(sums.First + place * Width);
        }

        count = lots;
    }

    private void Keep(int place, Vector512<float> key, Vector512<float> value)
    {
        key.Store(keys.First + place * Width);
        value.Store(values.First + place * Width);
        largestValue = Vector512.MaxNative(largestValue, Vector512.Abs(value));
    }

    /// <summary>Queues a change: the lot at this place is to be added to every sum, or subtracted.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Change(int place, float sign, float* logits)
    {
        float* row = changedValues.First + changes * Width;
        (Vector512.Load(values.First + place * Width) * sign).Store(row);
        (row[Total], row[Total + 1], row[Traffic], row[Traffic + 1]) = (sign, sign, 1, 1);
        Attention<T>.Scatter(keys.First + place * Width, changedKeys.First + changes * Heads);
        if (++changes == Attention<T>.LotsInRow)
        {
            ApplyChanges(logits);
        }
    }

    /// <summary>
    /// Applies the queued changes. A logit is a dot product, so we can swap roles: changed keys fill the lanes, and queries the rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ApplyChanges(float* weights)
    {
        // Changes are applied four at a time, so pad the last four with zeros.
        for (; changes % 4 != 0; changes++)
        {
            Vector512<float>.Zero.Store(changedValues.First + changes * Width);
            Attention<T>.Scatter(changedValues.First + changes * Width, changedKeys.First + changes * Heads);
        }

        float* end = weights + count * Width;
        Vector512<float> growth = Vector512.Create(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 + Ulp / WeightError, 1 + Ulp / WeightError);
        for (int lane = 0; lane < Heads * changes; lane += T.Count)
        {
            Attention<T>.Logits(changedKeys.First + lane, queries.First, count, weights + lane, out _, out T largest);
            growth = T.AllEqual(largest, T.Min(largest, Layers<T>.LargestPower)) ? growth : Vector512.Create(float.NaN);
            for (float* row = weights + lane; row < end; row += Width)
            {
                Layers<T>.Exp2(T.Load(row)).Store(row);
            }
        }

        for (int change = 0; change < changes; change += 4)
        {
            AddFour(weights + change * Heads, end, changedValues.First + change * Width, growth);
        }

        changes = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddFour(float* weights, float* end, float* added, Vector512<float> growth)
    {
        Vector512<float> a = Vector512.Load(added), b = Vector512.Load(added + Width);
        Vector512<float> c = Vector512.Load(added + 2 * Width), d = Vector512.Load(added + 3 * Width);
        for (float* row = sums.First; weights < end; weights += Width, row += Width)
        {
            Vector512<float> sum = Vector512.MultiplyAddEstimate(Pair(weights), a, Pair(weights + Heads) * b);
            sum = Vector512.MultiplyAddEstimate(Pair(weights + 2 * Heads), c, sum);
            sum = Vector512.MultiplyAddEstimate(Pair(weights + 3 * Heads), d, sum);
            Vector512.MultiplyAddEstimate(Vector512.Load(row), growth, sum).Store(row);
        }
    }
}
