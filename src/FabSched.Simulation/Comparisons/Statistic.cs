using System.Text.Json.Serialization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace FabSched.Simulation.Comparisons;

/// <summary>One figure over the seeds. A seed that has no value, such as a cycle time where no lot finished, is left out.</summary>
public sealed record Statistic
{
    /// <summary>The mean; null if no seed has a value.</summary>
    public double? Mean { get; init; }

    /// <summary>The sample standard deviation; null for fewer than two values.</summary>
    public double? Sd { get; init; }

    /// <summary>This figure minus the first dispatcher's, or in a what-if minus the unchanged fab's. Null for tool groups.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PairedDifference? Difference { get; init; }

    /// <summary>The value on each seed, in order. Kept only for the figures of the whole fab.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double?>? Values { get; init; }

    /// <summary>
    /// With a precision: the rounds at which the seeds could have stopped. Intervals are wider, so that they hold at all of them together.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Rounds { get; init; }

    internal static Statistic Of(IEnumerable<double?> values)
    {
        double[] known = [.. values.OfType<double>()];
        return new() { Mean = known.Length > 0 ? known.Average() : null, Sd = known.Length > 1 ? known.StandardDeviation() : null };
    }
}

/// <summary>The mean of seed-by-seed differences from a baseline, with Student's 95% interval.</summary>
/// <param name="Mean">The mean difference.</param>
/// <param name="Low">The lower end of the interval; null for one seed.</param>
/// <param name="High">The upper end of the interval; null for one seed.</param>
public sealed record PairedDifference(double Mean, double? Low, double? High)
{
    /// <summary>Whether the interval excludes zero.</summary>
    public bool IsClear => Low > 0 || High < 0;

    /// <summary>Whether the two were equal on every seed.</summary>
    internal bool IsNone => Mean == 0 && Low is null or 0;

    /// <summary>
    /// Whether the difference is clear, or comes from a single seed. With one seed we would rather warn than stay silent.
    /// </summary>
    internal bool IsWorthAWarning => IsClear || Low is null;

    /// <summary>
    /// Null if no seed has a value on both sides. The interval is widened so that as many <paramref name="comparisons"/> all hold
    /// together 95% of the time, by Bonferroni's inequality.
    /// </summary>
    internal static PairedDifference? Between(IEnumerable<double?> values, IEnumerable<double?> baseline, int comparisons = 1)
    {
        double?[] differences = [.. values.Zip(baseline, (value, other) => value - other).Where(difference => difference is not null)];
        Statistic spread = Statistic.Of(differences);
        if (spread is not { Mean: { } mean, Sd: { } sd })
        {
            return spread.Mean is { } only ? new(only, null, null) : null;
        }

        // The quantile comes through the platform's exp and log; rounding keeps their last bits out of the result.
        double quantile = Math.Round(StudentT.InvCDF(0, 1, differences.Length - 1, 1 - 0.025 / comparisons), 6);
        double margin = quantile * sd / Math.Sqrt(differences.Length);
        return new(mean, mean - margin, mean + margin);
    }
}
