using FabSched.Simulation.Comparisons;
using MathNet.Numerics.Distributions;

namespace FabSched.Studies.Validation;

/// <summary>Our mean over independent runs against a figure that comes from one run, or from one warm-up.</summary>
/// <param name="Subject">What the figure is of.</param>
/// <param name="Ours">Its mean and spread over our runs.</param>
/// <param name="Theirs">The published figure.</param>
/// <param name="Runs">How many of our runs share no warm-up.</param>
/// <param name="IsRelative">Whether the error is in percent of their figure, rather than in its own unit.</param>
internal sealed record Gap(string Subject, Statistic Ours, double Theirs, int Runs, bool IsRelative)
{
    /// <summary>Infinite where we have no figure, so that a missing one fails.</summary>
    public double Error => (Ours.Mean - Theirs) * Scale is { } error && !double.IsNaN(error) ? error : double.PositiveInfinity;

    /// <summary>Half the width of the 95% interval of <see cref="Error"/>.</summary>
    public double? Margin => Spread * Scale / Math.Sqrt(Runs);

    /// <summary>Whether their figure lies outside the range in which 95% of our own single runs would.</summary>
    public bool? IsBeyondNoise => Spread is { } spread ? Math.Abs(Ours.Mean!.Value - Theirs) > spread * Math.Sqrt(1 + 1.0 / Runs) : null;

    private double Scale => IsRelative ? 100 / Theirs : 1;

    private double? Spread => Runs > 1 ? StudentT.InvCDF(0, 1, Runs - 1, 0.975) * Ours.Sd : null;

    public string Signed => double.IsFinite(Error) ? $"{Error:+0.0;-0.0;0.0}{(IsRelative ? "%" : "")}" : "n/a";

    /// <summary>The error with its interval, and a star where it is more than noise.</summary>
    public override string ToString() => Signed + (Margin is { } margin ? $" ±{margin:F1}" : "") + (IsBeyondNoise == true ? " *" : "");
}
