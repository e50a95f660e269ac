using FabSched.Simulation.Numerics;

namespace FabSched.Learning.Network;

/// <summary>
/// Where each tensor of the attention network starts in a policy's weights. Matrices are row-major, with a row for each output.
/// <code>
/// x     = α · (normalised features · scale[area] + encoding[area])
/// y     = x + β · Attention(x)
/// score = W3 · tanh(W2 · tanh(W1 · y + b1) + b2)
/// </code>
/// Tassel et al., "Semiconductor Fab Scheduling with Self-Supervised and Reinforcement Learning", 2023.
/// </summary>
internal readonly struct NetworkLayout(int features)
{
    public const int Heads = 2;
    public const int HeadSize = 6;

    /// <summary>The width of the queries, and of the keys and the values, over all heads.</summary>
    public const int AttentionSize = Heads * HeadSize;

    public const int HiddenSize = 16;

    /// <summary>1 / √<see cref="HeadSize"/>.</summary>
    public const float AttentionScale = 0.40824829f;

    public int Features => features;

    public int Alpha { get; }

    public int Beta => Alpha + 1;

    /// <summary>[36 × features]: queries, keys and values, stacked.</summary>
    public int InProjection => Beta + 1;

    /// <summary>[features × 12].</summary>
    public int OutProjection => InProjection + 3 * AttentionSize * features;

    /// <summary>[16 × features].</summary>
    public int W1 => OutProjection + features * AttentionSize;

    public int B1 => W1 + HiddenSize * features;

    /// <summary>[16 × 16].</summary>
    public int W2 => B1 + HiddenSize;

    public int B2 => W2 + HiddenSize * HiddenSize;

    /// <summary>[1 × 16], with no bias, which could not change an order.</summary>
    public int W3 => B2 + HiddenSize;

    public int Count => W3 + HiddenSize;

    /// <summary>The paper's start values.</summary>
    public float[] Initial(long seed)
    {
        SplitMix random = new(seed, Count);
        float[] weights = new float[Count];
        weights[Alpha] = weights[Beta] = 1;
        StartValues.Xavier(weights.AsSpan(InProjection..OutProjection), features, ref random);
        StartValues.Xavier(weights.AsSpan(OutProjection..W1), AttentionSize, ref random);
        StartValues.Orthogonal(weights.AsSpan(W1..B1), features, gain: Math.Sqrt(2), ref random);
        StartValues.Orthogonal(weights.AsSpan(W2..B2), HiddenSize, gain: Math.Sqrt(2), ref random);
        StartValues.Orthogonal(weights.AsSpan(W3..), HiddenSize, gain: 0.01, ref random);
        return weights;
    }
}
