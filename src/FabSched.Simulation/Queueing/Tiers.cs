using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Queueing;

/// <summary>
/// Packs everything that outranks a score into one integer, the tier. The lowest tier goes first. From the highest bit down, it holds: a
/// change of setup (in the paper's model only), a queue-time window, and then priority and setup time in the group's order.
/// </summary>
internal readonly struct Tiers
{
    /// <summary>At or above this, the lot may not start: a minimum run forbids its setup, or it is made to wait.</summary>
    public const long Blocked = 1L << 62;

    public const int HighestPriority = (1 << 26) - 1;

    private const int NotStarted = 1 << 27;
    private const int OutsideQueueTime = 1 << 28;
    private const long ChangesSetup = 1L << 61;

    /// <summary>
    /// A setup time has 31 bits. Where setup outranks priority, this shift puts them between the window's bit and the priority.
    /// </summary>
    private const int AboveRank = 28;

    /// <summary>The ranks of a group whose files give none.</summary>
    private static readonly Rank[] UsualRanks = [Rank.HighestPriority, Rank.LeastSetup];

    private readonly int notStarted;
    private readonly int outsideQueueTime;
    private readonly int priorityMask;

    /// <summary>The bits of a rank that go ahead of the setup time.</summary>
    private readonly int leadingMask;
    private readonly uint timeMask;
    private readonly int timeShift;
    private readonly long changePenalty;

    /// <param name="model">Its options override the group's list.</param>
    /// <param name="group">
    /// Only the priority and setup entries at the start of its rank list are used. The dispatcher's score replaces the rest.
    /// </param>
    /// <param name="hasSetupTier">False where the tier would see no setup, or the dispatcher weighs them itself.</param>
    public Tiers(SimulationModel model, ToolGroup group, bool hasSetupTier)
    {
        Rank[] ranks = model.SetupOutranksPriority ? [Rank.HighestPriority]
            : group.Ranks.Count == 0 ? UsualRanks
            : [.. group.Ranks.TakeWhile(UsualRanks.Contains)];
        bool timeLeads = hasSetupTier && ranks is [Rank.LeastSetup, ..];
        notStarted = model.SetupOutranksPriority ? NotStarted : 0;
        outsideQueueTime = model.QueueTimeFirst ? OutsideQueueTime : 0;
        priorityMask = ranks.Contains(Rank.HighestPriority) ? ~0 : 0;
        leadingMask = timeLeads ? OutsideQueueTime : ~0;
        timeMask = hasSetupTier && ranks.Contains(Rank.LeastSetup) ? uint.MaxValue : 0;
        timeShift = timeLeads ? AboveRank : 0;
        changePenalty = hasSetupTier && model.SetupOutranksPriority ? ChangesSetup : 0;
    }

    /// <summary>Whether a lot's setup can change its tier. Minimum runs are not considered here.</summary>
    public bool HeedsSetups => timeMask != 0 || changePenalty != 0;

    /// <summary>
    /// The part of a tier that does not depend on the tool: a queue-time window, whether the lot has started, its priority.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RankOf(in Lot lot, in Step step) =>
        (lot.QueueTimeStep == Step.None ? outsideQueueTime : 0)
        | (step.IsFirst ? notStarted : 0)
        | ((HighestPriority - Math.Clamp(lot.Priority, -HighestPriority, HighestPriority)) & priorityMask);

    /// <summary>The tier of a lot that needs no setup.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Of(int rank) => (long)(rank & leadingMask) << 32 | (uint)(rank & ~leadingMask);

    /// <summary>What a change of setup on this tool adds to a tier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long ChangePenalty(in Tool tool, double now) => tool.KeepsSetup(now) ? Blocked : changePenalty;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Of(int rank, SetupCost setup, long changePenalty) =>
        Of(rank) | (long)(setup.ListedTimeBits & timeMask) << timeShift | (-(long)setup.ChangeBit & changePenalty);
}
