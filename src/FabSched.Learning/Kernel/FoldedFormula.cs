using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Features;

namespace FabSched.Learning.Kernel;

/// <summary>
/// A linear policy, with a weight for every position of a <see cref="FeatureRow"/>. A score is then one pass over the row.
/// </summary>
internal sealed class FoldedFormula : FoldedPolicy
{
    private readonly FeatureRow mean;
    private readonly FeatureRow fixedWeights;
    private readonly FeatureRow changingWeights;
    private readonly FeatureRow allWeights;

    /// <summary>The last position that the policy reads. The sum stops there.</summary>
    private readonly int lastPlace;

    public FoldedFormula(Policy policy, FeatureSet features)
    {
        FeatureRow centre = default, whileWaiting = default, changing = default;
        for (int input = 0; input < features.Rows.Length; input++)
        {
            Feature feature = (Feature)features.Rows[input];
            ref FeatureRow weights = ref FeatureSet.IsFixed(feature) ? ref whileWaiting : ref changing;
            allWeights[feature] = weights[feature] = policy.Weights[input] / (policy.Sd[input] + Policy.SdFloor);
            centre[feature] = policy.Mean[input];
        }

        (mean, fixedWeights, changingWeights) = (centre, whileWaiting, changing);
        lastPlace = features.Rows.Max();
    }

    /// <summary>The weights, scaled to apply to raw features.</summary>
    public ref readonly FeatureRow Weights => ref allWeights;

    public ref readonly FeatureRow Means => ref mean;

    /// <summary>The score that the kernel gives a lot, from all its features at once.</summary>
    public float Score(in FeatureRow lot) => Sum(lot, fixedWeights) + Sum(lot, changingWeights);

    public override PolicyKernel CreateKernel(PolicyKernel? previous = null) => (previous as FormulaKernel ?? new()).Use(this);

    /// <summary>The weighted sum of a row. It adds across lanes, so it uses the same vector width on every machine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Sum(in FeatureRow lot, in FeatureRow weights)
    {
        Vector256<float> all = Terms(lot, weights, 0);
        for (int first = 8; first <= lastPlace; first += 8)
        {
            all += Terms(lot, weights, first);
        }

        Vector128<float> sum = all.GetLower() + all.GetUpper();
        return (sum[0] + sum[1]) + (sum[2] + sum[3]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> Terms(in FeatureRow lot, in FeatureRow weights, int first) =>
        (lot.Eight(first) - mean.Eight(first)) * weights.Eight(first);

    private sealed class FormulaKernel : PolicyKernel
    {
        private float[] remembered = new float[InitialLots];
        private FoldedFormula policy = null!;

        public FormulaKernel Use(FoldedFormula next)
        {
            policy = next;
            return this;
        }

        public override void Remember(in FeatureRow features, int area)
        {
            if (features.Slot >= remembered.Length)
            {
                Array.Resize(ref remembered, 2 * features.Slot);
            }

            remembered[features.Slot] = policy.Sum(features, policy.fixedWeights);
        }

        public override void Score(ReadOnlySpan<FeatureRow> features, ReadOnlySpan<int> wanted, Span<float> scores)
        {
            for (int place = 0; place < wanted.Length; place++)
            {
                ref readonly FeatureRow lot = ref features[wanted[place]];
                scores[place] = remembered[lot.Slot] + policy.Sum(lot, policy.changingWeights);
            }
        }
    }
}
