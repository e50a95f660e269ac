using System.Runtime.CompilerServices;
using FabSched.Learning.Features;
using FabSched.Simulation.State;
using static FabSched.Learning.Kernel.Rows;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Kernel;

// The shortcut for long queues: estimate every score, and work out exactly only those that could be the lowest.
internal sealed unsafe partial class NetworkKernel<T>
{
    /// <summary>From this many contenders on, estimating attention saves more than it costs.</summary>
    private const int LongQueue = 64;

    private readonly Rows estimated = new(Width);
    private Buffer<float> errors = new();
    private Buffer<int> shortlist = new();
    private LongQueues<T>? longQueues;

    public override void ScoreLowest(int queue, ReadOnlySpan<FeatureRow> features, ReadOnlySpan<int> wanted, Span<float> scores)
    {
        if (wanted.Length < LongQueue || !policy.Attends)
        {
            Score(features, wanted, scores);
            return;
        }

        ProjectAll(features);
        RunningAttention<T> attention = (longQueues ??= new()).Of(queue);
        attention.Follow(Plane(Keys, features.Length), features.Length, policy.Leverage, logits.First);
        ReadOnlySpan<int> places = Shortlist(attention, features.Length, wanted, scores);
        for (int done = 0; done < places.Length; done += LotsInRow)
        {
            ScoreExactly(attention, features.Length, wanted, places[done..Math.Min(places.Length, done + LotsInRow)], scores);
        }
    }

    /// <summary>The places in <paramref name="wanted"/> whose score could be the lowest. The others' become infinite.</summary>
    private ReadOnlySpan<int> Shortlist(RunningAttention<T> attention, int lots, ReadOnlySpan<int> wanted, Span<float> scores)
    {
        Span<float> margins = errors.Reserve(wanted.Length);
        for (int done = 0; done < wanted.Length; done += Width)
        {
            int size = Math.Min(Width, wanted.Length - done);
            Estimate(attention, lots, wanted.Slice(done, size), scores.Slice(done, size), margins.Slice(done, size));
        }

        // Both comparisons are false for NaN, which keeps a lot of unknown error on the list.
        float ceiling = float.PositiveInfinity, slack = 2 * policy.RoundingError;
        for (int place = 0; place < margins.Length; place++)
        {
            ceiling = scores[place] + margins[place] < ceiling ? scores[place] + margins[place] : ceiling;
        }

        Span<int> places = shortlist.Reserve(wanted.Length);
        int count = 0;
        for (int place = 0; place < margins.Length; place++)
        {
            places[count] = place;
            bool isRuledOut = scores[place] - margins[place] > ceiling + slack;
            count += 1 - Branchless.Count(isRuledOut);
        }

        scores.Fill(float.PositiveInfinity);
        return places[..count];
    }

    /// <summary>Scores up to sixteen lots with estimated attention.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Estimate(RunningAttention<T> attention, int lots, ReadOnlySpan<int> wanted, Span<float> scores, Span<float> margins)
    {
        Begin(lots, wanted);
        float* own = Plane(Queries, lots), findings = estimated.First;
        for (int place = 0; place < wanted.Length; place++)
        {
            margins[place] = attention.Estimate(wanted[place], own + wanted[place] * Width, findings + place * Width);
        }

        AddFindings(findings, pairStride: Heads, lotStride: Width, first.First, wanted.Length);
        Finish(scores);
    }

    /// <summary>Scores up to eight places of <paramref name="wanted"/>, which also makes their next estimates sharp.</summary>
    private void ScoreExactly(
        RunningAttention<T> attention, int lots, ReadOnlySpan<int> wanted, ReadOnlySpan<int> places, Span<float> scores)
    {
        Span<int> some = stackalloc int[LotsInRow];
        Span<float> exact = stackalloc float[LotsInRow];
        for (int index = 0; index < places.Length; index++)
        {
            some[index] = wanted[places[index]];
        }

        Forward(lots, some[..places.Length], exact[..places.Length]);
        for (int index = 0; index < places.Length; index++)
        {
            scores[places[index]] = exact[index];
            attention.Refresh(some[index], Plane(Queries, lots) + some[index] * Width, found.First + index * Heads);
        }
    }
}
