using FabSched.Simulation.Engine;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Shifts;

/// <summary>The queue-time window that a remedy tries to save. Its lot is one of the state's.</summary>
/// <param name="Lot">The lot's serial number.</param>
/// <param name="Step">The step that closes the window.</param>
/// <param name="Group">The tool group at which the lot loses most time.</param>
internal sealed record Target(int Lot, int Step, int Group);

/// <summary>
/// Follows some queue-time windows until they end, even after the shift. Otherwise a remedy that only delays an overrun would seem to help.
/// Create it while the engine is at the start of the shift.
/// </summary>
internal sealed class LotWatch : Observer
{
    private readonly EventLoop engine;
    private readonly Floor floor;
    private readonly double begin;
    private readonly Dictionary<int, Followed> lots;
    private readonly double[] waiting;

    public LotWatch(EventLoop engine, IEnumerable<Target> targets)
    {
        (this.engine, floor, begin, waiting) = (engine, engine.Floor, engine.Floor.Now, new double[engine.Floor.Groups.Length]);
        lots = targets.ToDictionary(target => target.Lot, target => new Followed(target));
        for (int slot = 0; slot < floor.SlotsUsed; slot++)
        {
            lots.GetValueOrDefault(floor.Lots[slot].Id)?.Slot = slot;
        }
    }

    public override bool WatchesJobs => false;

    /// <summary>Whether the lot overran the window. A window that is still open counts as overrun.</summary>
    public bool Overruns(Target target) => IsOpen(lots[target.Lot]) || lots[target.Lot].Overruns == true;

    /// <summary>The seconds that the other lots have waited at a target's group.</summary>
    public double OthersWaiting(Target target) => waiting[target.Group] - lots[target.Lot].Waiting;

    /// <summary>Adds a lot's waiting time. Call it when the wait ends, or at the end of the shift if the lot still waits.</summary>
    public void Waits(in Lot lot)
    {
        (int group, double seconds) = (floor.Steps[lot.Step].Group, floor.Now - Math.Max(begin, lot.Arrival));
        waiting[group] += seconds;
        if (lots.TryGetValue(lot.Id, out Followed? own) && own.Target.Group == group)
        {
            own.Waiting += seconds;
        }
    }

    public override void OnWindowClose(in Lot lot)
    {
        if (lots.TryGetValue(lot.Id, out Followed? own) && own.Target.Step == lot.Step)
        {
            own.Overruns ??= floor.Now > lot.QueueTimeDeadline;
        }
    }

    /// <summary>
    /// Simulates until every window has ended, but at most until <paramref name="seconds"/> after the start of the shift.
    /// </summary>
    public void RunOut(double seconds, CancellationToken cancellation)
    {
        using Observation watch = floor.Observe(this);
        while (lots.Values.Any(IsOpen) && floor.Now < begin + seconds)
        {
            cancellation.ThrowIfCancellationRequested();
            engine.RunUntil(floor.Now + ShiftRecorder.LookSeconds);
        }
    }

    /// <summary>
    /// Whether the window's result is still unknown. It first records the result if the deadline has passed, or if the lot has left the fab
    /// or skipped the closing step.
    /// </summary>
    private bool IsOpen(Followed own)
    {
        ref Lot lot = ref floor.Lots[own.Slot];
        own.Overruns ??= lot.Phase == LotPhase.Vacant || lot.Id != own.Target.Lot || lot.Step > own.Target.Step ? false
            : lot.QueueTimeStep == own.Target.Step && lot.IsOverdue(floor.Now) ? true
            : null;
        return own.Overruns is null;
    }

    private sealed class Followed(Target target)
    {
        public Target Target => target;

        public int Slot { get; set; }

        public bool? Overruns { get; set; }

        public double Waiting { get; set; }
    }
}
