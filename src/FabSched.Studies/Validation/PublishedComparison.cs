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
    public const string Legend = "± is the 95% interval of our mean. * marks a gap that is more than chance: "
        + "the published figure lies outside the range that holds 95% of our runs.";

    public string Title { get; } = title;

    public Fab Fab { get; } = fab;

    public IReadOnlyList<Dispatcher> Dispatchers { get; } = dispatchers;

    public EvaluationSettings Settings { get; } = settings.Validate();

    public abstract Agreement Judge(Evaluation evaluation);

    /// <summary>Rollouts from one snapshot share its luck, so they count as one.</summary>
    private int IndependentRuns => Settings.Warmup > 0 ? Settings.Snapshots : Settings.Seeds;

    protected Gap Relative(string subject, Statistic ours, double theirs) => new(subject, ours, theirs, IndependentRuns, IsRelative: true);

    protected Gap Absolute(string subject, Statistic ours, double theirs) => new(subject, ours, theirs, IndependentRuns, IsRelative: false);

    /// <summary>A check on the largest of the errors, or none if there are none.</summary>
    protected static Check[] Worst(string name, IEnumerable<Gap> gaps, double limit)
    {
        if (gaps.MaxBy(gap => Math.Abs(gap.Error)) is not { } worst)
        {
            return [];
        }

        string allowed = worst.IsRelative ? $"{limit}%" : $"{limit} points";
        return [new(name, $"{worst} ({worst.Subject})", allowed, Math.Abs(worst.Error) <= limit)];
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
