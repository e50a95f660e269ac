namespace FabSched.Simulation.State;

/// <summary>
/// Watches a rollout without changing it. A floor has at most one observer. Lots are given by their slots in <see cref="Floor.Lots"/>.
/// </summary>
internal abstract class Observer
{
    /// <summary>
    /// False spares it <see cref="OnJobStart"/>, <see cref="OnJobEnd"/> and <see cref="OnInstantEnd"/>. Those come with every event, and
    /// watching starts also takes the engine off its fastest path.
    /// </summary>
    public virtual bool WatchesJobs => true;

    /// <summary>An order releases a lot.</summary>
    public virtual void OnRelease(in Lot lot) { }

    /// <summary>
    /// A full decision has scored its legal lots, and has started none yet. Decisions that take a shortcut do not call this.
    /// </summary>
    public virtual void OnDecision(ReadOnlySpan<Candidate> legal) { }

    /// <summary>A full decision has picked the best of a group's legal lots. That lot starts, unless it is made to wait.</summary>
    public virtual void OnChoice(ReadOnlySpan<Candidate> lots, in Candidate first) { }

    /// <summary>A legal lot is kept off its tool. The features are empty if a minimum run has claimed the lot.</summary>
    public virtual void OnWait(int lot, int tool, ReadOnlySpan<float> features) { }

    /// <summary>A legal lot is made to wait before its queue-time window opens. The dispatcher saw these features.</summary>
    public virtual void OnGate(int lot, int tool, ReadOnlySpan<float> features) { }

    /// <summary>A lot or a batch is about to start. It has left its queue, and the tool is still idle.</summary>
    public virtual void OnJobStart(ReadOnlySpan<int> lots, int tool) { }

    /// <summary>A lot starts the step that closes its queue-time window.</summary>
    public virtual void OnWindowClose(in Lot lot) { }

    /// <summary>A lot's job and its move are over. The lot still stands at that job's step; see <see cref="Operation.Of"/>.</summary>
    public virtual void OnJobEnd(in Lot lot) { }

    /// <summary>A lot leaves the fab, finished.</summary>
    public virtual void OnFinish(in Lot lot) { }

    /// <summary>A lot leaves the fab as scrap, at the end of a job.</summary>
    public virtual void OnScrap(in Lot lot) { }

    /// <summary>A lot has gone on hold, from <see cref="Lot.Started"/> until <see cref="Lot.Arrival"/>.</summary>
    public virtual void OnHold(in Lot lot) { }

    /// <summary>The dispatcher starts a maintenance on an idle tool, having seen these features.</summary>
    public virtual void OnMaintenanceChoice(int tool, OpenWindow window, ReadOnlySpan<float> features) { }

    /// <summary>An outage is called. If it interrupts, as a breakdown does, it pauses whatever the tool is doing.</summary>
    public virtual void OnOutage(in Outage outage, bool interrupts) { }

    /// <summary>All events of an instant have happened, and its decisions are made.</summary>
    public virtual void OnInstantEnd() { }
}

/// <summary>Detaches the <see cref="Observer"/> when it is disposed.</summary>
internal readonly struct Observation(Floor floor) : IDisposable
{
    public void Dispose() => floor.Observer = null;
}
