using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FabSched.Learning.Features;

/// <summary>One lot's features, as measured, in the order of <see cref="Feature"/>.</summary>
internal struct FeatureRow
{
    /// <summary>Rounded up to whole vectors of eight.</summary>
    public const int Count = ((int)Feature.Count + 7) / 8 * 8;

    private Values values;

    /// <summary>Where the kernel keeps what it knows of the lot.</summary>
    public int Slot { readonly get; set; }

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

    /// <summary>Copies the features from <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyFrom(in FeatureRow other, Feature first) => other.values[(int)first..].CopyTo(values[(int)first..]);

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
