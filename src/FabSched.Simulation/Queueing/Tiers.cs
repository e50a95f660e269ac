using System.Runtime.CompilerServices;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Queueing;

/// <summary>
/// Everything that outranks a score, as one integer; the lowest goes first. From its highest bits down: a change of setup
/// (where that outranks priority), the lot's rank, and the setup time (where it does not).
/// </summary>
internal readonly struct Tiers(SimulationModel model)
{
    /// <summary>At or above this, a minimum run forbids the setup that the lot needs.</summary>
    public const long Blocked = 1L << 62;

    public const int HighestPriority = (1 << 26) - 1;

    private const int NotStarted = 1 << 27;
    private const int OutsideQueueTime = 1 << 28;
    private const long ChangesSetup = 1L << 61;

    private readonly int notStarted = model.SetupOutranksPriority ? NotStarted : 0;
    private readonly int outsideQueueTime = model.QueueTimeFirst ? OutsideQueueTime : 0;
    private readonly uint timeMask = model.SetupOutranksPriority ? 0 : uint.MaxValue;
    private readonly long changePenalty = model.SetupOutranksPriority ? ChangesSetup : 0;

    /// <summary>
    /// The part of a tier that does not depend on the tool: a queue-time window, whether the lot has started, its priority.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RankOf(in Lot lot, in Step step) =>
        (lot.QueueTimeStep == Step.None ? outsideQueueTime : 0)
        | (step.IsFirst ? notStarted : 0)
        | (HighestPriority - Math.Clamp(lot.Priority, -HighestPriority, HighestPriority));

    /// <summary>The tier of a lot that needs no setup.</summary>
    public static long Of(int rank) => (long)rank << 32;

    /// <summary>What a change of setup on this tool adds to a tier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long ChangePenalty(in Tool tool, double now) => tool.IsHeld(now) ? Blocked : changePenalty;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Of(int rank, SetupCost setup, long changePenalty) =>
        Of(rank) | (setup.TimeBits & timeMask) | (-(long)setup.ChangeBit & changePenalty);
}
