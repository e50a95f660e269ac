using System.Runtime.CompilerServices;
using FabSched.Simulation.Outcomes;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Mechanics;

/// <summary>
/// What becomes of a lot once its job and its move are over: it waits for its next step, goes on hold, or leaves the fab.
/// </summary>
internal sealed class Arrivals(Floor floor, Reservations reservations, Ledger ledger)
{
    /// <summary>Moves a lot to its next step, or ends its hold. False unless the lot now waits for a tool.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Advance(int slot, ref Lot lot)
    {
        if (lot.Phase == LotPhase.OnHold)
        {
            return EndHold(slot, ref lot);
        }

        ledger.Time.Add(lot);
        if (lot.SeeksTool)
        {
            reservations.Withdraw(slot);
        }

        floor.JobObserver?.OnJobEnd(lot);
        if ((lot.LostWafers > 0 | lot.GoesOnHold) && !GoesOnAfterMishap(slot, ref lot))
        {
            return false;
        }

        if (lot.NextStep == Step.None)
        {
            Finish(slot);
            return false;
        }

        Move(ref lot, lot.NextStep);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(ref Lot lot, int step)
    {
        // Turn the window's length into a deadline only now, because an outage may have delayed the end of the job.
        lot.QueueTimeDeadline += Branchless.Keep(lot.OpensWindow, lot.LeavesTool);
        floor.Move(ref lot, step);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool GoesOnAfterMishap(int slot, ref Lot lot)
    {
        if (lot.IsScrapped)
        {
            floor.Observer?.OnScrap(lot);
            ledger.Scrap(lot, floor.Now);
            floor.Remove(slot);
            return false;
        }

        ledger.LoseWafers(lot.LostWafers);
        (lot.Wafers, lot.LostWafers) = (lot.Wafers - lot.LostWafers, 0);
        if (!lot.GoesOnHold)
        {
            return true;
        }

        // A lot that goes on hold after its last step has no next step, so it stays at the last one.
        double until = floor.Now + Mishaps.HoldSeconds(lot, floor.Tables.Routes.Sources[lot.Step], floor.Draws);
        lot.GoesOnHold = false;
        Move(ref lot, lot.NextStep == Step.None ? lot.Step : lot.NextStep);
        floor.Hold(ref lot, until);
        floor.Events.Add(Event.At(until, EventKind.LotArrives, slot));
        floor.Observer?.OnHold(lot);
        return false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool EndHold(int slot, ref Lot lot)
    {
        ledger.Time.OnHold += floor.Now - lot.Started;
        floor.EndHold(ref lot);
        if (lot.NextStep != Step.None)
        {
            return true;
        }

        Finish(slot);
        return false;
    }

    private void Finish(int lot)
    {
        floor.Observer?.OnFinish(floor.Lots.At(lot));
        ledger.Finish(floor.Lots.At(lot), floor.Now);
        floor.Remove(lot);
    }
}
