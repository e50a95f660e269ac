using System.Runtime.CompilerServices;
using FabSched.Simulation.State;

namespace FabSched.Learning.Scoring;

/// <summary>Keeps the lots whose scores are within a margin of the lowest.</summary>
internal sealed class Contest
{
    private Buffer<(int Lot, double Score)> entered = new();
    private Buffer<int> leaders = new();
    private double margin;

    /// <summary>A lot that scores more is out. It only falls, so none that is left out could be wanted later.</summary>
    public double Bar { get; private set; }

    public void Begin(double closest) => (margin, Bar, entered.Count) = (closest, double.MaxValue, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enter(int lot, double score)
    {
        entered.Reserve(1)[0] = (lot, score);
        entered.Count += Branchless.Count(!(score > Bar));
        Bar = double.MinNative(score + margin, Bar);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Leaders()
    {
        Span<int> lots = leaders.Reserve(entered.Count);
        int count = 0;
        foreach ((int lot, double score) in entered.Items)
        {
            lots[count] = lot;
            count += Branchless.Count(!(score > Bar));
        }

        return lots[..count];
    }
}
