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
    /// come out lowest by luck, so the intervals allow for a comparison with each.
    /// </summary>
    private string OfWinner(DispatcherResult best, DispatcherResult next)
    {
        int choices = results.Count - 1;
        string pair = $"{best.Dispatcher} ({Cost(best)}) and {next.Dispatcher} ({Cost(next)})";
        string verdict = cost.Between(next, best, choices) switch
        {
            { IsClear: true } => $"{best.Dispatcher} has the lowest {cost.Name} at {Cost(best)}, {Standing(best, next, choices)}",
            { Low: not null } => $"There is no clear difference in {cost.Name} between {pair}{(choices > 1 ? ", the two lowest" : "")}",
            _ => $"One seed cannot tell a difference from chance, but on it the lowest {cost.Name}s are those of {pair}",
        };
        bool firstIsNamed = ReferenceEquals(results[0], best) || ReferenceEquals(results[0], next);
        return firstIsNamed || cost.Between(results[0], best)?.Low is null
            ? verdict
            : $"{verdict}; {best.Dispatcher} is {Standing(best, results[0], choices)}";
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
            .Select(other => $", and {Standing(subject, other, 1)}");
        return $"The {subject.Dispatcher} {outcome} {rule.Dispatcher}, the best rule: " +
            $"its {cost.Name} of {Cost(subject)} is {Standing(subject, rule, 1)}{string.Concat(others)}";
    }

    private string Cost(DispatcherResult result) => cost.Format(cost.Of(result).Mean);

    private string Standing(DispatcherResult subject, DispatcherResult other, int comparisons)
    {
        PairedDifference lead = cost.Between(other, subject, comparisons)!;
        if (lead.Mean == 0 || cost.Of(other).Mean is not (> 0 and double mean))
        {
            return $"{(lead.Mean == 0 ? "level with" : lead.Mean > 0 ? "below" : "above")} {other.Dispatcher}";
        }

        double percent = Math.Sign(lead.Mean) * 100 / mean;
        string gap = Invariant($"{lead.Mean * percent:F1}% {(lead.Mean > 0 ? "below" : "above")} {other.Dispatcher}");
        if (lead is not { Low: { } low, High: { } high })
        {
            return $"{gap} on one seed";
        }

        (low, high) = lead.Mean > 0 ? (low, high) : (high, low);
        string interval = Invariant($"95% interval {low * percent:F1}% to {high * percent:F1}%");
        return lead.IsClear ? $"{gap} ({interval})" : $"{gap}, which is not clear ({interval})";
    }
}
