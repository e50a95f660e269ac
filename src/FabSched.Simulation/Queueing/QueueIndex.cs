namespace FabSched.Simulation.Queueing;

/// <summary>
/// A scorer's own arrangement of the waiting lots, from which it finds the first without scoring them all. It is a shortcut: its
/// answer must be the one that scoring them all would give. Groups that batch are left out.
/// </summary>
internal abstract class QueueIndex
{
    /// <summary>Takes the place of <see cref="Scorer.Notice"/>. Queues are numbered as in <see cref="Queues.All"/>.</summary>
    public abstract void Add(int queue, in QueueEntry entry);

    /// <summary>Hears of a lot that joins the queue of a group that batches.</summary>
    public abstract void Pass(int lot);

    public abstract void Remove(int lot);

    /// <summary>
    /// The slots of the lots that could be first on a tool, where no other tool can take any. Most often that is one lot, and
    /// otherwise their scores are too close to call. All are of the lowest tier that the tool may take.
    /// </summary>
    /// <param name="tool">An idle tool.</param>
    /// <param name="isPassedOver">Given a lot and the tool. The lots that it names still settle which tier is the lowest.</param>
    public abstract ReadOnlySpan<int> Leaders(int tool, Func<int, int, bool>? isPassedOver = null);
}
