using FabSched.Learning.Network;
using FabSched.Simulation.Numerics;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Pretext;

/// <summary>
/// What every encoder shares, so that they differ only in who does the calculus: the start values and the sets of lots.
/// <code>
/// x    = α · (features + encoding[area])
/// y    = x + β · Attention(x)
/// loss = cross-entropy(classifier · y + bias, area) + penalty · ‖encoding‖
/// </code>
/// </summary>
internal sealed class PretextTask(LotSamples samples, PretextSettings settings, long seed)
{
    private const double EncodingSd = 0.02;

    private enum Purpose
    {
        StartValues = 1,
        Sets,
    }

    public LotSamples Samples => samples;

    public PretextSettings Settings => settings;

    public PretextWeights Start()
    {
        SplitMix random = new(seed, (long)Purpose.StartValues);
        int features = samples.FeatureCount;
        PretextWeights start = new(features, samples.AreaCount);
        start.Alpha[0] = start.Beta[0] = 1;
        StartValues.Xavier(start.InProjection, features, ref random);
        StartValues.Xavier(start.OutProjection, AttentionSize, ref random);
        StartValues.Uniform(start.Classifier, 1 / Math.Sqrt(features), ref random);
        StartValues.Uniform(start.Bias, 1 / Math.Sqrt(features), ref random);

        // PyTorch truncates this normal at ±2. That is a hundred standard deviations, so we need not.
        foreach (ref float element in start.Encoding.AsSpan())
        {
            element = (float)(EncodingSd * random.NextGaussian());
        }

        return start;
    }

    /// <summary>The sample numbers of each step's lots. Lots that do not fill a last set are skipped in that epoch.</summary>
    public IEnumerable<int[]> Sets()
    {
        SplitMix random = new(seed, (long)Purpose.Sets);
        int[] lots = new int[Math.Max(settings.Lots, settings.LotsPerSet)];
        for (int i = 0; i < lots.Length; i++)
        {
            lots[i] = random.Next(samples.Areas.Length);
        }

        for (int epoch = 0; epoch < settings.Epochs; epoch++)
        {
            for (int i = lots.Length - 1; i > 0; i--)
            {
                int other = random.Next(i + 1);
                (lots[i], lots[other]) = (lots[other], lots[i]);
            }

            for (int end = settings.LotsPerSet; end <= lots.Length; end += settings.LotsPerSet)
            {
                yield return lots[(end - settings.LotsPerSet)..end];
            }
        }
    }
}
