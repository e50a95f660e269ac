using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Queueing;

/// <summary>What <c>+qt</c> does to a scorer: lots in a queue-time window go first, the least slack first.</summary>
internal sealed class WindowsFirst(Scorer inner, Floor floor) : Scorer
{
    /// <summary>
    /// Subtracted from the key of a lot in a window, to put it first. It is far above any real time, yet keeps millisecond precision.
    /// </summary>
    private const double Lead = 1e12;

    public Scorer Inner => inner;

    /// <summary>The latest time at which a lot can start its step and still meet its window, if it never waits again.</summary>
    public static double LatestStart(in Lot lot, FabTables tables) =>
        lot.QueueTimeDeadline - (tables.Plan.Hours[lot.QueueTimeStep] - tables.Plan.Hours[lot.Step]) * Duration.Hour;

    /// <summary>The key of a lot that is in a queue-time window.</summary>
    public static double KeyOf(in Lot lot, FabTables tables) => LatestStart(lot, tables) - Lead;

    public override void Notice(int lot) => inner.Notice(lot);

    public override void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders)
    {
        inner.Score(legal, contenders);
        foreach (int index in contenders)
        {
            // A typed rule may give any score. Limit it, so that no other lot gets ahead of a lot in a window.
            ref Lot lot = ref floor.Lots.At(legal[index].Lot);
            legal[index].Score = lot.QueueTimeStep != Step.None ? KeyOf(lot, floor.Tables) : Math.Max(legal[index].Score, -Lead / 2);
        }
    }
}
