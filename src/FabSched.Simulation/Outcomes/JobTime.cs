using System.Runtime.CompilerServices;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Outcomes;

/// <summary>The seconds that lots have spent outside queues, and the jobs that they have finished.</summary>
internal struct JobTime
{
    /// <summary>All time on tools, including setups, loading and repairs.</summary>
    public double OnTools;
    public double InSetups;
    public double Moving;
    public double OnHold;
    public long Moves;

    /// <summary>Books a lot that has reached its next step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Lot lot)
    {
        OnTools += lot.LeavesTool - lot.Started;
        InSetups += lot.SetupSeconds;
        Moving += lot.Arrival - lot.LeavesTool;
        Moves++;
    }

    /// <summary>Adds what the lots in process or on hold have spent so far, times <paramref name="sign"/>.</summary>
    public void AddUnderWay(Floor floor, int sign)
    {
        foreach (ref readonly Lot lot in floor.Lots.AsSpan(0, floor.SlotsUsed))
        {
            OnHold += lot.Phase == LotPhase.OnHold ? sign * (floor.Now - lot.Started) : 0;
            if (lot.Phase == LotPhase.InProcess)
            {
                OnTools += sign * (Math.Min(floor.Now, lot.LeavesTool) - lot.Started);
                InSetups += sign * Math.Min(floor.Now - lot.Started, lot.SetupSeconds);
                Moving += sign * Math.Max(0, floor.Now - lot.LeavesTool);
            }
        }
    }
}
