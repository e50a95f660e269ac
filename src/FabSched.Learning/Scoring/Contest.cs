using System.Runtime.CompilerServices;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Scoring;

/// <summary>Keeps the lots whose scores are within a margin of the lowest. It has no branch on a score.</summary>
internal struct Contest
{
    private Slab<int> lots;
    private Slab<double> scores;
    private double margin;

    /// <summary>The bar that the second best would have set.</summary>
    private double second;
    private int count, best;

    /// <summary>A lot that scores more is out. It only falls, so none that is left out could be wanted later.</summary>
    public double Bar { get; private set; }

    public void MakeRoom(int mostLots) => (lots, scores) = (new(mostLots), new(mostLots));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(double closest)
    {
        margin = closest;
        Bar = second = double.MaxValue;
        count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enter(int lot, double score)
    {
        (double bar, double own, int place) = (Bar, score + margin, count++);
        lots.At(place) = lot;
        scores.At(place) = score;
        best = Branchless.Choose(own < bar, place, best);
        second = double.MinNative(double.MaxNative(own, bar), second);
        Bar = double.MinNative(own, bar);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Leaders() => second > Bar + margin ? new(ref lots.At(best)) : WithinMargin();

    private Span<int> WithinMargin()
    {
        int kept = 0;
        for (int place = 0; place < count; place++)
        {
            lots.At(kept) = lots.At(place);
            kept += Branchless.Count(!(scores.At(place) > Bar));
        }

        return lots.Front(kept);
    }
}
