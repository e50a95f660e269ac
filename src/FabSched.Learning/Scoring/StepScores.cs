using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Features;

namespace FabSched.Learning.Scoring;

/// <summary>
/// The part of a formula that all lots at one step share. The weights lie in the lanes in which <see cref="StepFeatures"/> measures.
/// A step that batches is never asked for.
/// </summary>
internal sealed class StepScores(in FeatureRow weights)
{
    private readonly Vector128<float> crowd = Vector128.Create(
        weights[Feature.SameSetupLots], weights[Feature.SameStepLots], weights[Feature.LotsBehind], weights[Feature.LotsAhead]);

    private readonly Vector128<float> batch =
        Vector128.Create(weights[Feature.PartnersAhead], 0, weights[Feature.CompletedPartners], weights[Feature.PartnerGap]);

    private readonly Vector128<float> nearBatch =
        Vector128.Create(weights[Feature.PartnersNear], weights[Feature.CompletesBatch], 0, weights[Feature.PartnerGapNear]);

    private readonly Vector128<float> downstream = weights.Four(Feature.DownstreamQueue);
    private readonly Vector256<float> pressures = Vector256.Create(weights.Four(Feature.WaitNear), weights.Four(Feature.WaitFar));
    private readonly float nextQueue = weights[Feature.NextQueue];

    /// <summary>All but the backlog and the pressures.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float AlongRoute(StepFeatures features, int step)
    {
        ref StepView view = ref features.ViewOf(step);
        Vector128<float> batches = features.NextBatch(step, view) * (batch + nearBatch * view.BatchNearness);
        Vector128<float> rest = features.Crowd(step, view) * crowd + features.Downstream(view) * downstream;
        return Vector128.Sum(rest + batches) + features.NextQueue(view) * nextQueue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float OfPressures(StepFeatures features, int step)
    {
        Vector256<float> terms = features.Pressures(step) * pressures;
        return Vector128.Sum(terms.GetLower() + terms.GetUpper());
    }
}
