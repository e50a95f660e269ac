namespace FabSched.Simulation.Fabs;

internal enum Distribution
{
    /// <summary>Mean ± spread; a constant has no spread.</summary>
    Uniform,
    Exponential,
}

/// <summary>A length of time that may be random.</summary>
internal readonly record struct Duration(double MeanSeconds, double SpreadSeconds = 0, Distribution Distribution = Distribution.Uniform)
{
    public const double Minute = 60;
    public const double Hour = 3_600;
    public const double Day = 86_400;

    public static Duration Exponential(double meanSeconds) => new(meanSeconds, 0, Distribution.Exponential);

    public Duration Times(double factor) => this with { MeanSeconds = MeanSeconds * factor, SpreadSeconds = SpreadSeconds * factor };
}
