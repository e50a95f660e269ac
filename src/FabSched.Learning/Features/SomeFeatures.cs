using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FabSched.Learning.Features;

/// <summary>Fills in a row for a reader of few features, such as a typed rule. The rest of the row may be left as it was.</summary>
internal readonly ref struct SomeFeatures(ref FeatureRow row, FeatureSet features) : IFeatureSink
{
    private readonly ref FeatureRow row = ref row;
    private readonly FeatureKind kinds = features.Kinds;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Wants(FeatureKind kind) => (kinds & kind) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(Feature feature, float value) => row[feature] = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(Feature first, Vector128<float> values) => row.Put(first, values);
}
