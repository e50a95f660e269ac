using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FabSched.Learning.Features;
using FabSched.Learning.Network;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Kernel;

/// <summary>What some of a lot's features add to its projection.</summary>
/// <param name="Features">Their places in a lot's <see cref="FeatureRow"/>. An even number; the last may be padding.</param>
/// <param name="Weights">For each feature, a row for each plane.</param>
internal sealed record Projection(int[] Features, Rows Weights);

/// <summary>
/// A network, rearranged for speed. All that is linear in a lot's features becomes one matrix product, called the projection. It gives four
/// planes of sixteen floats: the first layer's input, the queries, the keys and the values. The normaliser, the encoding, α, β and all
/// constant factors are multiplied into the matrices. Without attention, only the first plane is needed.
/// </summary>
internal sealed class FoldedNetwork : FoldedPolicy
{
    public const int FirstLayer = 0, Queries = 1, Keys = 2, Values = 3, AllPlanes = 4;

    private const double Log2E = 1.4426950408889634;

    /// <summary>The kernel's activation is s = 1 / (1 + 2ᶻ). With z = this · x, tanh x is 1 − 2s.</summary>
    private const double TanhGain = 2 * Log2E;

    private readonly Policy policy;
    private readonly NetworkLayout at;
    private readonly float[] w;

    public FoldedNetwork(Policy policy, FeatureSet features)
    {
        this.policy = policy;
        (at, w) = (new(policy.Features.Count), policy.Weights);
        Attends = w[at.Beta] != 0 && w.AsSpan(at.OutProjection..at.W1).ContainsAnyExcept(0);
        Planes = Attends ? AllPlanes : 1;
        Fixed = Project(features, FeatureSet.IsFixed);
        Changing = Project(features, feature => !FeatureSet.IsFixed(feature));
        AreaStarts = new(policy.Areas.Count * Planes, (row, lane) => AreaStart(row / Planes, row % Planes, lane));
        FromHeads = new(AttentionSize, (lane, unit) => TanhGain * w[at.Beta] * Sum(at.Features, input =>
            (double)w[at.W1 + unit * at.Features + input] * w[at.OutProjection + input * AttentionSize + Channel(lane)]));
        Second = new(HiddenSize, (input, unit) => -2 * TanhGain * w[at.W2 + unit * HiddenSize + input]);
        SecondBias = new(1, (_, unit) => TanhGain * (w[at.B2 + unit] + Sum(HiddenSize, input => w[at.W2 + unit * HiddenSize + input])));
        Output = new(1, (_, unit) => 2 * w[at.W3 + unit]);
    }

    public static bool HasWideLanes => Vector512.IsHardwareAccelerated && Avx512DQ.IsSupported;

    /// <summary>Whether a lot's score depends on the other legal lots.</summary>
    public bool Attends { get; }

    public int Planes { get; }

    /// <summary>For each area, a row for each plane: the projection of a lot whose features are all zero.</summary>
    public Rows AreaStarts { get; }

    /// <summary>The features that stay as they are while a lot waits.</summary>
    public Projection Fixed { get; }

    public Projection Changing { get; }

    /// <summary>The weights from the output of attention to the first layer.</summary>
    public Rows FromHeads { get; }

    public Rows Second { get; }

    public Rows SecondBias { get; }

    public Rows Output { get; }

    public override PolicyKernel CreateKernel(PolicyKernel? previous = null) => HasWideLanes
        ? (previous as NetworkKernel<WideLanes> ?? new()).Use(this)
        : (previous as NetworkKernel<NativeLanes> ?? new()).Use(this);

    /// <summary>In the kernel, the heads' channels alternate.</summary>
    private static int Channel(int lane) => lane % Heads * HeadSize + lane / Heads;

    private static double Sum(int count, Func<int, double> term) => Enumerable.Range(0, count).Sum(term);

    private Projection Project(FeatureSet features, Func<Feature, bool> isIncluded)
    {
        int[] inputs = [.. Enumerable.Range(0, at.Features).Where(input => isIncluded((Feature)features.Rows[input]))];
        int[] places = [.. inputs.Select(input => features.Rows[input]), .. new int[inputs.Length % 2]];
        return new(places, new(places.Length * Planes, (row, lane) =>
            row / Planes < inputs.Length ? Weight(row % Planes, lane, inputs[row / Planes]) * Scale(inputs[row / Planes]) : 0));
    }

    private double Scale(int input) => 1.0 / (policy.Sd[input] + Policy.SdFloor);

    private double AreaStart(int area, int plane, int lane)
    {
        double bias = plane == FirstLayer ? TanhGain * w[at.B1 + lane] : 0;
        return bias + Sum(at.Features, input => Weight(plane, lane, input) * InputAtZero(input));

        double InputAtZero(int input) => policy.Encoding[area * at.Features + input] - policy.Mean[input] * Scale(input);
    }

    /// <summary>From one normalised input to one lane of a plane.</summary>
    private double Weight(int plane, int lane, int input)
    {
        if (plane == FirstLayer)
        {
            return TanhGain * w[at.Alpha] * w[at.W1 + lane * at.Features + input];
        }

        // The softmax works in powers of two, and its scale goes into the queries.
        double gain = plane == Queries ? AttentionScale * Log2E : 1;
        int row = (plane - Queries) * AttentionSize + Channel(lane);
        return lane < AttentionSize ? gain * w[at.Alpha] * w[at.InProjection + row * at.Features + input] : 0;
    }
}
