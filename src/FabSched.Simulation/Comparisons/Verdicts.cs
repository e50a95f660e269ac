using static System.FormattableString;

namespace FabSched.Simulation.Comparisons;

/// <summary>A comparison that asks about its first dispatcher, such as a policy that has just been trained.</summary>
/// <param name="Rules">The places of the rules, the best of which it has to beat.</param>
/// <param name="Others">The places of dispatchers that the verdict names in any case.</param>
internal sealed record Challenge(IReadOnlyList<int> Rules, IReadOnlyList<int> Others);

/// <summary>Says in a sentence what the costs of a comparison show. The sentence has no full stop yet.</summary>
internal sealed class Verdicts(IReadOnlyList<DispatcherResult> results, Measure cost)
{
    /// <summary>The sentence, and the dispatcher that it is about.</summary>
    public (string Text, DispatcherResult Subject) Of(Challenge? challenge)
    {
        DispatcherResult[] ranked = [.. results.OrderBy(result => cost.Of(result).Mean)];
        return ranked is not [var best, var next, ..] ? ($"{results[0].Dispatcher} has a {cost.Name} of {Cost(results[0])}", results[0])
            : challenge is null ? (OfWinner(best, next), best)
            : (OfChallenger(challenge), results[0]);
    }

    /// <summary>
    /// The lowest cost against the next lowest, and against the first dispatcher if that is neither. Any of the others could have
    /// come out lowest by luck, so a lead is claimed only if it would be clear in a comparison with each. The intervals that are shown
    /// are those of the tables.
    /// </summary>
    private string OfWinner(DispatcherResult best, DispatcherResult next)
    {
        string pair = $"{best.Dispatcher} ({Cost(best)}) and {next.Dispatcher} ({Cost(next)})";
        string lowest = $"{best.Dispatcher} has the lowest {cost.Name} at {Cost(best)}";
        string verdict = cost.Between(next, best) switch
        {
            { IsClear: true } => MayBeLuck(next) ? $"{lowest}, but {Luck(next)}" : $"{lowest}, {Standing(best, next)}",
            { Low: not null } =>
                $"There is no clear difference in {cost.Name} between {pair}{(results.Count > 2 ? ", the two lowest" : "")}",
            _ => $"One seed cannot tell a difference from chance, but on it the lowest {cost.Name}s are those of {pair}",
        };
        bool firstIsNamed = ReferenceEquals(results[0], best) || ReferenceEquals(results[0], next);
        return firstIsNamed || cost.Between(results[0], best)?.Low is null ? verdict
            : MayBeLuck(results[0]) ? $"{verdict}; {Luck(results[0])}"
            : $"{verdict}; {best.Dispatcher} is {Standing(best, results[0])}";

        bool MayBeLuck(DispatcherResult other) => cost.MayBeLuck(best, other, choices: results.Count - 1);

        string Luck(DispatcherResult other) => $"as the best of {results.Count}, {best.Dispatcher} may lead {other.Dispatcher} by luck";
    }

    /// <summary>The challenger was named beforehand, and to pick its hardest rival can only understate its lead.</summary>
    private string OfChallenger(Challenge challenge)
    {
        DispatcherResult subject = results[0], rule = challenge.Rules.Select(at => results[at]).MinBy(result => cost.Of(result).Mean)!;
        string outcome = cost.Between(rule, subject) switch
        {
            { IsClear: true, Mean: > 0 } => "beats",
            { IsClear: true } => "loses to",
            _ => "does not clearly beat",
        };
        IEnumerable<string> others = challenge.Others.Distinct()
            .Select(at => results[at])
            .Where(other => !ReferenceEquals(other, rule))
            .Select(other => $", and {Standing(subject, other)}");
        return $"The {subject.Dispatcher} {outcome} {rule.Dispatcher}, the best rule: " +
            $"its {cost.Name} of {Cost(subject)} is {Standing(subject, rule)}{string.Concat(others)}{Overruns(subject, rule)}";
    }

    private static string Overruns(DispatcherResult subject, DispatcherResult rule) =>
        (subject.QueueTimeViolationPercent.Mean, rule.QueueTimeViolationPercent.Mean) is ({ } own, { } theirs) && own + theirs > 0
            ? Invariant($". It overruns {own:F1}% of its queue-time windows, against {theirs:F1}% under {rule.Dispatcher}")
            : "";

    private string Cost(DispatcherResult result) => cost.Format(cost.Of(result).Mean);

    private string Standing(DispatcherResult subject, DispatcherResult other)
    {
        PairedDifference lead = cost.Between(other, subject)!;
        if (lead.Mean == 0)
        {
            return $"level with {other.Dispatcher}";
        }

        // Nothing is more than 100% below anything, so a gap that may be as large as the cost is given in the cost's own unit.
        double mean = cost.Of(other).Mean!.Value;
        bool isShare = mean > 0 && (lead.High ?? lead.Mean) <= mean;
        string gap = $"{Size(lead.Mean)} {(lead.Mean > 0 ? "below" : "above")} {other.Dispatcher}";
        if (lead is not { Low: { } low, High: { } high })
        {
            return $"{gap} on one seed";
        }

        string interval = lead.Mean > 0 ? $"95% interval {Size(low)} to {Size(high)}" : $"95% interval {Size(high)} to {Size(low)}";
        return lead.IsClear ? $"{gap} ({interval})" : $"{gap}, which is not clear ({interval})";

        string Size(double difference) =>
            isShare ? Invariant($"{difference * Math.Sign(lead.Mean) * 100 / mean:F1}%") : cost.Format(difference * Math.Sign(lead.Mean));
    }
}
