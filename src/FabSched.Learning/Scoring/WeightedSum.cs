using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Features;

namespace FabSched.Learning.Scoring;

/// <summary>Weighs features as they are measured, so that they are never written down.</summary>
internal ref struct WeightedSum(ref readonly FeatureRow weights) : IFeatureSink
{
    private readonly ref readonly FeatureRow weights = ref weights;

    // Several sums, so that each addition need not wait for the last.
    private Vector128<float> fours;
    private float even, odd;

    public readonly float Total => even + odd + Vector128.Sum(fours);

    public readonly bool Wants(Feature first, Feature last) => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(Feature feature, float value) => (even, odd) = (odd, even + weights[feature] * value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(Feature first, Vector128<float> values) => fours += weights.Four(first) * values;
}
