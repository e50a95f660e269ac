using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Learning.TypedRules;
using FabSched.Simulation;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving.Reasons;

/// <summary>Computes how much each feature helps the first of two lots against the second, in units of the score.</summary>
internal delegate void Gains(SeenLot ahead, SeenLot behind, Span<float> byFeature);

/// <summary>Says why a dispatcher gives one lot a better score than another of the same tool group.</summary>
/// <param name="scene">What the dispatcher saw.</param>
/// <param name="dispatcher">Whose scores they are.</param>
/// <param name="policyGains">Null unless it is a policy.</param>
internal sealed class ScoreWords(Scene scene, Dispatcher dispatcher, Gains? policyGains)
{
    /// <summary>
    /// By feature: the first feature with the same wording. Features with one wording count as one cause, so their effects are added.
    /// </summary>
    private static readonly int[] FirstTwin =
    [
        .. Wording.All.Select(own => Wording.All.TakeWhile(other => (other.Says, other.Shows) != (own.Says, own.Shows)).Count()),
    ];

    private readonly FeatureWords words = new(scene);

    /// <summary>Whether it is anything but a built-in rule.</summary>
    public static bool ReadsFeatures(Dispatcher dispatcher) => dispatcher.GetType() != Rules.Fifo.GetType();

    /// <summary>The end of a sentence about <paramref name="own"/>, from "because" on.</summary>
    public string Compare(SeenLot own, SeenLot other)
    {
        (SeenLot ahead, SeenLot behind) = own.Fit.Score < other.Fit.Score ? (own, other) : (other, own);
        if (dispatcher.PutsWindowsFirst && ahead.State.QueueTimeStep != Step.None)
        {
            return $"because it {words.SlackInWindow(own)}, while {other.Name} {words.SlackInWindow(other)}";
        }

        Span<float> gains = stackalloc float[FirstTwin.Length];
        float byType = 0;
        if (policyGains is not null)
        {
            policyGains(ahead, behind, gains);
        }
        else if (dispatcher is RuleDispatcher rule)
        {
            byType = RuleGains(rule.Typed, ahead, behind, gains);
        }
        else if (!ReadsFeatures(dispatcher))
        {
            return $"because {ByRule(own, other)}";
        }

        (Feature feature, float gain, int helping) = Strongest(gains, own, other);
        string because = helping + (byType > 0 ? 1 : 0) > 1 ? "mainly because" : "because";
        return byType > gain ? $"{because} the rule prefers {TypeOf(ahead)} to {TypeOf(behind)}"
            : gain > 0 ? $"{because} {words.Compare(feature, own, other)}{scene.Doubt(Wording.Of(feature).RestsOn, own, other)}"
            : $"because {dispatcher.Name} gives it a {(own == ahead ? "better" : "worse")} score "
                + $"({Against(own.Fit.Score, other.Fit.Score)})";
    }

    /// <summary>The cause that does most, with its gain, and how many causes help at all.</summary>
    private static (Feature Feature, float Gain, int Helping) Strongest(Span<float> gains, SeenLot own, SeenLot other)
    {
        Span<float> sums = stackalloc float[gains.Length];
        for (int feature = 0; feature < gains.Length; feature++)
        {
            gains[feature] = own[(Feature)feature] != other[(Feature)feature] ? gains[feature] : 0;
            sums[FirstTwin[feature]] += gains[feature];
        }

        (int best, int helping) = (0, 0);
        for (int feature = 0; feature < gains.Length; feature++)
        {
            best = (sums[FirstTwin[feature]], gains[feature]).CompareTo((sums[FirstTwin[best]], gains[best])) > 0 ? feature : best;
            helping += sums[feature] > 0 ? 1 : 0;
        }

        return ((Feature)best, sums[FirstTwin[best]], helping);
    }

    /// <summary>
    /// Measures each feature's effect under a typed rule, which need not be a sum. The two lots swap that feature, and we see how far their
    /// scores move together. Returns the same effect for their lot types.
    /// </summary>
    private float RuleGains(TypedRule rule, SeenLot ahead, SeenLot behind, Span<float> gains)
    {
        float gap = Gap(null, swapsTypes: false);
        foreach (Feature feature in rule.Reads)
        {
            gains[(int)feature] = gap - Gap(feature, swapsTypes: false);
        }

        return gap - Gap(null, swapsTypes: true);

        float Gap(Feature? swapped, bool swapsTypes) =>
            Score(behind, ahead, swapped, swapsTypes) - Score(ahead, behind, swapped, swapsTypes);

        float Score(SeenLot lot, SeenLot rival, Feature? swapped, bool swapsTypes) => rule.PlainScore.Score(
            [.. rule.Reads.Select(feature => (feature == swapped ? rival : lot)[feature])],
            new Subject(scene.Tables, scene.StepOf(lot).Group, (swapsTypes ? rival : lot).State.Type));
    }

    private string TypeOf(SeenLot lot) => $"lots of type {scene.Tables.Fab.Definition.LotTypes[lot.State.Type].Name}";

    /// <summary>From the rule's own keys, which are finer than features.</summary>
    private string ByRule(SeenLot own, SeenLot other)
    {
        (double mine, double theirs, double now) = (own.Fit.Score, other.Fit.Score, scene.Now);
        bool byRatio = scene.Tables.Groups[scene.StepOf(own).Group].RanksByCriticalRatio;
        RuleKind rule = dispatcher.Rule != RuleKind.Own ? dispatcher.Rule : byRatio ? RuleKind.CriticalRatio : RuleKind.Fifo;
        Date date = rule is RuleKind.Fifo ? Date.Arrival
            : rule is RuleKind.ShortestStep or RuleKind.ShortestRemaining ? Date.None : Date.Due;
        string cause = rule switch
        {
            RuleKind.Fifo => Times(Feature.Waiting, TimeOrNone, now - mine, now - theirs),
            RuleKind.CriticalRatio => $"{Wording.Of(Feature.CriticalRatio).For(mine > theirs)} ({Against(mine, theirs)})",
            RuleKind.ShortestStep => Times(Feature.StepTime, Time, mine, theirs),
            RuleKind.ShortestRemaining => Times(Feature.RemainingProcess, Time, mine, theirs),
            RuleKind.EarliestDue => Times(Feature.TimeToDue, When, mine - now, theirs - now),
            RuleKind.LeastSlack =>
                $"it has {(mine > theirs ? "more" : "less")} slack ({Against(Time(mine - now), Time(theirs - now), mine - theirs)})",
            _ => Times(Feature.OperationSlack, When, mine - now, theirs - now),
        };
        return cause + scene.Doubt(date, own, other);

        static string Times(Feature feature, Func<double, string> write, double mine, double theirs) =>
            $"{Wording.Of(feature).For(mine > theirs)} ({Against(write(mine), write(theirs), mine - theirs)})";
    }
}
