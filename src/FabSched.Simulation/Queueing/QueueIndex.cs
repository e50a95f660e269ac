namespace FabSched.Simulation.Queueing;

/// <summary>
/// A scorer's own index of the waiting lots, which finds the best lot without scoring them all. It must give the same answer as scoring
/// them all would. It does not cover groups that batch.
/// </summary>
internal abstract class QueueIndex
{
    /// <summary>
    /// Called instead of <see cref="Scorer.Notice"/> when a lot joins a queue. Queues are numbered as in <see cref="Queues.All"/>.
    /// </summary>
    public abstract void Add(int queue, in QueueEntry entry);

    /// <summary>Called instead of <see cref="Add"/> when a lot joins the queue of a group that batches.</summary>
    public abstract void Pass(int lot);

    public abstract void Remove(int lot);

    /// <summary>
    /// The slots of the lots that could be best for a tool, when no other tool can take any. Usually that is one lot. There are several if
    /// their scores are too close for the index to tell apart. All are in the best tier that the tool may take.
    /// </summary>
    /// <param name="tool">An idle tool.</param>
    /// <param name="isPassedOver">
    /// Takes a lot and the tool, and says whether to skip the lot. Skipped lots still decide which tier is the best.
    /// </param>
    public abstract ReadOnlySpan<int> Leaders(int tool, Func<int, int, bool>? isPassedOver = null);
}
