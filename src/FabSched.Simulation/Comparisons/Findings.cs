using FabSched.Simulation.Problems;
using static System.FormattableString;

namespace FabSched.Simulation.Comparisons;

/// <summary>Puts into words what the costs of a comparison alone would hide. There is a trend for each result.</summary>
internal sealed class Findings(IReadOnlyList<DispatcherResult> results, IReadOnlyList<WipTrend> trends)
{
    // With enough seeds, any gap is statistically clear. So a warning also needs a gap of at least this size.
    private const double FewerLotsPercent = 1;
    private const double OlderLotsPercent = 25;

    public IReadOnlyList<DispatcherResult> Results => results;

    public IReadOnlyList<string> Warnings() =>
    [
        .. Trends(trend => trend.IsOverloaded, (names, trend) =>
            $"The fab is overloaded at {trend.Group!.Name} under {names}: {Course(trend)}. " +
            "It never becomes steady, so its figures depend on how many days are simulated."),
        .. Trends(trend => !trend.IsOverloaded && !trend.IsSettled, (names, trend) =>
            $"The fab has not settled under {names}: {Course(trend)}" +
            $"{(trend.Group is { } group ? $", most of all at {group.Name}" : "")}. Let it settle for longer to see its steady state."),
        .. results.SelectMany(result => Faults(result).Select(fault => $"{Phrase.Capital(Name(result))} {fault}.")),
    ];

    /// <summary>Adds to a verdict the most serious warning about its subject.</summary>
    public string Qualify((string Text, Side Subject) verdict) =>
        TrendOf(verdict.Subject.Result) is { IsOverloaded: true, Group: { } group }
            ? $"{verdict.Text} However, the fab is overloaded at {group.Name}."
            : Faults(verdict.Subject.Result).FirstOrDefault() is { } fault ? $"{verdict.Text} However, {verdict.Subject.Name} {fault}."
            : verdict.Text;

    /// <summary>For results whose differences are from the unchanged fab.</summary>
    public WhatIfResult OfWhatIf(string name) => new()
    {
        Name = name,
        Summary = string.Join(' ', results.Select(result => $"With '{name}' under {Name(result)}, {Effect(result)}.")),
        Warnings = Warnings(),
        Results = results,
    };

    private static string Name(DispatcherResult result) => Phrase.Dispatcher(result.Dispatcher);

    private static string Effect(DispatcherResult result) => result.CycleTimeDays.Difference switch
    {
        null => "there is no finished lot to compare",
        { IsNone: true } => "cycle time is the same",
        { Low: null } gap => Invariant($"cycle time changes by {gap.Mean:+0.00;-0.00} days on one seed"),
        var gap => (gap.IsClear ? Invariant($"cycle time changes by {gap.Mean:+0.00;-0.00} days") : "cycle time does not clearly change") +
            Invariant($" (95% interval {gap.Low:+0.00;-0.00} to {gap.High:+0.00;-0.00})"),
    };

    /// <summary>WIP that rises and then falls may end where it began. Its first and last values would then hide the trend.</summary>
    private static string Course(WipTrend trend) => (trend.End - trend.Start) / (trend.Last - trend.Middle) >= 1
        ? Invariant($"its WIP goes from {trend.Start:N0} to {trend.End:N0} lots")
        : Invariant($"its mean WIP goes from {trend.Middle:N0} lots in the middle third of the days to {trend.Last:N0} in the last");

    private static double? GapPercent(Measure measure, DispatcherResult result, DispatcherResult other) =>
        measure.Between(result, other) is { IsWorthAWarning: true } gap && measure.Of(other).Mean is > 0 and double mean
            ? 100 * gap.Mean / mean
            : null;

    /// <summary>One sentence for the dispatchers that share a finding and its tool group, with the figures of the first.</summary>
    private IEnumerable<string> Trends(Func<WipTrend, bool> applies, Func<string, WipTrend, string> sentence) =>
        from result in results
        where applies(TrendOf(result))
        group result by TrendOf(result).Group?.Name into alike
        let others = string.Join(", ", alike.Skip(1).Select(Name))
        select sentence(Name(alike.First()) + (others == "" ? "" : $" (and {others})"), TrendOf(alike.First()));

    private WipTrend TrendOf(DispatcherResult result) => trends[results.Index().First(each => ReferenceEquals(each.Item, result)).Index];

    private IEnumerable<string> Faults(DispatcherResult result)
    {
        // Warn only if WIP piles up. Otherwise the other dispatcher finishes more lots only while it drains the fab.
        DispatcherResult mostLots = results.MaxBy(other => other.CompletedLots.Mean)!;
        if (TrendOf(result).PilesUp && GapPercent(Measure.CompletedLots, result, mostLots) is < -FewerLotsPercent and double fewer)
        {
            yield return Invariant($"finishes {-fewer:F1}% fewer lots than {Name(mostLots)}");
        }

        DispatcherResult youngest = results.MinBy(other => other.OldestLotDays.Mean)!;
        if (GapPercent(Measure.OldestLot, result, youngest) > OlderLotsPercent)
        {
            yield return Invariant($"lets lots grow old: its oldest is {result.OldestLotDays.Mean:F1} days old, ") +
                Invariant($"against {youngest.OldestLotDays.Mean:F1} under {Name(youngest)}");
        }
    }
}
