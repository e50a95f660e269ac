using System.Runtime.CompilerServices;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Scoring;

/// <summary>
/// Collects the lots whose scores are within a margin of the lowest. It avoids branches on scores, which would be mispredicted.
/// </summary>
internal struct Contest
{
    private Slab<int> lots;
    private Slab<double> scores;
    private double margin;
    private int count;

    /// <summary>
    /// The lowest score so far, plus the margin. A lot above it cannot win. It only falls, so such a lot can be dropped at once.
    /// </summary>
    public double Bar { get; private set; }

    public void MakeRoom(int mostLots) => (lots, scores) = (new(mostLots), new(mostLots));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(double closest)
    {
        margin = closest;
        Bar = double.MaxValue;
        count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enter(int lot, double score)
    {
        lots.At(count) = lot;
        scores.At(count++) = score;
        Bar = double.MinNative(score + margin, Bar);
    }

    public ReadOnlySpan<int> Leaders()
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
