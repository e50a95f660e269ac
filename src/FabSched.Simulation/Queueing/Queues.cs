using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Queueing;

/// <summary>
/// The queues of waiting lots. A dedicated lot waits in its tool's queue, so other tools need not look at it. Any other lot waits in its
/// group's queue. Running totals are kept, so that a decision need not count anything.
/// </summary>
internal sealed class Queues
{
    /// <summary>The total capacity that the queues start with. It is large, so that they rarely grow during a rollout.</summary>
    private const int InitialEntries = 1 << 18;

    /// <summary>By step: the lots that wait for it.</summary>
    public readonly Slab<int> WaitingLots;

    /// <summary>By group: the tool time of its waiting lots, including dedicated ones.</summary>
    public readonly Slab<long> WorkSeconds;

    /// <summary>By batch key: the wafers that wait, without those of dedicated lots.</summary>
    public readonly int[] BatchWafers;

    /// <summary>By batch key: the waiting lots that have <see cref="Lot.StartsShort"/>.</summary>
    public readonly int[] ShortStarters;

    private readonly Floor floor;

    /// <summary>By group: for a dispatcher that obeys the setup tier, and for one that weighs setups itself.</summary>
    private readonly Tiers[] listedTiers, freeTiers;
    private Tiers[] tiers;

    /// <summary>The groups' queues, then the tools'.</summary>
    private readonly LotQueue[] queues;
    private readonly int groupCount;

    /// <summary>The waiting lots, by <see cref="Step.SetupKey"/>.</summary>
    private readonly Slab<int> lotsBySetup;

    /// <summary>
    /// 'shares' is kept for reuse. 'counted' is the same object while it is being kept up to date, and null until someone asks for it.
    /// </summary>
    private ToolShares? shares, counted;

    /// <summary>Whether a built-in rule has <c>+qt</c>, which then needs no scorer.</summary>
    private bool keysWindows;

    public Queues(Floor floor)
    {
        this.floor = floor;
        FabTables tables = floor.Tables;
        IReadOnlyList<ToolGroup> groups = tables.Fab.Definition.ToolGroups;
        listedTiers = tiers = [.. groups.Zip(tables.Groups, (group, table) =>
            new Tiers(tables.Model, group, table.HasSetups && (table.Setups.HasListedTimes || tables.Model.SetupOutranksPriority)))];
        freeTiers = [.. groups.Select(group => new Tiers(tables.Model, group, hasSetupTier: false))];
        groupCount = tables.Groups.Length;
        WaitingLots = new(floor.Steps.Length);
        WorkSeconds = new(groupCount);
        (BatchWafers, ShortStarters) = (new int[tables.Routes.BatchKeyCount], new int[tables.Routes.BatchKeyCount]);
        lotsBySetup = new(tables.Groups.Sum(group => group.Setups.Names.Length));
        bool[] isUsed = [.. tables.Groups.Select(_ => true), .. tables.GroupOfTool.Select(group => tables.Groups[group].Dedicates)];
        int capacity = Math.Min(1_024, InitialEntries / isUsed.Count(used => used));
        queues = [.. isUsed.Select(used => new LotQueue(used ? capacity : 0))];
    }

    /// <summary>The rule whose key a lot gets as it joins a queue.</summary>
    public RuleKind Rule { get; private set; }

    /// <summary>The scorer that replaces the rule's key with its own score. Null under a built-in rule.</summary>
    public Scorer? Scorer { get; private set; }

    public QueueIndex? Index { get; private set; }

    public ReadOnlySpan<LotQueue> All => queues;

    public ref readonly LotQueue OfGroup(int group) => ref queues.At(group);

    public ref readonly LotQueue OfTool(int tool) => ref queues.At(groupCount + tool);

    public ref readonly QueueEntry EntryOf(int lot) =>
        ref queues[QueueOf(lot, floor.Steps[floor.Lots[lot].Step])].Entries[floor.Places[lot]];

    public ref readonly Tiers TiersOf(int group) => ref tiers.At(group);

    /// <summary>Whether a tool's setup can change which lot of its group goes first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool SetupsCount(int group) => floor.Tables.Groups.At(group).HasMinimumRuns || TiersOf(group).HeedsSetups;

    /// <summary>The lots that wait in a step's group for the same setup.</summary>
    public int WaitingForSetup(in Step step) => lotsBySetup.At(step.SetupKey);

    /// <summary>The same by <see cref="Step.SetupKey"/>; 0 for none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int WaitingForSetup(int key) => lotsBySetup.At(Branchless.OrFirst(key)) & ~(key >> 31);

    /// <summary>The lots that wait in a group for one of its setups.</summary>
    public int WaitingForSetup(in Group group, int setup) => lotsBySetup[group.FirstSetupKey + setup];

    /// <summary>The waiting work of each tool, in groups whose tools differ. It is kept up to date from the first call on.</summary>
    public ToolShares CountShares()
    {
        if (counted is null)
        {
            (counted = shares ??= new(floor)).Recount(WaitingLots);
        }

        return counted;
    }

    /// <summary>The scorer of the last rollout, which the next dispatcher may use again.</summary>
    public Scorer? OwnScorer => (Scorer as WindowsFirst)?.Inner ?? Scorer;

    public void Clear(RuleKind rule, Scorer? scorer, bool weighsSetups, bool windowsFirst)
    {
        keysWindows = windowsFirst && scorer is null;
        scorer = windowsFirst && scorer is not null ? new WindowsFirst(scorer, floor) : scorer;
        (Rule, Scorer, Index, tiers) = (rule, scorer, scorer?.Index, weighsSetups ? freeTiers : listedTiers);
        foreach (ref LotQueue queue in queues.AsSpan())
        {
            queue.Clear();
        }

        WaitingLots.Clear();
        lotsBySetup.Clear();
        counted = null;
        WorkSeconds.Clear();
        Array.Clear(BatchWafers);
        Array.Clear(ShortStarters);
    }

    public void Add(int slot) => Add(slot, floor.Lots[slot], floor.Steps[floor.Lots[slot].Step]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int slot, in Lot lot, in Step step)
    {
        int number = Count(slot, lot, step, +1);
        ref LotQueue queue = ref queues.At(number);
        floor.Places.At(slot) = queue.Count;
        ref QueueEntry entry = ref queue.Add();
        entry.Lot = slot;
        entry.Step = lot.Step;
        entry.SetupNeed = step.SetupNeed;
        entry.Rank = TiersOf(step.Group).RankOf(lot, step);
        entry.Key = keysWindows && lot.QueueTimeStep != Step.None
            ? new(WindowsFirst.KeyOf(lot, floor.Tables))
            : RuleKey.Of(Rule, lot, step, floor.Tables);
        if (Scorer is not null)
        {
            floor.Changed.Add(step.Group);
            if (Index is null)
            {
                Scorer.Notice(slot);
            }
            else if (IndexOf(step) is { } index)
            {
                index.Add(number, entry);
            }
            else
            {
                Index.Pass(slot);
            }
        }
    }

    public void Remove(int slot) => Remove(slot, floor.Lots[slot], floor.Steps[floor.Lots[slot].Step]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int slot, in Lot lot, in Step step)
    {
        int queue = Count(slot, lot, step, -1), place = floor.Places.At(slot);
        floor.Places.At(queues.At(queue).RemoveAt(place)) = place;
        if (Scorer is not null)
        {
            floor.Changed.Add(step.Group);
            IndexOf(step)?.Remove(slot);
        }
    }

    /// <summary>Ends the dedications of the lots that wait for a tool, so that they wait for any tool of its group.</summary>
    public void Release(int tool)
    {
        while (OfTool(tool).Entries is [.., QueueEntry last])
        {
            Remove(last.Lot);
            floor.Dedicate(last.Lot, floor.Steps.At(last.Step).DedicationSlot, Tool.None);
            Add(last.Lot);
        }
    }

    /// <summary>Changes the totals by one lot, and returns the queue that it belongs in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Count(int slot, in Lot lot, in Step step, int change)
    {
        WaitingLots.At(lot.Step) += change;
        floor.Groups.At(step.Group).WaitingLots += change;
        lotsBySetup.At(step.SetupKey) += change;
        WorkSeconds.At(step.Group) += change * step.WorkSeconds;
        counted?.Count(step, change);
        int queue = QueueOf(slot, step);
        if (step.Batches && queue < groupCount)
        {
            BatchWafers[step.BatchKey] += change * step.BatchRoom(lot.Wafers);
            ShortStarters[step.BatchKey] += lot.StartsShort ? change : 0;
        }

        return queue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int QueueOf(int lot, in Step step) =>
        floor.DedicatedTool(lot, step) is int tool and not Tool.None ? groupCount + tool : step.Group;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private QueueIndex? IndexOf(in Step step) => Index is null || floor.Tables.Groups.At(step.Group).Batches ? null : Index;
}
