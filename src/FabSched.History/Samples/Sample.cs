using MathNet.Numerics.Statistics;

namespace FabSched.History.Samples;

/// <summary>Observed values, with summaries that a few wild ones do not spoil. A summary of no values is NaN.</summary>
internal sealed class Sample
{
    private readonly double[] sorted;

    public Sample(IEnumerable<double> values)
    {
        sorted = [.. values];
        Array.Sort(sorted);
    }

    public IReadOnlyList<double> Values => sorted;

    public int Count => sorted.Length;

    public double Mean => ArrayStatistics.Mean(sorted);

    public double Deviation => Count < 2 ? 0 : ArrayStatistics.StandardDeviation(sorted);

    public double Median => Quantile(0.5);

    /// <summary>The standard deviation of a normal distribution with the same median distance from its median.</summary>
    public double RobustDeviation
    {
        get
        {
            double median = Median;
            return 1.4826 * ArrayStatistics.MedianInplace([.. sorted.Select(value => Math.Abs(value - median))]);
        }
    }

    /// <summary>The most common value, as the half-sample mode: take the densest half of the values, again and again.</summary>
    public double Mode
    {
        get
        {
            (int first, int count) = (0, Count);
            while (count > 2)
            {
                int half = (count + 1) / 2;
                (first, count) = (Enumerable.Range(first, count - half + 1).MinBy(from => sorted[from + half - 1] - sorted[from]), half);
            }

            return count == 0 ? double.NaN : sorted[first];
        }
    }

    public double Quantile(double share) => SortedArrayStatistics.Quantile(sorted, share);

    /// <summary>The distance from the median beyond which a value is an outlier.</summary>
    public double Reach(double atLeast) => Math.Max(atLeast, 5 * RobustDeviation);

    /// <summary>The values within <see cref="Reach"/> of the median.</summary>
    public Sample Bulk(double leastReach)
    {
        (double median, double reach) = (Median, Reach(leastReach));
        return new(sorted.Where(value => Math.Abs(value - median) <= reach));
    }
}
