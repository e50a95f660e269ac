using System.Runtime.CompilerServices;
using FabSched.Simulation.Numerics;

namespace FabSched.Simulation.Fabs;

/// <summary>From <see cref="Normal"/> to <see cref="Weibull"/>, the spread is the standard deviation.</summary>
internal enum Distribution
{
    /// <summary>Mean ± spread; a constant has no spread.</summary>
    Uniform,
    Exponential,

    /// <summary>A draw below zero counts as zero.</summary>
    Normal,
    Lognormal,
    Gamma,
    Weibull,

    /// <summary>Mean ± spread, and most often the mean.</summary>
    Triangular,
}

/// <summary>A length of time that may be random.</summary>
internal readonly record struct Duration(double MeanSeconds, double SpreadSeconds = 0, Distribution Distribution = Distribution.Uniform)
{
    public const double Minute = 60;
    public const double Hour = 3_600;
    public const double Day = 86_400;

    // These three have no setters, because the shape is worked out from them once.
    public double MeanSeconds { get; } = MeanSeconds;

    public double SpreadSeconds { get; } = SpreadSeconds;

    public Distribution Distribution { get; } = Distribution;

    /// <summary>A lognormal time's σ, or the shape k of a gamma or Weibull time. It is 0 if the time has no spread.</summary>
    internal float Shape { get; } = (float)(MeanSeconds > 0 ? ShapeOf(Distribution, SpreadSeconds / MeanSeconds) : 0);

    /// <summary>The variance over the square of the mean.</summary>
    internal double SquaredVariation => Distribution == Distribution.Exponential ? 1
        : MeanSeconds == 0 ? 0
        : SpreadSeconds * SpreadSeconds / (MeanSeconds * MeanSeconds)
            / (Distribution switch { Distribution.Uniform => 3, Distribution.Triangular => 6, _ => 1 });

    public static Duration Exponential(double meanSeconds) => new(meanSeconds, 0, Distribution.Exponential);

    public Duration Times(double factor) => new(MeanSeconds * factor, SpreadSeconds * factor, Distribution);

    /// <summary>
    /// Turns a uniform draw on [0, 1) into a time. The caller handles uniform times, since their width depends on the model.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public double At(double uniform) => Distribution switch
    {
        Distribution.Exponential => -MeanSeconds * PortableMath.Log(1 - uniform),
        Distribution.Normal => Math.Max(0, MeanSeconds + SpreadSeconds * Variates.Normal(uniform)),
        Distribution.Triangular => MeanSeconds + SpreadSeconds * Variates.Triangular(uniform),
        _ when Shape == 0 => MeanSeconds,
        Distribution.Lognormal => MeanSeconds * Variates.Lognormal(Shape, uniform),
        Distribution.Gamma => MeanSeconds * Variates.Gamma(Shape, uniform),
        _ => MeanSeconds * Variates.Weibull(Shape, uniform),
    };

    private static double ShapeOf(Distribution distribution, double variation) => distribution switch
    {
        _ when variation < 1e-6 => 0,
        Distribution.Lognormal => Math.Sqrt(PortableMath.Log(1 + variation * variation)),
        Distribution.Gamma => 1 / (variation * variation),
        Distribution.Weibull => Variates.WeibullShape(variation),
        _ => 0,
    };
}
