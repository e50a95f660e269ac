namespace FabSched.Simulation.State;

/// <summary>
/// Watches a rollout and changes nothing. A floor has at most one, and without one the engine pays only a test for null.
/// Lots are given by their slots in <see cref="Floor.Lots"/>.
/// </summary>
internal abstract class Observer
{
    /// <summary>An order releases a lot.</summary>
    public virtual void OnRelease(in Lot lot) { }

    /// <summary>A full decision has scored its legal lots, and has started none yet. With shortcuts on, most are not full.</summary>
    public virtual void OnDecision(ReadOnlySpan<Candidate> legal) { }

    /// <summary>A full decision finds the first of a group's lots that are still legal. It starts, unless it is made to wait.</summary>
    public virtual void OnChoice(ReadOnlySpan<Candidate> lots, in Candidate first) { }

    /// <summary>A legal lot is kept off its tool. The features are empty if a minimum run has claimed the lot.</summary>
    public virtual void OnWait(int lot, int tool, ReadOnlySpan<float> features) { }

    /// <summary>A legal lot is held back before its queue-time window opens, by a dispatcher that saw these features.</summary>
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

    /// <summary>An outage is called. One that interrupts goes ahead of what its tool is doing, as a breakdown does.</summary>
    public virtual void OnOutage(in Outage outage, bool interrupts) { }

    /// <summary>All events of an instant have happened, and its decisions are made.</summary>
    public virtual void OnInstantEnd() { }
}

/// <summary>Ends an <see cref="Observer"/>'s watch when it is disposed.</summary>
internal readonly struct Observation(Floor floor) : IDisposable
{
    public void Dispose() => floor.Observer = null;
}
