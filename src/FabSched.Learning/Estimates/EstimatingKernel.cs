using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using static FabSched.Learning.Kernel.FoldedNetwork;
using static FabSched.Learning.Kernel.Rows;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Estimates;

/// <summary>
/// Finds the best lot of a long queue with few exact scores. It first bounds each score from the last decision, then from estimated
/// attention. Each round drops the lots that cannot win, and only the rest are scored exactly.
/// </summary>
internal sealed unsafe class EstimatingKernel<T> : PolicyKernel
    where T : struct, ILanes<T>
{
    /// <summary>From this many contenders on, estimating saves more than it costs.</summary>
    private const int LongQueue = 40;
    private const int LotsInRow = Attention<T>.LotsInRow;

    private readonly NetworkKernel<T> exact = new();
    private readonly Rows estimated = new(Width);
    private readonly Shortlist shortlist = new();
    private LongQueues<T>? longQueues;
    private EstimatedNetwork policy = null!;

    public EstimatingKernel<T> Use(EstimatedNetwork next)
    {
        exact.Use((policy = next).Network);
        longQueues?.ForgetScores();
        return this;
    }

    public override void Remember(in FeatureRow features, int area) => exact.Remember(features, area);

    public override void Score(ReadOnlySpan<FeatureRow> features, ReadOnlySpan<int> wanted, Span<float> scores) =>
        exact.Score(features, wanted, scores);

    public override void ScoreLowest(int queue, ReadOnlySpan<FeatureRow> features, ReadOnlySpan<int> wanted, Span<float> scores)
    {
        if (wanted.Length < LongQueue)
        {
            exact.Score(features, wanted, scores);
            return;
        }

        exact.ProjectAll(features);
        (LongQueue<T> kept, Leverage leverage, int lots) = ((longQueues ??= new()).Of(queue), policy.Leverage, features.Length);
        kept.Attention.Follow(exact.Plane(Keys, lots), lots, leverage.OfFindings, exact.Logits);
        kept.Scores.Extend(lots);
        Recall(kept, leverage, lots, wanted);
        ReadOnlySpan<int> places = shortlist.Close(2 * leverage.Rounding);
        for (int done = 0; done < places.Length; done += Width)
        {
            Estimate(kept, lots, wanted, places[done..Math.Min(places.Length, done + Width)]);
        }

        places = shortlist.Close(2 * leverage.Rounding);
        scores.Fill(float.PositiveInfinity);
        for (int done = 0; done < places.Length; done += LotsInRow)
        {
            ScoreExactly(kept.Attention, lots, wanted, places[done..Math.Min(places.Length, done + LotsInRow)], scores);
        }
    }

    /// <summary>Round 1: bounds each lot's score, from the last score that was computed at its place in the queue.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Recall(LongQueue<T> kept, Leverage leverage, int lots, ReadOnlySpan<int> wanted)
    {
        (RunningAttention<T> attention, LastScores last) = kept;
        float* own = exact.Plane(FirstLayer, lots), asked = exact.Plane(Queries, lots);
        shortlist.Open(wanted.Length);
        for (int place = 0; place < wanted.Length; place++)
        {
            int lot = wanted[place];
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)lot, (uint)lots);
            Vector512<float> findings = attention.Estimate(lot, asked + lot * Width, out Vector512<float> error);
            shortlist.Enter(place, last[lot], Sum(error + last.Drift(lot, Vector512.Load(own + lot * Width), findings, leverage)));
        }
    }

    /// <summary>Round 2: bounds the scores of up to sixteen lots more tightly, by running the network with estimated attention.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Estimate(LongQueue<T> kept, int lots, ReadOnlySpan<int> wanted, ReadOnlySpan<int> places)
    {
        Span<float> scores = stackalloc float[Width], margins = stackalloc float[Width];
        Span<int> some = stackalloc int[Width];
        for (int index = 0; index < places.Length; index++)
        {
            int lot = some[index] = wanted[places[index]];
            Vector512<float> own = Vector512.Load(exact.Plane(FirstLayer, lots) + lot * Width);
            Vector512<float> findings = kept.Attention.Estimate(lot, exact.Plane(Queries, lots) + lot * Width, out Vector512<float> error);
            findings.Store(estimated.First + index * Width);
            margins[index] = Sum(error);
            kept.Scores.Keep(lot, own, findings);
        }

        exact.ForwardWith(estimated, lots, some[..places.Length], scores[..places.Length]);
        for (int index = 0; index < places.Length; index++)
        {
            shortlist.Enter(places[index], kept.Scores[some[index]] = scores[index], margins[index]);
        }
    }

    /// <summary>Round 3: scores up to eight lots exactly. That also refreshes their attention sums for later estimates.</summary>
    private void ScoreExactly(
        RunningAttention<T> attention, int lots, ReadOnlySpan<int> wanted, ReadOnlySpan<int> places, Span<float> scores)
    {
        Span<int> some = stackalloc int[LotsInRow];
        Span<float> results = stackalloc float[LotsInRow];
        for (int index = 0; index < places.Length; index++)
        {
            some[index] = wanted[places[index]];
        }

        exact.Forward(lots, some[..places.Length], results[..places.Length]);
        for (int index = 0; index < places.Length; index++)
        {
            scores[places[index]] = results[index];
            attention.Refresh(some[index], exact.Plane(Queries, lots) + some[index] * Width, exact.Found + index * Heads);
        }
    }
}
