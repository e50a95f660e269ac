using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Features;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;

namespace FabSched.Learning.Scoring;

/// <summary>
/// The coefficients that give a lot's steady score from its dates, for one step and lot size. Each field named Size is a sum of absolute
/// values, which is used to bound the rounding error.
/// </summary>
[StructLayout(LayoutKind.Sequential, Size = 64)]
internal struct StepLine
{
    public double Constant;
    public double PerSecond;
    public double PerDue;
    public double PerOperationDue;
    public double ShareLeft;
    public float Size;
    public float SizePerDue;
    public float SizePerOperationDue;

    /// <summary>The most that the queue at the lot's next dedicated tool can lower its score.</summary>
    public float ToolSwing;
    public int Wafers;
    public DedicationAhead Ahead;
}

/// <summary>
/// A formula, split into the parts that a <see cref="FormulaIndex"/> needs. Terms that are equal for all lots are left out.
/// </summary>
internal sealed class FormulaParts
{
    /// <summary>A safe bound on the rounding error of a float score, as a share of the sum of its absolute terms.</summary>
    public const double Rounding = 2e-6;

    /// <summary>The weights of the features that change while a lot waits.</summary>
    public readonly FeatureRow Weights;

    /// <summary>An assumed upper bound for small features, such as shares, square roots and counts of lots.</summary>
    private const float UsualSize = 8;

    /// <summary>Some terms grow while a lot waits. Their bound assumes a wait of this length.</summary>
    private const double LongWaitSeconds = 10 * Duration.Day;

    /// <summary>The fixed features in which two lots of one size at one step can differ.</summary>
    private static readonly Feature[] History = [Feature.EarlierWaiting, Feature.Dedications, Feature.Priority, Feature.DedicatedHere];

    /// <summary>The weights of the fixed features, except those in <see cref="History"/>.</summary>
    private readonly FeatureRow fixedWeights;
    private readonly FeatureRow means;
    private readonly double commonSize;
    private readonly double waiting, waited, dedications, priority, dedicatedHere;
    private readonly double urgencySwing, latenessSwing, windowSwing;
    private readonly Vector128<float>[] unsteady;

    /// <param name="weights">The weights of the raw features.</param>
    /// <param name="means">The value that is subtracted from each feature before it is weighted.</param>
    /// <param name="otherSize">The absolute size of any other terms of the exact score. It affects only the bound on rounding.</param>
    public FormulaParts(in FeatureRow weights, in FeatureRow means, double otherSize = 0)
    {
        List<string> weighed = [];
        for (Feature feature = 0; feature < Feature.Count; feature++)
        {
            (FeatureSet.IsFixed(feature) ? ref fixedWeights : ref Weights)[feature] = weights[feature];
            weighed.AddRange(weights[feature] == 0 ? [] : [FeatureSet.Describe(feature).Name]);
        }

        (this.means, commonSize, Weighed) = (means, otherSize, FeatureSet.Named(weighed));
        (waiting, waited, priority) = (Weights[Feature.Waiting], fixedWeights[Feature.EarlierWaiting], fixedWeights[Feature.Priority]);
        (dedications, dedicatedHere) = (fixedWeights[Feature.Dedications], fixedWeights[Feature.DedicatedHere]);
        for (Feature feature = 0; feature < Feature.Count; feature++)
        {
            float weight = History.Contains(feature) ? fixedWeights[feature] : Weights[feature];
            commonSize += Math.Abs(weight) * (Math.Abs(means[feature]) + UsualSize);
            fixedWeights[feature] = History.Contains(feature) ? 0 : fixedWeights[feature];
        }

        commonSize += Math.Abs(Weights[Feature.LeastSetup]) * 8 * Duration.Hour + Math.Abs(waiting) * LongWaitSeconds;
        urgencySwing = Math.Max(0, -Weights[Feature.QueueTimeUrgency]) * RichFeatures.UrgentSeconds;
        latenessSwing = Math.Max(0, -Weights[Feature.OperationLateness]);
        (float slack, float risk) = (Weights[Feature.QueueTimeSlack], Weights[Feature.QueueTimeRisk]);
        (WeighsWindows, windowSwing) = (slack != 0 || risk != 0, Math.Max(0, slack) * 2 * RichFeatures.AmpleSeconds + Math.Max(0, -risk));
        commonSize += Math.Abs(slack) * 2 * RichFeatures.AmpleSeconds;
        unsteady =
        [
            Unsteady(Feature.DedicatedQueueLater, Feature.OwnToolQueueLater),
            Unsteady(Feature.DedicatedQueueAhead, Feature.OwnToolQueueAhead),
        ];
        WeighsUnsteady = Array.Exists(unsteady, lanes => lanes != Vector128<float>.Zero);

        Vector128<float> Unsteady(Feature ifDown, Feature ifOut) =>
            Vector128.Create(Weights[Feature.OperationLateness], Weights[Feature.QueueTimeUrgency], Weights[ifDown], Weights[ifOut]);
    }

    /// <summary>The features whose weight is not 0. No others need be measured.</summary>
    public FeatureSet Weighed { get; }

    /// <summary>Whether any of <see cref="UnsteadyWeights"/> is not 0.</summary>
    public bool WeighsUnsteady { get; }

    /// <summary>Whether <see cref="InWindow"/> can be anything but 0.</summary>
    public bool WeighsWindows { get; }

    /// <summary>What <see cref="RichFeatures.InWindow"/> adds to a score, compared with a lot that is in no window.</summary>
    public double InWindow((float Slack, float Risk) lot) =>
        (double)Weights[Feature.QueueTimeSlack] * (lot.Slack - RichFeatures.AmpleSeconds) + Weights[Feature.QueueTimeRisk] * lot.Risk;

    /// <summary>The weights for the four lanes of <see cref="RichFeatures.Unsteady"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> UnsteadyWeights(bool isToolNear) => unsteady.At(Branchless.Count(isToolNear));

    /// <summary>The most that the unsteady features can take off the score of any lot in a bucket.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Swing(in Bucket bucket, double now) => bucket.ToolSwing + latenessSwing * double.MaxNative(0, now - bucket.EarliestDue)
        + urgencySwing / (RichFeatures.UrgentSeconds + double.MaxNative(0, bucket.EarliestDeadline - now))
        + Branchless.Keep(bucket.EarliestDeadline < double.PositiveInfinity, windowSwing);

    /// <summary>Computes the line for all lots of one step and size, from one such lot.</summary>
    public StepLine LineOf(in FeatureRow row, in Waiter waiter)
    {
        (double constant, double size) = (0, commonSize);
        for (Feature feature = 0; feature < Feature.Count; feature++)
        {
            double term = fixedWeights[feature] * (row[feature] - means[feature]);
            (constant, size) = (constant + term, size + Math.Abs(term));
        }

        double due = Weights[Feature.TimeToDue], ratio = Weights[Feature.CriticalRatio] * -waiter.CriticalRatio.Slope;
        double slack = Weights[Feature.OperationSlack], lateness = Math.Abs(Weights[Feature.OperationLateness]);
        double relative = (double)Weights[Feature.SlackRatio] * waiter.PerSecondLeft;
        double loaded = (double)Weights[Feature.LoadedSlack] * waiter.Loaded;
        double dueSize = Math.Abs(due) + Math.Abs(ratio), slackSize = Math.Abs(slack) + Math.Abs(relative) + Math.Abs(loaded);
        return new()
        {
            Constant = constant,
            PerDue = due + ratio,
            PerOperationDue = slack + relative + loaded,
            PerSecond = waiting - (due + ratio) - (slack + relative + loaded),
            Size = (float)(size + (dueSize + slackSize) * LongWaitSeconds + lateness * Duration.Day),
            SizePerDue = (float)dueSize,
            SizePerOperationDue = (float)(slackSize + lateness),
            ToolSwing = waiter.Prospect.IsToolNear
                ? Math.Abs(Weights[Feature.DedicatedQueueAhead]) + Math.Abs(Weights[Feature.OwnToolQueueAhead])
                : Math.Abs(Weights[Feature.DedicatedQueueLater]) + Math.Abs(Weights[Feature.OwnToolQueueLater]),
        };
    }

    /// <summary>A lot's steady score at time zero. <paramref name="size"/> is the sum of the absolute terms of its whole score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Offset(in StepLine line, in Lot lot, double operationDue, bool isDedicated, double now, out double size)
    {
        double past = waited * lot.WaitedSeconds, held = dedications * lot.Dedications, rank = priority * lot.Priority;
        size = line.Size + Math.Abs(past) + (Math.Abs(held) + Math.Abs(rank)) + Math.Abs(waiting * (now - lot.Arrival))
            + (line.SizePerDue * Math.Abs(lot.Due - now) + line.SizePerOperationDue * Math.Abs(operationDue - now));
        return line.Constant + past + (held + rank) + (Branchless.Keep(isDedicated, dedicatedHere) - waiting * lot.Arrival)
            + (line.PerDue * lot.Due + line.PerOperationDue * operationDue);
    }
}
