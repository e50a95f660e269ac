namespace FabSched.Simulation.Queueing;

/// <summary>
/// A scorer's own arrangement of the waiting lots, from which it finds the first without scoring them all. It is a shortcut: its
/// answer must be the one that scoring them all would give. Groups that batch are left out.
/// </summary>
internal abstract class QueueIndex
{
    /// <summary>The scores are too close to call, so the lots must be scored after all.</summary>
    public const int Unsure = -1;

    /// <summary>Follows <see cref="Scorer.Notice"/>. Queues are numbered as in <see cref="Queues.All"/>.</summary>
    public abstract void Add(int queue, in QueueEntry entry);

    public abstract void Remove(int queue, int lot);

    /// <summary>The slot of the first lot that this tool may take, where no other tool can take any; or else unsure.</summary>
    public abstract int First(int tool);
}
