using FabSched.Learning.Features;
using FabSched.Learning.TypedRules;
using FabSched.Simulation;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Queueing;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving.Reasons;

/// <summary>How much a feature does to put the first of two lots ahead of the second, in the units of the score.</summary>
internal delegate IEnumerable<(Feature Feature, float Gain)> Gains(SeenLot ahead, SeenLot behind);

/// <summary>Says why a dispatcher gives one lot a better score than another of the same tool group.</summary>
/// <param name="scene">What the dispatcher saw.</param>
/// <param name="dispatcher">Whose scores they are.</param>
/// <param name="policyGains">Null unless it is a policy.</param>
internal sealed class ScoreWords(Scene scene, Dispatcher dispatcher, Gains? policyGains)
{
    /// <summary>
    /// By feature: the first that has its wording. Such twins are one cause, so that none is named where another outweighs it.
    /// </summary>
    private static readonly int[] FirstTwin =
    [
        .. Wording.All.Select(own => Wording.All.TakeWhile(other => (other.Says, other.Shows) != (own.Says, own.Shows)).Count()),
    ];

    private readonly FeatureWords words = new(scene);

    /// <summary>The end of a sentence about <paramref name="own"/>, from "because" on.</summary>
    public string Compare(SeenLot own, SeenLot other)
    {
        (SeenLot ahead, SeenLot behind) = own.Fit.Score < other.Fit.Score ? (own, other) : (other, own);
        return dispatcher switch
        {
            _ when policyGains is not null => Strongest(Causes(policyGains(ahead, behind), own, other), own, other),
            RuleDispatcher rule => Strongest(ByTypedRule(rule, ahead, behind, own, other), own, other),
            _ when Rules.Find(dispatcher.Name)?.GetType() == dispatcher.GetType() => $"because {ByRule(own, other)}",
            _ => Strongest([], own, other),
        };
    }

    private IEnumerable<Cause> Causes(IEnumerable<(Feature Feature, float Gain)> gains, SeenLot own, SeenLot other)
    {
        var byTwin = new (float Sum, float Most, Feature Feature)[FirstTwin.Length];
        foreach ((Feature feature, float gain) in gains.Where(each => own[each.Feature] != other[each.Feature]))
        {
            ref (float Sum, float Most, Feature Feature) twins = ref byTwin[FirstTwin[(int)feature]];
            twins = gain > twins.Most ? (twins.Sum + gain, gain, feature) : twins with { Sum = twins.Sum + gain };
        }

        return byTwin.Where(twins => twins.Sum > 0)
            .Select(twins => new Cause(twins.Sum, () => words.Compare(twins.Feature, own, other)));
    }

    private string Strongest(IEnumerable<Cause> causes, SeenLot own, SeenLot other) =>
        causes.Where(cause => cause.Gain > 0).OrderByDescending(cause => cause.Gain).Take(2).ToArray() switch
        {
            [var only] => $"because {only.Say()}",
            [var first, _] => $"mainly because {first.Say()}",
            _ => $"because {dispatcher.Name} gives it a {(own.Fit.Score < other.Fit.Score ? "better" : "worse")} score "
                + $"({Against(own.Fit.Score, other.Fit.Score)})",
        };

    /// <summary>A rule need not be a sum, so the lots swap one feature at a time. Its gain is how far their scores close up.</summary>
    private IEnumerable<Cause> ByTypedRule(RuleDispatcher rule, SeenLot ahead, SeenLot behind, SeenLot own, SeenLot other)
    {
        float gap = Gap(null, swapsTypes: false);
        return
        [
            .. Causes(rule.Typed.Reads.Select(feature => (feature, gap - Gap(feature, swapsTypes: false))), own, other),
            new(gap - Gap(null, swapsTypes: true), () => $"the rule prefers {TypeOf(ahead)} to {TypeOf(behind)}"),
        ];

        float Gap(Feature? swapped, bool swapsTypes) =>
            Score(behind, ahead, swapped, swapsTypes) - Score(ahead, behind, swapped, swapsTypes);

        float Score(SeenLot lot, SeenLot rival, Feature? swapped, bool swapsTypes) => rule.Typed.PlainScore.Score(
            [.. rule.Typed.Reads.Select(feature => (feature == swapped ? rival : lot)[feature])],
            new Subject(scene.Tables, scene.StepOf(lot).Group, (swapsTypes ? rival : lot).State.Type));
    }

    private string TypeOf(SeenLot lot) => $"lots of type {scene.Tables.Fab.Definition.LotTypes[lot.State.Type].Name}";

    /// <summary>From the rule's own keys, which are finer than features.</summary>
    private string ByRule(SeenLot own, SeenLot other)
    {
        (double mine, double theirs, double now) = (own.Fit.Score, other.Fit.Score, scene.Now);
        bool byRatio = scene.Tables.Groups[scene.StepOf(own).Group].RanksByCriticalRatio;
        return (dispatcher.Rule != RuleKind.Own ? dispatcher.Rule : byRatio ? RuleKind.CriticalRatio : RuleKind.Fifo) switch
        {
            RuleKind.Fifo => Times(Feature.Waiting, TimeOrNone, now - mine, now - theirs),
            RuleKind.CriticalRatio => $"{FeatureWords.Phrase(Feature.CriticalRatio, mine > theirs)} ({Against(mine, theirs)})",
            RuleKind.ShortestStep => Times(Feature.StepTime, Time, mine, theirs),
            RuleKind.ShortestRemaining => Times(Feature.RemainingProcess, Time, mine, theirs),
            RuleKind.EarliestDue => Times(Feature.TimeToDue, When, mine - now, theirs - now),
            RuleKind.LeastSlack =>
                $"it has {(mine > theirs ? "more" : "less")} slack ({Against(Time(mine - now), Time(theirs - now), mine - theirs)})",
            _ => Times(Feature.OperationSlack, When, mine - now, theirs - now),
        };

        static string Times(Feature feature, Func<double, string> write, double mine, double theirs) =>
            $"{FeatureWords.Phrase(feature, mine > theirs)} ({Against(write(mine), write(theirs), mine - theirs)})";
    }

    private sealed record Cause(float Gain, Func<string> Say);
}
