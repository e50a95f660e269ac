using System.Numerics;
using System.Runtime.Intrinsics;
using FabSched.Learning.Kernel;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Estimates;

/// <summary>
/// The most that a unit in an input of the dense layers can move a score. The derivative is linear in each activation's slope, so it is
/// largest where every slope is at one end of its range. All such corners of the first layer are tried, and the second's best follows.
/// </summary>
internal sealed class Leverage
{
    /// <summary>Each of the two activations has a slope of at most ln 2 / 4. A thousandth more covers the rounding here.</summary>
    private const double Slopes = 0.6931471805599453 / 4 * (0.6931471805599453 / 4) * 1.001;

    /// <summary>It takes a few milliseconds, so it is made only once a queue is long.</summary>
    public Leverage(FoldedNetwork network)
    {
        Paths[] units = [.. Enumerable.Range(0, HiddenSize)
            .Select(unit => Paths.Of(next => network.Second[unit, next] * network.Output[0, next]))];
        OfUnits = Row(unit => Slopes * units[unit].Steepest);
        OfFindings = Row(channel => channel >= AttentionSize ? 0
            : Slopes * SteepestCorner([.. units.Select((paths, unit) => paths * network.FromHeads[channel, unit])]));
        Rounding = (float)(1e-5 * (Slopes * units.Sum(paths => paths.Size) + Paths.Of(next => network.Output[0, next]).Size));
    }

    /// <summary>By unit of the first layer: of its sum.</summary>
    public Vector512<float> OfUnits { get; }

    /// <summary>By channel: of what the heads found.</summary>
    public Vector512<float> OfFindings { get; }

    /// <summary>Well above what the layers' own rounding does to a score.</summary>
    public float Rounding { get; }

    private static Vector512<float> Row(Func<int, double> lane) =>
        Vector512.Create([.. Enumerable.Range(0, Rows.Width).Select(index => (float)lane(index))]);

    private static double SteepestCorner(Paths[] units)
    {
        (Paths corner, double most) = (default, 0);
        for (int count = 1; count < 1 << HiddenSize; count++)
        {
            // In Gray's order each corner is the last with one unit switched on or off.
            ref Paths unit = ref units[BitOperations.TrailingZeroCount(count)];
            corner += unit;
            unit *= -1;
            most = double.MaxNative(most, corner.Steepest);
        }

        return most;
    }

    /// <summary>For each unit of the second layer, the product of the weights on the way through it.</summary>
    private readonly record struct Paths(Vector512<double> Low, Vector512<double> High)
    {
        public double Size => Vector512.Sum(Vector512.Abs(Low) + Vector512.Abs(High));

        /// <summary>The sum of the positive ones or of the negative ones, whichever is larger.</summary>
        public double Steepest => (Size + Math.Abs(Vector512.Sum(Low + High))) / 2;

        public static Paths operator +(Paths a, Paths b) => new(a.Low + b.Low, a.High + b.High);

        public static Paths operator *(Paths paths, double factor) => new(paths.Low * factor, paths.High * factor);

        public static Paths Of(Func<int, double> path)
        {
            double[] all = [.. Enumerable.Range(0, HiddenSize).Select(path)];
            return new(Vector512.Create(all), Vector512.Create(all, HiddenSize / 2));
        }
    }
}
