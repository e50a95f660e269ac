using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;

namespace FabSched.Simulation.Live;

/// <summary>Draws what a live state does not say, mainly the time left in a job, an outage or a hold.</summary>
internal sealed class Residuals(long seed, SimulationModel model, bool takesMeans = false)
{
    /// <summary>Keeps these draws apart from the rollout's on the same seed.</summary>
    private const long Purpose = 0x4C495645;

    private readonly double spreadShare = model.HalvesUniformSpread ? 0.5 : 1;
    private SplitMix random = new(seed, Purpose);

    public double Uniform() => takesMeans ? 0.5 : random.NextDouble();

    public int Next(int count) => random.Next(count);

    /// <summary>
    /// The time left in something that has lasted <paramref name="age"/> so far. Without an age, we assume that the state was taken at a
    /// random point within it.
    /// </summary>
    public double LeftOf(Duration time, double? age = null)
    {
        if (takesMeans)
        {
            return MeanLeftOf(time, age);
        }

        if (time.Distribution == Distribution.Exponential)
        {
            return -time.MeanSeconds * PortableMath.Log(1 - Uniform());
        }

        if (time.Distribution != Distribution.Uniform)
        {
            return age is { } so ? Outlasting(time, so) - so : Uniform() * MetAtRandom(time);
        }

        (double least, double most) =
            (time.MeanSeconds - time.SpreadSeconds * spreadShare, time.MeanSeconds + time.SpreadSeconds * spreadShare);
        if (age is { } lasted)
        {
            least = Math.Max(least, lasted);
            return Math.Max(0, least + Uniform() * (most - least) - lasted);
        }

        // A random moment falls into a long time more often than into a short one, in proportion to its length.
        return Uniform() * Math.Sqrt(least * least + Uniform() * (most * most - least * least));
    }

    /// <summary>The mean of what <see cref="LeftOf"/> draws. For a skewed time that has lasted a while, we average some draws.</summary>
    private double MeanLeftOf(Duration time, double? age)
    {
        const int Samples = 64;
        Residuals sample = new(seed, model);
        double spread = time.Distribution == Distribution.Uniform ? spreadShare : 1, width = time.SpreadSeconds * spread;
        return (time.Distribution, age) switch
        {
            (Distribution.Exponential, _) or (_, 0) => time.MeanSeconds,
            (_, null) => time.MeanSeconds * (1 + time.SquaredVariation * spread * spread) / 2,
            (Distribution.Uniform, { } so) => Math.Max(0, (Math.Max(so, time.MeanSeconds - width) + time.MeanSeconds + width) / 2 - so),
            _ => Enumerable.Range(0, Samples).Average(_ => sample.LeftOf(time, age)),
        };
    }

    /// <summary>Draws a time, given that it is longer than its age. If the distribution does not allow that, it ends now.</summary>
    private double Outlasting(Duration time, double age)
    {
        const int Tries = 32;
        for (int attempt = 0; attempt < Tries; attempt++)
        {
            if (time.At(Uniform()) is var drawn && drawn >= age)
            {
                return drawn;
            }
        }

        bool hasTail = time.Distribution == Distribution.Triangular ? age < time.MeanSeconds + time.SpreadSeconds : time.SpreadSeconds > 0;
        return hasTail ? FromTail(time, age) : age;
    }

    /// <summary>
    /// Draws from the far tail, which ordinary draws rarely reach. It integrates the density in slices of the time's logarithm.
    /// </summary>
    private double FromTail(Duration time, double age)
    {
        const int Slices = 256;
        const double NegligibleLog = -16;
        double start = PortableMath.Log(age / time.MeanSeconds), first = LogWeight(time, start), width = 1e-9;
        while (LogWeight(time, start + width) - first > NegligibleLog)
        {
            width *= 2;
        }

        Span<double> sums = stackalloc double[Slices + 1];
        for (int slice = 0; slice < Slices; slice++)
        {
            sums[slice + 1] = sums[slice] + PortableMath.Exp(LogWeight(time, start + (slice + 0.5) * width / Slices) - first);
        }

        int found = sums.BinarySearch(Uniform() * sums[^1]), chosen = Math.Clamp(found >= 0 ? found : ~found - 1, 0, Slices - 1);
        return age * PortableMath.Exp((chosen + Uniform()) * width / Slices);
    }

    /// <summary>The logarithm of the density of y = log(time / mean), but for a constant.</summary>
    private static double LogWeight(Duration time, double y)
    {
        double shape = time.Shape, ratio = PortableMath.Exp(y), spreads = (ratio - 1) * time.MeanSeconds / time.SpreadSeconds;
        return time.Distribution switch
        {
            Distribution.Normal => y - spreads * spreads / 2,
            Distribution.Triangular => y + PortableMath.Log(Math.Max(0, 1 - Math.Abs(spreads))),
            Distribution.Lognormal => -(y / shape + shape / 2) * (y / shape + shape / 2) / 2,
            Distribution.Gamma => shape * (y - ratio),
            _ => shape * y - PortableMath.Exp(shape * (y + Variates.LogGamma(1 + 1 / shape))),
        };
    }

    /// <summary>
    /// The full length of something that is under way at a random moment. Longer ones are likelier, in proportion to their length.
    /// </summary>
    private double MetAtRandom(Duration time)
    {
        double shape = time.Shape, inverse = 1 + 1 / shape;
        if (shape > 0)
        {
            return time.Distribution switch
            {
                Distribution.Lognormal => time.At(Uniform()) * PortableMath.Exp(shape * shape),
                Distribution.Gamma => time.MeanSeconds * inverse * Variates.Gamma(shape + 1, Uniform()),
                _ => time.MeanSeconds
                    * PortableMath.Exp(PortableMath.Log(inverse * Variates.Gamma(inverse, Uniform())) / shape - Variates.LogGamma(inverse)),
            };
        }

        double longest = time.MeanSeconds + 6 * time.SpreadSeconds, drawn;
        do
        {
            drawn = time.At(Uniform());
        }
        while (Uniform() * longest > drawn);

        return drawn;
    }
}
