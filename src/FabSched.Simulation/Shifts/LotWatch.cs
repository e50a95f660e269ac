using FabSched.Simulation.Engine;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Shifts;

/// <summary>A window of one of the state's lots.</summary>
/// <param name="Lot">The serial number.</param>
/// <param name="Step">The step that closes the window.</param>
/// <param name="Group">Where the lot loses its time.</param>
internal sealed record Target(int Lot, int Step, int Group);

/// <summary>
/// Follows some windows to their end, also past the shift. Otherwise a remedy that only puts an overrun off would seem to help.
/// The engine stands at the start of the shift.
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

    /// <summary>Whether the window ran out. One that is still not settled counts as run out.</summary>
    public bool Overruns(Target target) => IsOpen(lots[target.Lot]) || lots[target.Lot].Overruns == true;

    /// <summary>The seconds that the other lots have waited at a target's group.</summary>
    public double OthersWaiting(Target target) => waiting[target.Group] - lots[target.Lot].Waiting;

    /// <summary>Hears of a lot whose wait ends, or that still waits when the shift does.</summary>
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

    /// <summary>Runs on until every window is settled, or at most until so many seconds after the start of the shift.</summary>
    public void RunOut(double seconds, CancellationToken cancellation)
    {
        using Observation watch = floor.Observe(this);
        while (lots.Values.Any(IsOpen) && floor.Now < begin + seconds)
        {
            cancellation.ThrowIfCancellationRequested();
            engine.RunUntil(floor.Now + ShiftRecorder.LookSeconds);
        }
    }

    /// <summary>Settles a window that has run out, or that the lot has left behind without its last step.</summary>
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
