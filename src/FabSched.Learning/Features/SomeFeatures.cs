using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FabSched.Learning.Features;

/// <summary>Writes into a row only the kinds of feature that a set uses. The rest of the row is unchanged.</summary>
internal readonly ref struct SomeFeatures(ref FeatureRow row, FeatureSet features)
{
    private readonly ref FeatureRow row = ref row;
    private readonly FeatureKind kinds = features.Kinds;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Wants(FeatureKind kind) => (kinds & kind) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(Feature feature, float value) => row[feature] = value;

    /// <summary>Four features that follow each other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(Feature first, Vector128<float> values) => row.Put(first, values);
}
