using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Validation;

/// <summary>One criterion, and whether our figures meet it.</summary>
internal sealed record Check(string Name, string Found, string Limit, bool Passed);

/// <summary>Our figures beside the published ones, and the checks on them.</summary>
internal sealed record Agreement(IReadOnlyList<TextTable> Tables, IReadOnlyList<Check> Checks);

/// <summary>A published experiment: what to run, and how to judge what comes of it.</summary>
internal abstract class PublishedComparison(string title, Fab fab, IReadOnlyList<Dispatcher> dispatchers, EvaluationSettings settings)
{
    public string Title { get; } = title;

    public Fab Fab { get; } = fab;

    public IReadOnlyList<Dispatcher> Dispatchers { get; } = dispatchers;

    public EvaluationSettings Settings { get; } = settings.Validate();

    public abstract Agreement Judge(Evaluation evaluation);

    /// <summary>Infinite where we have no figure, so that a missing one fails.</summary>
    protected static double ErrorPercent(double? ours, double published) => 100 * (ours - published) / published ?? double.PositiveInfinity;

    protected static string Signed(double error, string unit = "") => double.IsFinite(error) ? $"{error:+0.0;-0.0;0.0}{unit}" : "n/a";

    protected static Check Worst(string name, IEnumerable<(string Subject, double ErrorPercent)> errors, double limitPercent)
    {
        (string subject, double error) =
            errors.MaxBy(entry => double.IsNaN(entry.ErrorPercent) ? double.MaxValue : Math.Abs(entry.ErrorPercent));
        return new(name, $"{Signed(error, "%")} ({subject})", $"{limitPercent}%", Math.Abs(error) <= limitPercent);
    }

    /// <summary>Refuses tables of another fab before the work starts.</summary>
    protected void RequireKnown(string kind, IEnumerable<string> published, IEnumerable<string> ours)
    {
        if (published.Except(ours).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"The reference tables have the {kind} '{unknown}', which the fab {Fab.Name} does not.");
        }
    }
}
