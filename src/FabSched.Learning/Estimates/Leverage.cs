using System.Numerics;
using System.Runtime.Intrinsics;
using FabSched.Learning.Kernel;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Estimates;

/// <summary>
/// An upper bound on how much the score changes when one input of the dense layers changes by 1. The derivative is linear in each
/// activation's slope, so it is largest when every slope is zero or at its maximum. We try all such combinations for the first layer. The
/// best one for the second layer then follows directly.
/// </summary>
internal sealed class Leverage
{
    /// <summary>Each of the two activations has a slope of at most ln 2 / 4. A thousandth more covers the rounding here.</summary>
    private const double Slopes = 0.6931471805599453 / 4 * (0.6931471805599453 / 4) * 1.001;

    /// <summary>This takes a few milliseconds, so it runs only when a queue first becomes long.</summary>
    public Leverage(FoldedNetwork network)
    {
        Paths[] units = [.. Enumerable.Range(0, HiddenSize)
            .Select(unit => Paths.Of(next => network.Second[unit, next] * network.Output[0, next]))];
        OfUnits = Row(unit => Slopes * units[unit].Steepest);
        OfFindings = Row(channel => channel >= AttentionSize ? 0
            : Slopes * SteepestCorner([.. units.Select((paths, unit) => paths * network.FromHeads[channel, unit])]));
        Rounding = (float)(1e-5 * (Slopes * units.Sum(paths => paths.Size) + Paths.Of(next => network.Output[0, next]).Size));
    }

    /// <summary>For each unit of the first layer: the bound for a change in its input.</summary>
    public Vector512<float> OfUnits { get; }

    /// <summary>For each channel: the bound for a change in the output of attention.</summary>
    public Vector512<float> OfFindings { get; }

    /// <summary>A safe upper bound on the rounding error of a score.</summary>
    public float Rounding { get; }

    private static Vector512<float> Row(Func<int, double> lane) =>
        Vector512.Create([.. Enumerable.Range(0, Rows.Width).Select(index => (float)lane(index))]);

    private static double SteepestCorner(Paths[] units)
    {
        (Paths corner, double most) = (default, 0);
        for (int count = 1; count < 1 << HiddenSize; count++)
        {
            // In Gray code order, each combination differs from the last in one unit, so it takes one addition.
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
