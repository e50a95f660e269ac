using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FabSched.Learning.Features;

/// <summary>One lot's features, as measured, in the order of <see cref="Feature"/>.</summary>
internal struct FeatureRow
{
    /// <summary>Rounded up to whole vectors of eight.</summary>
    public const int Count = ((int)Feature.Count + 7) / 8 * 8;

    /// <summary>
    /// The lot's slot, under which the kernel keeps its data. It comes first, to share a cache line with the paper's features.
    /// </summary>
    public int Slot;

    /// <summary>1 for each feature that all lots at one step share.</summary>
    private static readonly FeatureRow OfStep =
        FromTable([.. FeatureSet.All.Names.Select(name => FeatureSet.Named([name]).Has(FeatureKind.OfStep) ? 1 : 0)], FeatureSet.All)[0];

    private Values values;

    public float this[Feature feature]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        readonly get => values[(int)feature];
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => values[(int)feature] = value;
    }

    /// <summary>Rows from a table that has a line for each lot and a column for each feature of the set.</summary>
    public static FeatureRow[] FromTable(ReadOnlySpan<float> table, FeatureSet features)
    {
        FeatureRow[] rows = new FeatureRow[table.Length / features.Rows.Length];
        for (int cell = 0; cell < table.Length; cell++)
        {
            (int lot, int column) = Math.DivRem(cell, features.Rows.Length);
            (rows[lot].Slot, rows[lot].values[features.Rows[column]]) = (lot, table[cell]);
        }

        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(Feature first, Vector128<float> values) => values.CopyTo(this.values[(int)first..]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector128<float> Four(Feature first) => Vector128.Create(values[(int)first..]);

    /// <summary>Copies the features that all lots at one step share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyStepFrom(in FeatureRow other)
    {
        for (int first = 0; first < Count; first += 8)
        {
            Vector256<float> isShared = Vector256.GreaterThan(OfStep.Eight(first), Vector256<float>.Zero);
            Vector256.ConditionalSelect(isShared, other.Eight(first), Eight(first)).StoreUnsafe(ref values[0], (nuint)first);
        }
    }

    /// <summary>Eight features, from a multiple of eight that is below <see cref="Count"/>. That is not checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector256<float> Eight(int first) => Vector256.LoadUnsafe(in values[0], (nuint)first);

    /// <summary>The features as plain memory.</summary>
    public static unsafe float* Pointer(FeatureRow* row) => (float*)&row->values;

    [InlineArray(Count)]
    private struct Values
    {
        private float first;
    }
}
