using System.Runtime.CompilerServices;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Dispatching;

/// <summary>
/// Picks the lot for one idle tool, when no other tool can start a lot and the group does not batch. The loops are not inlined, so that
/// each can use all the processor's registers.
/// </summary>
internal sealed class LotChoice(Floor floor, Queues queues, Waits waits)
{
    public const int None = RuleScan.None;

    /// <summary>A result that means: the best lot must wait, so the caller needs a full decision.</summary>
    public const int MadeToWait = -2;

    private readonly Group[] groups = floor.Tables.Groups;

    /// <summary>By group.</summary>
    private readonly FrontRunners[] frontRunners = [.. floor.Tables.Groups.Select(_ => new FrontRunners(floor))];

    private readonly Func<int, int, bool> mustWait = waits.MustWait;
    private Buffer<Candidate> legal = new();
    private Buffer<int> contenders = new();

    /// <summary>
    /// Whether a group's best lot is independent of other groups' lots. It is not under attention, which scores all lots together.
    /// </summary>
    public bool IsLocal => queues.Scorer is null || queues.Index is not null;

    /// <summary>
    /// The lot that the tool would start, or <see cref="None"/>, or <see cref="MadeToWait"/>. The caller must remove that lot from its
    /// queue before any other lot.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int First(int tool) => queues.Scorer is not { } scorer ? FirstByRule(tool)
        : queues.Index is { } index ? FirstByIndex(tool, scorer, index)
        : UnlessWaiting(FirstByScore(tool, scorer), tool);

    /// <summary>Under a built-in rule this is at most one pass over the queue.</summary>
    private int FirstByRule(int tool)
    {
        ref Tool state = ref floor.Tools.At(tool);
        ReadOnlySpan<QueueEntry> shared = queues.OfGroup(state.Group).Entries;
        ReadOnlySpan<QueueEntry> own = floor.Groups.At(state.Group).WaitingLots > shared.Length ? queues.OfTool(tool).Entries : [];
        bool bySetup = queues.SetupsCount(state.Group);
        FrontRunners? front = shared.Length >= FrontRunners.LongQueue && !bySetup ? frontRunners[state.Group] : null;
        int index = Scan(shared, ref front, tool, bySetup, out long tier);
        if (!own.IsEmpty)
        {
            FrontRunners? none = null;
            int dedicated = Scan(own, ref none, tool, bySetup, out long ownTier);
            if (dedicated != None && (index == None || (tier != ownTier ? ownTier < tier : Precedes(own[dedicated], shared[index]))))
            {
                (index, front) = (dedicated, null);
                shared = own;
            }
        }

        if (index == None)
        {
            return None;
        }

        int lot = shared[index].Lot;
        floor.Prefetch(lot, shared[index].Step);
        if (MustWait(lot, tool))
        {
            return MadeToWait;
        }

        front?.Follow();
        return lot;
    }

    /// <summary>
    /// Asks the scorer's index. If the best lot must wait and no other tool is idle, the next best lot of its tier starts.
    /// </summary>
    private int FirstByIndex(int tool, Scorer scorer, QueueIndex index)
    {
        int lot = UnlessWaiting(FirstOf(index.Leaders(tool), tool, scorer), tool);
        if (lot != MadeToWait || floor.Groups[floor.Tools[tool].Group].IdleTools > 1)
        {
            return lot;
        }

        lot = FirstOf(index.Leaders(tool, mustWait), tool, scorer);
        return lot == None ? MadeToWait : lot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstOf(ReadOnlySpan<int> level, int tool, Scorer scorer) =>
        level.Length == 1 ? level[0] : level.IsEmpty ? None : SettleCloseCall(level, tool, scorer);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int SettleCloseCall(ReadOnlySpan<int> level, int tool, Scorer scorer)
    {
        legal.Count = 0;
        foreach (int lot in level)
        {
            Gather(new(in queues.EntryOf(lot)), tool);
        }

        return Best(legal.Items[0].Tier, scorer);
    }

    /// <summary>Scores only the lots of the best tier. If that tier has one lot, nothing is scored.</summary>
    private int FirstByScore(int tool, Scorer scorer)
    {
        ReadOnlySpan<QueueEntry> shared = queues.OfGroup(floor.Tools.At(tool).Group).Entries, own = queues.OfTool(tool).Entries;
        legal.Count = 0;
        long lowest = Gather(shared, tool);
        lowest = own.IsEmpty ? lowest : Math.Min(lowest, Gather(own, tool));
        return legal.Count == 0 ? None : Best(lowest, scorer);
    }

    private int Best(long tier, Scorer scorer)
    {
        Span<Candidate> lots = legal.Items;
        ReadOnlySpan<int> level = InTier(lots, tier);
        return lots[level.Length == 1 ? level[0] : scorer.Choose(lots, level, floor.Lots)].Lot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int UnlessWaiting(int lot, int tool) => lot != None && MustWait(lot, tool) ? MadeToWait : lot;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MustWait(int lot, int tool) => waits.MayWait(floor.Tools.At(tool).Group) && waits.MustWait(lot, tool);

    /// <summary>Fills in a candidate from this tool alone. No other idle tool can take the lot, or it would have done so already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Describe(ref Candidate candidate, in QueueEntry entry, long tier, double now, int tool, SetupCost setup)
    {
        candidate.Tier = tier;
        candidate.Score = entry.Key.At(now);
        candidate.Lot = entry.Lot;
        candidate.Step = entry.Step;
        candidate.Rank = entry.Rank;
        candidate.Tool = tool;
        candidate.LeastSetupSeconds = setup.Seconds;
        candidate.ReadyTools = 1 - (int)setup.ChangeBit;
    }

    /// <summary>
    /// The place and tier of the best lot that the tool may take. Sets <paramref name="front"/> to null if it did not find the lot.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Scan(ReadOnlySpan<QueueEntry> entries, ref FrontRunners? front, int tool, bool bySetup, out long tier)
    {
        int group = floor.Tools.At(tool).Group;
        if (!bySetup)
        {
            // First try the fast scan, which ignores the tool. The tool can usually run the lot that it finds.
            int index = front?.Find(queues.OfGroup(group)) ?? None;
            index = index != None || entries.IsEmpty ? index : RuleScan.First(entries, floor);
            if (index == None || !floor.Groups.At(group).HasBars || floor.Eligibility.BarOf(entries[index].Step, tool) == Bar.None)
            {
                tier = index == None ? Tiers.Blocked : queues.TiersOf(group).Of(entries[index].Rank);
                return index;
            }
        }

        front = null;
        return RuleScan.First(entries, floor, tool, queues.TiersOf(group), out tier);
    }

    private bool Precedes(in QueueEntry entry, in QueueEntry other) => entry.Key.At(floor.Now) != other.Key.At(floor.Now)
        ? entry.Key.At(floor.Now) < other.Key.At(floor.Now)
        : Candidate.WinsTie(floor.Lots[entry.Lot], floor.Lots[other.Lot]);

    /// <summary>Adds the lots that the tool may take to the legal ones, and returns their lowest tier.</summary>
    private long Gather(ReadOnlySpan<QueueEntry> entries, int tool) =>
        floor.Tools.At(tool).Group is var group && (groups.At(group).HasSetups || floor.Groups.At(group).HasBars)
            ? GatherThoseThatFit(entries, tool)
            : GatherAll(entries, tool);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private long GatherAll(ReadOnlySpan<QueueEntry> entries, int tool)
    {
        (long lowest, double now, Tiers order) = (Tiers.Blocked, floor.Now, queues.TiersOf(floor.Tools.At(tool).Group));
        Span<Candidate> room = legal.Reserve(entries.Length);
        for (int index = 0; index < entries.Length; index++)
        {
            ref readonly QueueEntry entry = ref entries[index];
            long tier = order.Of(entry.Rank);
            Describe(ref room[index], entry, tier, now, tool, default);
            lowest = Math.Min(lowest, tier);
        }

        legal.Count += entries.Length;
        return lowest;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private long GatherThoseThatFit(ReadOnlySpan<QueueEntry> entries, int tool)
    {
        ref Tool state = ref floor.Tools.At(tool);
        ReadOnlySpan<SetupCost> setups = groups.At(state.Group).Setups.CostsFrom(state.Setup);
        (Tiers order, double now, bool hasBars) = (queues.TiersOf(state.Group), floor.Now, floor.Groups.At(state.Group).HasBars);
        (long lowest, long changePenalty, int count) = (Tiers.Blocked, order.ChangePenalty(state, now), 0);
        Span<Candidate> room = legal.Reserve(entries.Length);
        foreach (ref readonly QueueEntry entry in entries)
        {
            SetupCost setup = setups[entry.SetupNeed];
            bool isBarred = hasBars && floor.Eligibility.BarOf(entry.Step, tool) != Bar.None;
            long tier = isBarred ? Tiers.Blocked : order.Of(entry.Rank, setup, changePenalty);
            Describe(ref room[count], entry, tier, now, tool, setup);
            count += Branchless.Count(tier < Tiers.Blocked);
            lowest = Branchless.Min(lowest, tier);
        }

        legal.Count += count;
        return lowest;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ReadOnlySpan<int> InTier(ReadOnlySpan<Candidate> lots, long tier)
    {
        Span<int> level = contenders.Reserve(lots.Length);
        int count = 0;
        for (int index = 0; index < lots.Length; index++)
        {
            level[count] = index;
            count += Branchless.Count(lots[index].Tier == tier);
        }

        return level[..count];
    }
}
