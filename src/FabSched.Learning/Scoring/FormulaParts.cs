using System.Runtime.CompilerServices;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Learning.Scoring;

/// <summary>Part of a score, and the sum of its terms with their signs left out.</summary>
internal readonly record struct Terms(double Sum, double Size)
{
    public static Terms operator +(Terms terms, double term) => new(terms.Sum + term, terms.Size + Math.Abs(term));
}

/// <summary>A formula taken apart for a <see cref="FormulaIndex"/>. What all lots' scores have in common is left out.</summary>
internal sealed class FormulaParts
{
    /// <summary>Several times what a float sum of all the features can be off by, as a share of the size of its terms.</summary>
    public const double Rounding = 2e-6;

    public readonly FeatureRow Weights;

    /// <summary>Stands in for the size of a feature that is a root, a share or a few lots.</summary>
    private const float UsualSize = 8;

    /// <summary>A lot's terms grow while it waits, so their size is taken as after this long.</summary>
    private const double LongWaitSeconds = 10 * Duration.Day;

    /// <summary>The fixed features in which two lots of one size at one step can differ.</summary>
    private static readonly Feature[] History = [Feature.EarlierWaiting, Feature.Dedications, Feature.Priority, Feature.DedicatedHere];

    private readonly FeatureRow fixedWeights;
    private readonly FeatureRow means;
    private readonly float commonSize;
    private readonly float nearSwing;
    private readonly float laterSwing;

    public FormulaParts(FoldedFormula formula)
    {
        (Weights, fixedWeights, means) = (formula.ChangingWeights, formula.FixedWeights, formula.Means);
        for (Feature feature = 0; feature < Feature.Count; feature++)
        {
            commonSize += Math.Abs(Weights[feature]) * (Math.Abs(formula.Means[feature]) + UsualSize);
        }

        commonSize += Math.Abs(Weights[Feature.LeastSetup]) * (float)(8 * Duration.Hour);
        nearSwing = Math.Abs(Weights[Feature.DedicatedQueueAhead]) + Math.Abs(Weights[Feature.OwnToolQueueAhead]);
        laterSwing = Math.Abs(Weights[Feature.DedicatedQueueLater]) + Math.Abs(Weights[Feature.OwnToolQueueLater]);
        LatenessSwing = Math.Max(0, -Weights[Feature.OperationLateness]);
    }

    /// <summary>What each second past its operation's due date takes off a lot's score.</summary>
    public float LatenessSwing { get; }

    /// <summary>The most that a lot's bounded features can take off its score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Swing(in Waiter lot) =>
        Branchless.Count(lot.ToolAhead != Tool.None) * (lot.IsToolNear ? nearSwing : laterSwing)
        + Branchless.Count(lot.QueueTimeDeadline < double.MaxValue) * float.MaxNative(0, -Weights[Feature.QueueTimeUrgency]);

    /// <summary>What a lot's fixed features are worth, apart from its history.</summary>
    public Terms OfStep(in FeatureRow row)
    {
        Terms terms = default;
        for (Feature feature = 0; feature < Feature.Count; feature++)
        {
            terms += Array.IndexOf(History, feature) < 0 ? Fixed(feature, row[feature]) : 0;
        }

        return terms;
    }

    /// <summary>The part of a lot's score that is a straight line in time, and the size of its whole score's terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RuleKey Steady(in Lot lot, in Waiter waiter, Terms ofStep, double now, out double size)
    {
        Terms all = ofStep + Fixed(Feature.EarlierWaiting, (float)lot.WaitedSeconds) + Fixed(Feature.Dedications, lot.Dedications)
            + Fixed(Feature.Priority, lot.Priority) + Fixed(Feature.DedicatedHere, Branchless.Count(waiter.IsDedicated));
        double due = Weights[Feature.TimeToDue], waiting = Weights[Feature.Waiting], ratio = Weights[Feature.CriticalRatio];
        (double plain, double relative, double loaded) = (
            Weights[Feature.OperationSlack],
            (double)Weights[Feature.SlackRatio] * waiter.PerSecondLeft,
            (double)Weights[Feature.LoadedSlack] * waiter.Loaded);
        double slack = plain + relative + loaded, slackSize = Math.Abs(plain) + Math.Abs(relative) + Math.Abs(loaded);
        size = commonSize + all.Size
            + (Math.Abs(due) + Math.Abs(ratio * waiter.CriticalRatio.Slope)) * (Math.Abs(lot.Due - now) + LongWaitSeconds)
            + Math.Abs(waiting) * (now - lot.Arrival + LongWaitSeconds)
            + slackSize * (Math.Abs(waiter.OperationDue - now) + LongWaitSeconds)
            + Math.Abs(Weights[Feature.OperationLateness]) * (double.MaxNative(0, now - waiter.OperationDue) + Duration.Day);
        return new(
            all.Sum + due * lot.Due - waiting * lot.Arrival + slack * waiter.OperationDue + ratio * waiter.CriticalRatio.Offset,
            waiting - due - slack + ratio * waiter.CriticalRatio.Slope);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Fixed(Feature feature, float value) => fixedWeights[feature] * (value - means[feature]);
}
