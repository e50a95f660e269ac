using System.Globalization;
using FabSched.Learning.Features;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Serving;

/// <summary>Says why one lot goes before another, with the two lots' figures in their units.</summary>
/// <param name="floor">As it is before any lot starts.</param>
/// <param name="queues">They know whether a rule has a key of its own.</param>
/// <param name="dispatcher">Whose scores they are.</param>
/// <param name="scorer">Null for a rule.</param>
internal sealed class Wording(Floor floor, Queues queues, Dispatcher dispatcher, ExplainingScorer? scorer)
{
    public const string Alone = "No other lot could start in its tool group.";

    /// <summary>A sentence about <paramref name="lot"/>, whose own figures come first.</summary>
    public string Why(in Candidate lot, in Candidate rival, string rivalId, bool isAhead, Tier tier)
    {
        (Lot own, Lot other) = (floor.Lots[lot.Lot], floor.Lots[rival.Lot]);
        string cause = tier switch
        {
            Tier.QueueTime => $"{(isAhead ? "it" : "that lot")} is in a queue-time window",
            Tier.Wait => "that lot is made to wait",
            Tier.Started => $"{(isAhead ? "that lot" : "it")} has not begun its route",
            Tier.Priority => $"priority {own.Priority} against {other.Priority}",
            Tier.Setup => $"a setup of {Time(lot.LeastSetupSeconds)} against {Time(rival.LeastSetupSeconds)}",
            Tier.Tie when own.Due != other.Due => $"equal scores, and {Times("time to the due date", own.Due, other.Due, floor.Now)}",
            Tier.Tie => "equal scores and due dates, so the order of the request decides",
            _ when scorer is not null => ByFeatures(lot, rival, isAhead),
            _ => ByRule(lot, rival),
        };
        return $"{(isAhead ? "Ahead of" : "Behind")} {rivalId}: {cause}.";
    }

    /// <summary>A length of time in the largest unit that leaves it a figure before the point.</summary>
    public static string Time(double seconds) => Math.Abs(seconds) switch
    {
        < Duration.Minute => $"{Number(seconds)} s",
        < Duration.Hour => $"{Number(seconds / Duration.Minute)} min",
        < 2 * Duration.Day => $"{Number(seconds / Duration.Hour)} h",
        _ => $"{Number(seconds / Duration.Day)} days",
    };

    private static string Number(double value) =>
        (value + 0.0).ToString(Math.Abs(value) switch { >= 100 => "#,0", >= 1 => "0.##", _ => "0.###" }, CultureInfo.InvariantCulture);

    /// <summary>Two times, with their difference where rounding would hide it.</summary>
    private static string Times(string meaning, double own, double other, double origin = 0) =>
        (Time(own - origin), Time(other - origin)) is var (mine, theirs) && mine != theirs
            ? $"{meaning} {mine} against {theirs}"
            : $"{meaning} {Time(own - origin)}, which is {Time(Math.Abs(own - other))} {(own < other ? "less" : "more")}";

    private string ByFeatures(in Candidate lot, in Candidate rival, bool isAhead)
    {
        var advantages = isAhead ? scorer!.Advantages(lot.Lot, rival.Lot) : scorer!.Advantages(rival.Lot, lot.Lot);
        return advantages.Count == 0 ? Scores("score", lot, rival) : string.Join("; ", advantages.Select(advantage =>
        {
            LotFeature feature = FeatureSet.Describe(advantage.Feature);
            (float own, float other) = isAhead ? (advantage.Ahead, advantage.Behind) : (advantage.Behind, advantage.Ahead);
            return feature.Unit == "seconds"
                ? Times(feature.Meaning + ",", own, other)
                : $"{feature.Meaning}, {Number(own)} against {Number(other)} {feature.Unit}".TrimEnd();
        }));
    }

    private string ByRule(in Candidate lot, in Candidate rival)
    {
        bool ranksByRatio = floor.Tables.Fab.Definition.ToolGroups[floor.Steps[lot.Step].Group].RanksByCriticalRatio;
        RuleKind rule = dispatcher.Rule != RuleKind.Own ? dispatcher.Rule : ranksByRatio ? RuleKind.CriticalRatio : RuleKind.Fifo;
        return rule switch
        {
            _ when queues.Scorer is not null => Scores($"the key of {dispatcher.Name}", lot, rival),
            RuleKind.Fifo => Times("waiting at this step", floor.Now - lot.Score, floor.Now - rival.Score),
            RuleKind.CriticalRatio => Scores("critical ratio", lot, rival),
            RuleKind.ShortestStep => Times("this step's mean time", lot.Score, rival.Score),
            RuleKind.ShortestRemaining => Times("raw process time left", lot.Score, rival.Score),
            RuleKind.EarliestDue => Times("time to the due date", lot.Score, rival.Score, floor.Now),
            RuleKind.LeastSlack => Times("slack", lot.Score, rival.Score, floor.Now),
            _ => Times("time to this operation's due date", lot.Score, rival.Score, floor.Now),
        };
    }

    private static string Scores(string meaning, in Candidate lot, in Candidate rival) =>
        string.Create(CultureInfo.InvariantCulture, $"{meaning} {lot.Score:G4} against {rival.Score:G4}");
}
