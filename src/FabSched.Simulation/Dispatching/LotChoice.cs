using System.Runtime.CompilerServices;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Dispatching;

/// <summary>
/// Finds the first lot for one tool, where no other tool can start any and the group does not batch.
/// Its loops stay out of line, so that each has all the registers.
/// </summary>
internal sealed class LotChoice(Floor floor, Queues queues, Waits waits)
{
    public const int None = RuleScan.None;

    /// <summary>The first lot would be made to wait, so it is left in its queue.</summary>
    public const int MadeToWait = -2;

    private readonly Group[] groups = floor.Tables.Groups;

    /// <summary>By group.</summary>
    private readonly FrontRunners[] frontRunners = [.. floor.Tables.Groups.Select(_ => new FrontRunners(floor))];

    private readonly Func<int, int, bool> mustWait = waits.MustWait;
    private Buffer<Candidate> legal = new();
    private Buffer<int> contenders = new();

    /// <summary>Whether a group's first lot is sure not to depend on the legal lots of others, as it does under attention.</summary>
    public bool IsLocal => queues.Scorer is null || queues.Index is not null;

    /// <summary>The lot that the tool would start, or one of the two constants. It must leave its queue before any other does.</summary>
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

    /// <summary>A lot that must wait bars only lots of later tiers, so on a lone tool the best of the others in its tier goes.</summary>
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

    /// <summary>Only the lowest tier is scored, and not even that if it holds a single lot.</summary>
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

    /// <summary>Other idle tools would have taken the lot if they could, so this tool's figures are the group's.</summary>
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

    /// <summary>The place of the first lot that the tool may take, and its tier. Drops front runners that it does not lead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Scan(ReadOnlySpan<QueueEntry> entries, ref FrontRunners? front, int tool, bool bySetup, out long tier)
    {
        int group = floor.Tools.At(tool).Group;
        if (!bySetup)
        {
            // This scan knows nothing of the tool, which makes it much the faster. Most often the tool may run the lot that it finds.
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
