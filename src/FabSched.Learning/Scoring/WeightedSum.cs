using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Features;

namespace FabSched.Learning.Scoring;

/// <summary>Weighs features as they are measured, so that they are never written down.</summary>
internal ref struct WeightedSum(ref readonly FeatureRow weights) : IFeatureSink
{
    private readonly ref readonly FeatureRow weights = ref weights;

    public float Total { get; private set; }

    public readonly bool Wants(FeatureKind kind) => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(Feature feature, float value) => Total += weights[feature] * value;

    public void Put(Feature first, Vector128<float> values) => Total += Vector128.Dot(weights.Four(first), values);
}
