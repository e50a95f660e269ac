using FabSched.Learning.Network;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Training;

/// <summary>
/// Lets a network start as an exact copy of a linear formula. The first unit of each layer carries the formula, and tanh does not change
/// the order of scores. The other units and the attention start with no effect on the score.
/// </summary>
internal static class Carrier
{
    /// <summary>Small enough that the carrying units do not saturate, and large enough that floats resolve the formula.</summary>
    private const float Gain = 1f / 64;

    /// <summary>The scale of the noise on weights that do not carry the formula.</summary>
    private const float RestScale = 0.25f;

    /// <summary>
    /// The scale of the noise on the formula, once the whole network is training. It is small, since the formula has settled.
    /// </summary>
    private const float SettledScale = 0.3f;

    /// <summary>Changes a network's start values so that it carries a formula.</summary>
    public static void Load(NetworkLayout at, float[] weights, float[] formula)
    {
        Array.Clear(weights, at.OutProjection, at.W1 - at.OutProjection);
        foreach (int row in (int[])[at.W2, at.W3])
        {
            Array.Clear(weights, row, HiddenSize);
            weights[row] = 1;
        }

        for (int feature = 0; feature < at.Features; feature++)
        {
            weights[at.W1 + feature] = Gain * formula[feature];
        }
    }

    /// <summary>Whether a network began as a formula. The weights that pass it on never move.</summary>
    public static bool IsCarrying(NetworkLayout at, float[] weights) => weights[at.W2] == 1 && weights[at.W3] == 1;

    /// <summary>The scale of the noise on each weight of such a network.</summary>
    public static float[] Scales(NetworkLayout at, float[] formulaScales)
    {
        float[] scales = [.. Enumerable.Repeat(RestScale, at.Count)];
        foreach (int row in (int[])[at.W2, at.W3])
        {
            Array.Fill(scales, Gain, row, HiddenSize);
            scales[row] = 0;
        }

        scales[at.Alpha] = scales[at.B1] = scales[at.B2] = 0;
        for (int feature = 0; feature < at.Features; feature++)
        {
            scales[at.W1 + feature] = Gain * SettledScale * formulaScales[feature];
        }

        return scales;
    }

    /// <summary>The scales under which only the formula moves, with the weights of waiting and maintenance.</summary>
    public static float[] FormulaScales(Policy network, float[] scales)
    {
        NetworkLayout at = new(network.Features.Count);
        int end = at.Count + network.Decisions.Weights.Length;
        return
        [
            .. scales.Select((scale, index) =>
                index >= at.W1 && index < at.W1 + at.Features ? scale / SettledScale : index >= at.Count && index < end ? scale : 0),
        ];
    }

    /// <summary>
    /// Extracts the formula from a network in which nothing else has changed. It makes the same decisions in half the time.
    /// </summary>
    public static Policy Formula(Policy network)
    {
        NetworkLayout at = new(network.Features.Count);
        float[] weights = network.Weights[at.W1..(at.W1 + at.Features)];
        return new(Architecture.Linear, network.Features, [], network.Mean, network.Sd, [], weights, decisions: network.Decisions);
    }
}
