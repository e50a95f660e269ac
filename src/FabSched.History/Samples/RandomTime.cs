using FabSched.Simulation.Numerics;

namespace FabSched.History.Samples;

/// <summary>A time as a fab's tables give it: a distribution, its mean, and its half-width or standard deviation.</summary>
internal sealed record RandomTime(string Distribution, double MeanSeconds, double? SpreadSeconds = null)
{
    /// <summary>With fewer values than this, a sample shows its spread but not its shape.</summary>
    private const int LeastForShape = 12;

    public double DeviationSeconds => Distribution switch
    {
        "exponential" => MeanSeconds,
        "uniform" => SpreadSeconds!.Value / Math.Sqrt(3),
        _ => SpreadSeconds ?? 0,
    };

    public static RandomTime Constant(double seconds) => new("constant", seconds);

    public static RandomTime Exponential(double meanSeconds) => new("exponential", meanSeconds);

    /// <summary><paramref name="variation"/> is the standard deviation over the mean. At 1, this is the exponential.</summary>
    public static RandomTime Gamma(double meanSeconds, double variation) =>
        variation == 1 ? Exponential(meanSeconds) : new("gamma", meanSeconds, variation * meanSeconds);

    /// <summary>
    /// The simplest distribution that suits the sample. It has the sample's mean and, but for the exponential, its spread.
    /// </summary>
    public static RandomTime Of(Sample sample)
    {
        // A wider spread than this comes from one or two wild values.
        (double mean, double deviation) = (sample.Mean, Math.Min(sample.Deviation, 5 * sample.Mean));
        if (deviation <= 0.005 * mean || mean <= 0)
        {
            return Constant(Math.Max(0, mean));
        }

        // A uniform sample reaches 1.73 deviations from its mean, and a bell-shaped one reaches further.
        double halfWidth = Math.Sqrt(3) * deviation;
        if (halfWidth <= mean && sample.Quantile(0.995) - sample.Quantile(0.005) < 2.25 * halfWidth)
        {
            return new("uniform", mean, halfWidth);
        }

        double variation = deviation / mean;
        if (variation < 0.5)
        {
            return new("lognormal", mean, deviation);
        }

        // The mean of the logarithms tells the skewed shapes apart: an exponential time has many more very short values.
        double shortfall = PortableMath.Log(mean) - sample.Values.Average(value => PortableMath.Log(Math.Max(value, mean / 1_000)));
        double logSpread = new Sample(sample.Values.Select(value => PortableMath.Log(Math.Max(value, mean / 1_000)))).Deviation;
        bool isLognormal = sample.Count >= LeastForShape && logSpread * logSpread < (2 + 0.7 * shortfall) * shortfall;
        return isLognormal ? new("lognormal", mean, deviation)
            : Math.Abs(variation - 1) < 3 / Math.Sqrt(sample.Count) ? Exponential(mean)
            : new("gamma", mean, deviation);
    }

    public RandomTime WithMean(double seconds) =>
        MeanSeconds > 0 ? new(Distribution, seconds, SpreadSeconds * seconds / MeanSeconds) : Constant(seconds);
}
