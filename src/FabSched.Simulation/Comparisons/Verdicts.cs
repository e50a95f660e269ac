using FabSched.Simulation.Problems;
using static System.FormattableString;

namespace FabSched.Simulation.Comparisons;

/// <summary>A comparison that asks about its first dispatcher, such as a policy that has just been trained.</summary>
/// <param name="Rules">The indices of the rules. The first dispatcher has to beat the best of them.</param>
/// <param name="Others">The indices of dispatchers that the verdict must also mention.</param>
internal sealed record Challenge(IReadOnlyList<int> Rules, IReadOnlyList<int> Others);

/// <summary>Writes the verdict of a comparison. It gives the fab's own figures first, and then the cost that ranks dispatchers.</summary>
internal sealed class Verdicts(IReadOnlyList<DispatcherResult> results, EvaluationSettings settings)
{
    private readonly Measure cost = Measure.CostOf(settings);

    /// <summary>The verdict, and the dispatcher that it is about.</summary>
    public (string Text, Side Subject) Of(Challenge? challenge)
    {
        DispatcherResult[] ranked = [.. results.OrderBy(result => cost.Of(result).Mean)];
        Side subject = challenge is null ? Side.Of(ranked[0]) : Side.OfTrained(results[0]);
        DispatcherResult? rival = challenge is not null ? challenge.Rules.Select(at => results[at]).MinBy(rule => cost.Of(rule).Mean)
            : ReferenceEquals(ranked[0], results[0]) ? ranked.ElementAtOrDefault(1)
            : results[0];
        Gains gains = new(subject, rival is null ? null : Side.Of(rival));
        IEnumerable<string> ranking = rival is null ? [$"Its {cost.Name} is {Cost(subject.Result)}."]
            : challenge is null ? OfWinner(ranked[0], ranked[1])
            : OfChallenger(subject, rival, challenge);
        string[] sentences = [gains.CycleTime(), .. gains.OtherFigures(), .. gains.WhySlowerWins(results, settings), .. ranking];
        return (string.Join(' ', sentences), subject);
    }

    private static string Name(DispatcherResult result) => Phrase.Dispatcher(result.Dispatcher);

    /// <summary>
    /// Compares the lowest cost with the next lowest, and with the first dispatcher's. Among many dispatchers, one may come out lowest
    /// by luck. So a lead is claimed only if it stays clear when its interval is widened for their number. The text still shows the
    /// ordinary interval, as the tables do.
    /// </summary>
    private IEnumerable<string> OfWinner(DispatcherResult best, DispatcherResult next)
    {
        string pair = $"{Name(best)} ({Cost(best)}) and {Name(next)} ({Cost(next)})", winner = Phrase.Capital(Name(best));
        string lowest = $"{winner} has the lowest {cost.Name}, {Cost(best)}.";
        yield return cost.Between(next, best) switch
        {
            { IsClear: true } => MayBeLuck(next) ? $"{lowest} {Luck(next)}" : $"{lowest} That is {Standing(best, next)}.",
            { Low: not null } =>
                $"There is no clear difference in {cost.Name} between {pair}{(results.Count > 2 ? ", the two lowest" : "")}.",
            _ => $"The lowest {cost.Name}s are those of {pair}. One seed cannot tell a difference from chance.",
        };
        bool firstIsNamed = ReferenceEquals(results[0], best) || ReferenceEquals(results[0], next);
        if (!firstIsNamed && cost.Between(results[0], best)?.Low is not null)
        {
            yield return MayBeLuck(results[0]) ? Luck(results[0]) : $"{winner} is {Standing(best, results[0])}.";
        }

        bool MayBeLuck(DispatcherResult other) => cost.MayBeLuck(best, other, choices: results.Count - 1);

        string Luck(DispatcherResult other) => $"With {results.Count} dispatchers compared, {Name(best)} may lead {Name(other)} by luck.";
    }

    /// <summary>Needs no wider interval: the challenger was named beforehand, and picking its best rival only lowers its lead.</summary>
    private IEnumerable<string> OfChallenger(Side subject, DispatcherResult rule, Challenge challenge)
    {
        string outcome = cost.Between(rule, subject.Result) switch
        {
            { IsClear: true, Mean: > 0 } => "beats",
            { IsClear: true } => "loses to",
            _ => "does not clearly beat",
        };
        return
        [
            $"{Phrase.Capital(subject.Name)} {outcome} {Name(rule)}, the best rule.",
            $"Its {cost.Name} of {Cost(subject.Result)} is {Standing(subject.Result, rule)}.",
            .. challenge.Others.Distinct()
                .Select(at => results[at])
                .Where(other => !ReferenceEquals(other, rule))
                .Select(other => $"It is {Standing(subject.Result, other)}."),
        ];
    }

    private string Cost(DispatcherResult result) => cost.Format(cost.Of(result).Mean);

    private string Standing(DispatcherResult subject, DispatcherResult other)
    {
        PairedDifference lead = cost.Between(other, subject)!;
        if (lead.Mean == 0)
        {
            return $"level with {Name(other)}";
        }

        // "120% below" would make no sense. So a gap that may be larger than the cost is given in the cost's own unit.
        double mean = cost.Of(other).Mean!.Value;
        bool isShare = mean > 0 && (lead.High ?? lead.Mean) <= mean;
        string gap = $"{Size(lead.Mean)} {(lead.Mean > 0 ? "below" : "above")} {Name(other)}";
        if (lead is not { Low: { } low, High: { } high })
        {
            return $"{gap} on one seed";
        }

        string interval = lead.Mean > 0 ? $"95% interval {Size(low)} to {Size(high)}" : $"95% interval {Size(high)} to {Size(low)}";
        return lead.IsClear ? $"{gap} ({interval})" : $"{gap}, which could be chance ({interval})";

        string Size(double difference) =>
            isShare ? Invariant($"{difference * Math.Sign(lead.Mean) * 100 / mean:F1}%") : cost.Format(difference * Math.Sign(lead.Mean));
    }
}
