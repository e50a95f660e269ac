using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Queueing;

/// <summary>What <c>+qt</c> does to a scorer: lots in a queue-time window go first, the least slack first.</summary>
internal sealed class WindowsFirst(Scorer inner, Floor floor) : Scorer
{
    /// <summary>It leaves a key a precision of a millisecond, and is far below any time on the engine's clock.</summary>
    private const double Lead = 1e12;

    public Scorer Inner => inner;

    /// <summary>The time by which a lot in a window must start its step, if it is then never to wait again.</summary>
    public static double LatestStart(in Lot lot, FabTables tables) =>
        lot.QueueTimeDeadline - (tables.Plan.Hours[lot.QueueTimeStep] - tables.Plan.Hours[lot.Step]) * Duration.Hour;

    /// <summary>For a lot in a window.</summary>
    public static double KeyOf(in Lot lot, FabTables tables) => LatestStart(lot, tables) - Lead;

    public override void Notice(int lot) => inner.Notice(lot);

    public override void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders)
    {
        inner.Score(legal, contenders);
        foreach (int index in contenders)
        {
            // A typed rule may give any score, and none must get ahead of a window.
            ref Lot lot = ref floor.Lots.At(legal[index].Lot);
            legal[index].Score = lot.QueueTimeStep != Step.None ? KeyOf(lot, floor.Tables) : Math.Max(legal[index].Score, -Lead / 2);
        }
    }
}
