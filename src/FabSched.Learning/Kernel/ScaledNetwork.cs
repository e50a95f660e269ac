using System.Runtime.Intrinsics;
using FabSched.Learning.Features;
using FabSched.Simulation.State;

namespace FabSched.Learning.Kernel;

/// <summary>
/// A network with a scale on each input for each area. Scaling a normalised feature equals stretching the raw feature about its mean. So we
/// stretch each row first, and one folded network then serves all areas.
/// </summary>
internal sealed class ScaledNetwork : FoldedPolicy
{
    private readonly FoldedNetwork network;
    private readonly FeatureRow mean;
    private readonly FeatureRow[] scales;

    public ScaledNetwork(Policy policy, FeatureSet features)
    {
        network = new(policy, features);
        mean = FeatureRow.FromTable(policy.Mean, features)[0];
        scales = FeatureRow.FromTable(policy.AreaScales, features);
    }

    public override PolicyKernel CreateKernel(PolicyKernel? previous = null) => (previous as StretchingKernel ?? new()).Use(this);

    private unsafe void Stretch(in FeatureRow lot, int area, ref FeatureRow stretched)
    {
        stretched.Slot = lot.Slot;
        fixed (FeatureRow* target = &stretched)
        {
            for (int first = 0; first < FeatureRow.Count; first += Vector256<float>.Count)
            {
                Vector256<float> centre = mean.Eight(first);
                (centre + (lot.Eight(first) - centre) * scales[area].Eight(first)).Store(FeatureRow.Pointer(target) + first);
            }
        }
    }

    private sealed class StretchingKernel : PolicyKernel
    {
        private Buffer<FeatureRow> rows = new();
        private int[] areaOfSlot = new int[InitialLots];
        private ScaledNetwork policy = null!;
        private PolicyKernel? inner;

        public StretchingKernel Use(ScaledNetwork next)
        {
            (policy, inner) = (next, next.network.CreateKernel(inner));
            return this;
        }

        public override void Remember(in FeatureRow features, int area)
        {
            if (features.Slot >= areaOfSlot.Length)
            {
                Array.Resize(ref areaOfSlot, 2 * features.Slot);
            }

            ref FeatureRow stretched = ref rows.Reserve(1)[0];
            policy.Stretch(features, areaOfSlot[features.Slot] = area, ref stretched);
            inner!.Remember(stretched, area);
        }

        public override void Score(ReadOnlySpan<FeatureRow> features, ReadOnlySpan<int> wanted, Span<float> scores)
        {
            Span<FeatureRow> stretched = rows.Reserve(features.Length);
            for (int lot = 0; lot < features.Length; lot++)
            {
                policy.Stretch(features[lot], areaOfSlot[features[lot].Slot], ref stretched[lot]);
            }

            inner!.Score(stretched, wanted, scores);
        }
    }
}
