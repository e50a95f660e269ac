using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using static FabSched.Learning.Kernel.FoldedNetwork;
using static FabSched.Learning.Kernel.Rows;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Estimates;

/// <summary>Spares most exact scores in a long queue. Each round brackets the scores more closely, and drops more lots.</summary>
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

    /// <summary>Brackets every score by the last one at its place.</summary>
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

    /// <summary>Brackets up to sixteen places of <paramref name="wanted"/> by their scores with estimated attention.</summary>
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

    /// <summary>Scores up to eight places of <paramref name="wanted"/>, which also makes their next estimates sharp.</summary>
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
