using FabSched.Simulation.Numerics;

namespace FabSched.Learning.Evolution;

/// <summary>How one generation explores, and how far it then moves.</summary>
/// <param name="Seed">With the generation and a pair's number, it decides that pair's noise.</param>
/// <param name="Population">Even: members 2k and 2k + 1 mirror each other.</param>
/// <param name="Sigma">The standard deviation of the noise.</param>
/// <param name="LearningRate">Adam's step size.</param>
/// <param name="Scales">For each weight, a factor on its noise and its steps. Zero freezes it.</param>
internal sealed record Exploration(long Seed, int Population, double Sigma, double LearningRate, float[] Scales);

/// <summary>
/// Natural evolution strategies with mirrored noise, centred ranks and Adam, as an immutable state.
/// Salimans et al., "Evolution Strategies as a Scalable Alternative to Reinforcement Learning", 2017.
/// Noise is a function of small numbers, so no weights travel to a worker and only a cost comes back.
/// </summary>
/// <param name="Generation">The number of generations completed.</param>
/// <param name="Mean">The weights around which members are drawn.</param>
/// <param name="Momentum">Adam's running mean of the gradient.</param>
/// <param name="Variance">Adam's running mean of its square.</param>
internal sealed record NaturalEvolution(int Generation, float[] Mean, float[] Momentum, float[] Variance)
{
    /// <summary>
    /// By weight: the number of generations in which it was not frozen. Null in checkpoints of the first release, for which Adam also
    /// updates its means for frozen weights.
    /// </summary>
    public int[]? Updates { get; init; }

    public static NaturalEvolution From(float[] weights) =>
        new(0, weights, new float[weights.Length], new float[weights.Length]) { Updates = new int[weights.Length] };

    /// <summary>The weights of one member of this generation.</summary>
    public float[] Ask(Exploration exploration, int member)
    {
        double[] noise = Noise(exploration, member / 2);
        double sigma = member % 2 == 0 ? exploration.Sigma : -exploration.Sigma;
        return [.. Mean.Select((weight, i) => (float)(weight + sigma * exploration.Scales[i] * noise[i]))];
    }

    /// <summary>The next generation, given each member's cost.</summary>
    public NaturalEvolution Tell(Exploration exploration, IReadOnlyList<double> costs)
    {
        double[] gradient = Gradient(exploration, Ranking.Centred(costs));
        NaturalEvolution next = new(Generation + 1, [.. Mean], [.. Momentum], [.. Variance]) { Updates = Updates?.ToArray() };
        for (int i = 0; i < Mean.Length; i++)
        {
            // The costs say nothing about a frozen weight. So it must have no momentum when it is unfrozen.
            if (exploration.Scales[i] == 0 && next.Updates is not null)
            {
                continue;
            }

            int updates = next.Updates is null ? next.Generation : ++next.Updates[i];
            (double step, next.Momentum[i], next.Variance[i]) = Adam.Step(gradient[i], Momentum[i], Variance[i], updates);
            next.Mean[i] = (float)(Mean[i] - exploration.LearningRate * exploration.Scales[i] * step);
        }

        return next;
    }

    private double[] Gradient(Exploration exploration, double[] ranks)
    {
        double[] gradient = new double[Mean.Length];
        for (int pair = 0; pair < exploration.Population / 2; pair++)
        {
            double[] noise = Noise(exploration, pair);
            double pull = (ranks[2 * pair] - ranks[2 * pair + 1]) / (2 * exploration.Population);
            for (int i = 0; i < gradient.Length; i++)
            {
                gradient[i] += pull * noise[i];
            }
        }

        return gradient;
    }

    private double[] Noise(Exploration exploration, int pair)
    {
        SplitMix random = new(exploration.Seed, Generation, pair);
        return [.. Mean.Select(_ => random.NextGaussian())];
    }
}
