using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Numerics;
using MathNet.Numerics.Distributions;

namespace FabSched.History.Reruns;

/// <summary>A figure of the real fab beside the model's. A history is only one run of the fab, so some gap is expected by chance.</summary>
/// <param name="Actual">Null if the history does not show it.</param>
/// <param name="Simulated">The mean over the seeds.</param>
/// <param name="Low">The lower end of the range in which one more run of the model would lie.</param>
/// <param name="High">Its upper end.</param>
internal sealed record Contrast(double? Actual, double? Simulated, double? Low, double? High)
{
    /// <summary>How much higher the model's figure is.</summary>
    public double? GapPercent => Actual > 0 && Simulated is { } simulated ? Math.Round(100 * (simulated / Actual.Value - 1), 2) : null;

    public bool IsBeyondChance => Actual < Low || Actual > High;

    /// <summary>
    /// The range is Student's 95% prediction interval, of logarithms where it can be, since times and queues are skewed. It is widened
    /// so that as many <paramref name="comparisons"/> all hold together 95% of the time.
    /// </summary>
    public static Contrast Of(double? actual, IEnumerable<double?> seeds, int comparisons = 1)
    {
        double?[] values = [.. seeds.Where(value => value is not null)];
        bool isPositive = Array.TrueForAll(values, value => value > 0);
        if (Statistic.Of(isPositive ? values.Select(value => (double?)PortableMath.Log(value!.Value)) : values)
            is not { Mean: { } centre, Sd: { } deviation })
        {
            return new(Rounded(actual), Rounded(values.Average()), null, null);
        }

        double quantile = Math.Round(StudentT.InvCDF(0, 1, values.Length - 1, 1 - 0.025 / comparisons), 6);
        double margin = quantile * deviation * Math.Sqrt(1 + 1.0 / values.Length);
        return new(Rounded(actual), Rounded(values.Average()), Rounded(End(centre - margin)), Rounded(End(centre + margin)));

        double End(double value) => isPositive ? PortableMath.Exp(Math.Min(value, 30)) : Math.Max(0, value);
    }

    /// <summary>Whether the gap is beyond chance, and also large enough to matter.</summary>
    public bool Differs(double leastPercent) => IsBeyondChance && Math.Abs(GapPercent ?? 100) >= leastPercent;

    private static double? Rounded(double? value) => value is { } known ? Math.Round(known, 4) : null;
}
