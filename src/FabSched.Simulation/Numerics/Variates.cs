namespace FabSched.Simulation.Numerics;

/// <summary>
/// Turns one uniform draw into a draw of another distribution, with the same bits on every machine. The skewed ones have a mean of 1.
/// A statistics library would call the platform's own exponential, and would want a sequence of draws.
/// </summary>
internal static class Variates
{
    /// <summary>The smallest draw above 0.</summary>
    private const double Least = 1.0 / (1L << 53);

    // The polynomials of the normal's quantile, in its middle and in its tails. The coefficients are Acklam's (2003).
    private static ReadOnlySpan<double> MiddleAbove =>
        [2.506628277459239, -30.66479806614716, 138.3577518672690, -275.9285104469687, 220.9460984245205, -39.69683028665376];

    private static ReadOnlySpan<double> MiddleBelow =>
        [1, -13.28068155288572, 66.80131188771972, -155.6989798598866, 161.5858368580409, -54.47609879822406];

    private static ReadOnlySpan<double> TailAbove =>
        [2.938163982698783, 4.374664141464968, -2.549732539343734, -2.400758277161838, -0.3223964580411365, -0.007784894002430293];

    private static ReadOnlySpan<double> TailBelow => [1, 3.754408661907416, 2.445134137142996, 0.3224671290700398, 0.007784695709041462];

    /// <summary>The standard normal's quantile, to nine digits.</summary>
    public static double Normal(double uniform)
    {
        double middle = uniform - 0.5;
        if (Math.Abs(middle) <= 0.47575)
        {
            return middle * PortableMath.Polynomial(middle * middle, MiddleAbove) / PortableMath.Polynomial(middle * middle, MiddleBelow);
        }

        double depth = Math.Sqrt(-2 * PortableMath.Log(Math.Max(Least, Math.Min(uniform, 1 - uniform))));
        return Math.CopySign(PortableMath.Polynomial(depth, TailAbove) / PortableMath.Polynomial(depth, TailBelow), middle);
    }

    /// <summary>From −1 to 1.</summary>
    public static double Triangular(double uniform) => uniform < 0.5 ? Math.Sqrt(2 * uniform) - 1 : 1 - Math.Sqrt(2 * (1 - uniform));

    public static double Lognormal(double sigma, double uniform) => PortableMath.Exp(sigma * (Normal(uniform) - sigma / 2));

    public static double Weibull(double shape, double uniform) =>
        PortableMath.Exp(PortableMath.Log(-PortableMath.Log(1 - uniform)) / shape - LogGamma(1 + 1 / shape));

    /// <summary>By the method of Marsaglia and Tsang (2000). The further draws that it needs are hashes of the first.</summary>
    public static double Gamma(double shape, double uniform)
    {
        SplitMix more = new(BitConverter.DoubleToInt64Bits(uniform));
        double boost = shape < 1 ? PortableMath.Exp(PortableMath.Log(1 - more.NextDouble()) / shape) : 1;
        double centre = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
        for (double normal = Normal(uniform); ; normal = Normal(more.NextDouble()))
        {
            double root = 1 + normal / Math.Sqrt(9 * centre), cube = root * root * root, square = normal * normal, test = more.NextDouble();
            if (root > 0 && (test < 1 - 0.0331 * square * square
                || PortableMath.Log(test) < square / 2 + centre * (1 - cube + PortableMath.Log(cube))))
            {
                return boost * centre * cube / shape;
            }
        }
    }

    /// <summary>The shape of the Weibull distribution whose standard deviation is this share of its mean.</summary>
    public static double WeibullShape(double variation)
    {
        // The variation grows with 1 / shape, so halving the range finds it.
        (double low, double high, double wanted) = (0, 20, PortableMath.Log(1 + variation * variation));
        for (int round = 0; round < 50; round++)
        {
            double middle = (low + high) / 2;
            (low, high) = LogGamma(1 + 2 * middle) - 2 * LogGamma(1 + middle) < wanted ? (middle, high) : (low, middle);
        }

        return 1 / high;
    }

    /// <summary>The logarithm of Γ(x) for x above 0, by Stirling's series at x + 8.</summary>
    public static double LogGamma(double x)
    {
        double product = 1;
        for (int step = 0; step < 8; step++)
        {
            product *= x++;
        }

        return (x - 0.5) * PortableMath.Log(x) - x + PortableMath.Log(Math.Sqrt(Math.Tau) / product)
            + PortableMath.Polynomial(1 / (x * x), [1.0 / 12, -1.0 / 360, 1.0 / 1_260, -1.0 / 1_680, 1.0 / 1_188]) / x;
    }
}
