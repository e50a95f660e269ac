using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>A tool group's counts, and the time that its tools have booked since the snapshot.</summary>
[StructLayout(LayoutKind.Sequential, Size = 64)]
internal struct GroupState
{
    public int IdleTools;
    public int DownTools;
    public int OutTools;

    /// <summary>The sum of its tools' <see cref="Tool.DedicatedLots"/>.</summary>
    public int DedicatedLots;

    /// <summary>The lots in its queue and in those of its tools.</summary>
    public int WaitingLots;

    /// <summary>Whether the last decision left a tool idle that could have started a lot.</summary>
    public bool IsWaiting;
    public double BusySeconds;
    public double SetupSeconds;
    public double DownSeconds;

    /// <summary>What lots have waited for the group, booked as each wait ends.</summary>
    public double WaitingSeconds;
}

/// <summary>The fab at one moment: its lots, its tools and what is due to happen. The engine's parts all work on this.</summary>
internal sealed class Floor
{
    /// <summary>A fab that holds more is far beyond its capacity, and would otherwise fill the memory.</summary>
    public const int MaximumLots = 2_000_000;

    /// <summary>Times this close are one, which sums of the same lengths in another order need not be.</summary>
    private const double RoundingSeconds = 1e-3;

    public readonly FabTables Tables;
    public readonly Slab<Step> Steps;
    public readonly Slab<Tool> Tools;
    public readonly Slab<GroupState> Groups;
    public readonly EventQueue Events;
    public readonly ChangedGroups Changed;

    /// <summary>By step: the lots that wait for it, are in it, or are on their way from it.</summary>
    public readonly Slab<int> LotsAtStep;

    /// <summary>By group, longest idle first.</summary>
    public readonly Chains IdleTools;
    public Slab<Lot> Lots;

    /// <summary>
    /// By slot: a waiting lot's place in its queue, or the complement of the tool that a lot in process took. Apart from the lots, so
    /// that a change of place fetches none, and all can be searched at once.
    /// </summary>
    public Slab<int> Places;

    /// <summary>By slot: the only tools that may run a lot's present step. Only a live state has any, and it is null otherwise.</summary>
    public Dictionary<int, int[]>? AllowedTools;
    public Draws Draws;

    /// <summary>Null until something asks for it; see <see cref="CountInbound"/>.</summary>
    public InboundWork? Inbound;

    /// <summary>Likewise; see <see cref="CountAlongRoutes"/>.</summary>
    public RouteTally? Tally;

    /// <summary>Likewise; see <see cref="CountSetups"/>.</summary>
    public SetupCensus? Census;
    public double Now;

    private readonly int dedicationSlots;
    private readonly InboundWork inbound;
    private readonly RouteTally tally;
    private readonly SetupCensus census;
    private readonly Stack<int> vacantSlots = new();

    /// <summary>By lot and dedication slot: a tool, or none.</summary>
    private Slab<int> dedications;

    public Floor(FabTables tables)
    {
        Tables = tables;
        Steps = tables.Routes.Steps;
        Tools = new(tables.ToolCount);
        Groups = new(tables.Groups.Length);
        Events = new(tables.ToolCount);
        LotsAtStep = new(Steps.Length);
        IdleTools = new(Groups.Length, Tools.Length);
        dedicationSlots = tables.Routes.DedicationSlots;
        Changed = new(Groups.Length);
        (inbound, tally, census) = (new(tables, Changed), new(tables), new(tables, Tools));
    }

    /// <summary>No lot has a slot from here on.</summary>
    public int SlotsUsed { get; private set; }

    public int Wip => SlotsUsed - vacantSlots.Count;

    /// <summary>Empties the fab, and leaves every tool busy and without a setup. The event queue is left as it is.</summary>
    public void Clear(double now, int expectedLots)
    {
        Now = now;
        SlotsUsed = 0;
        AllowedTools = null;
        vacantSlots.Clear();
        Reserve(2 * expectedLots + 1);
        Groups.Clear();
        LotsAtStep.Clear();
        (Inbound, Tally, Census) = (null, null, null);
        Changed.AddAll();
        IdleTools.Clear();
        for (int tool = 0; tool < Tools.Length; tool++)
        {
            Tools[tool] = new() { Group = Tables.GroupOfTool[tool] };
        }
    }

    /// <summary>Puts a lot in a slot, with no dedications. That may move <see cref="Lots"/>, so hold no reference into it.</summary>
    public int Add(in Lot lot)
    {
        if (Wip == MaximumLots)
        {
            throw new InputException($"The fab holds more than {MaximumLots:N0} lots, the limit. It releases far more than it can finish.");
        }

        int slot = vacantSlots.Count > 0 ? vacantSlots.Pop() : SlotsUsed++;
        Reserve(slot + 1);
        Lots[slot] = lot with { Stream = Draws.LotStream(lot), Dedications = 0 };
        Places[slot] = lot.Phase == LotPhase.InProcess ? ~lot.Tool : 0;
        DedicationsOf(slot).Fill(Tool.None);
        CountAt(lot.Step, +1);
        return slot;
    }

    public void Remove(int lot)
    {
        for (int slot = 0; Lots[lot].Dedications > 0; slot++)
        {
            Dedicate(lot, slot, Tool.None);
        }

        CountAt(Lots[lot].Step, -1);
        Lots[lot].Phase = LotPhase.Vacant;
        Places[lot] = 0;
        vacantSlots.Push(lot);
    }

    /// <summary>Takes a lot to another step of its route.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(ref Lot lot, int step)
    {
        Inbound?.Move(lot.Step, step);
        Tally?.Move(lot.Step, step);
        LotsAtStep.At(lot.Step)--;
        LotsAtStep.At(lot.Step = step)++;
    }

    /// <summary>Keeps the inbound work from now on. Most dispatchers never read it, and should not pay for it.</summary>
    public InboundWork CountInbound()
    {
        if (Inbound is null)
        {
            (Inbound = inbound).Clear();
            Changed.AddAll();
            for (int step = 0; step < Steps.Length; step++)
            {
                inbound.Count(step, LotsAtStep[step]);
            }
        }

        return Inbound;
    }

    /// <summary>The same for the lots along each route.</summary>
    public RouteTally CountAlongRoutes()
    {
        if (Tally is null)
        {
            (Tally = tally).Recount(LotsAtStep.AsSpan());
        }

        return Tally;
    }

    /// <summary>The same for the tools with each setup.</summary>
    public SetupCensus CountSetups()
    {
        if (Census is null)
        {
            (Census = census).Recount(Now);
        }

        return Census;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PutOnTool(int slot, ref Lot lot, int tool)
    {
        lot.Phase = LotPhase.InProcess;
        Places.At(slot) = ~(lot.Tool = tool);
    }

    /// <summary>
    /// The next slot whose lot is on a tool or on its way from it; negative if none is. Outages are so rare that this search costs
    /// less than a list for each tool would.
    /// </summary>
    public int NextOnTool(int tool, int after = -1) =>
        Places.AsSpan(after + 1, SlotsUsed - after - 1).IndexOf(~tool) is >= 0 and int found ? after + 1 + found : -1;

    /// <summary>Hints that a waiting lot is about to start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int lot, int step)
    {
        FastAccess.Prefetch(ref Lots.At(lot));
        FastAccess.Prefetch(ref Steps.At(step));
    }

    public string NameOf(in Lot lot) => Tables.LotName(lot.Id, lot.Type, lot.Order, lot.Number);

    public Span<int> DedicationsOf(int lot) => dedications.AsSpan(lot * dedicationSlots, dedicationSlots);

    /// <summary>The one tool on which a lot may run a step, or none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DedicatedTool(int lot, in Step step) =>
        step.DedicationSlot == Step.None ? Tool.None : dedications.At(lot * dedicationSlots + step.DedicationSlot);

    /// <summary>The same by a slot of its dedications, or none, where a branch on that would be mispredicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DedicatedTool(int lot, int slot) => dedications.At((lot * dedicationSlots + slot) & ~(slot >> 31)) | slot >> 31;

    public bool Allows(int lot, int tool) => AllowedTools?.GetValueOrDefault(lot)?.Contains(tool) ?? true;

    /// <summary>Sets one of a lot's dedications, or with no tool ends it.</summary>
    public void Dedicate(int lot, int slot, int tool)
    {
        ref int held = ref dedications[lot * dedicationSlots + slot];
        Count(held, -1);
        Count(held = tool, +1);

        void Count(int dedicatedTool, int change)
        {
            if (dedicatedTool != Tool.None)
            {
                Tools[dedicatedTool].DedicatedLots += change;
                Groups[Tables.GroupOfTool[dedicatedTool]].DedicatedLots += change;
                Lots[lot].Dedications += change;
            }
        }
    }

    public void MakeIdle(int tool) => MakeIdle(tool, ref Tools[tool]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MakeIdle(int tool, ref Tool state)
    {
        IdleTools.Add(state.Group, tool, state.Until -= state.EarlySeconds, mayOvertake: state.EarlySeconds > 0);
        Groups.At(state.Group).IdleTools++;
        state.IsIdle = true;
        state.EarlySeconds = 0;
    }

    /// <summary>Takes an idle tool out of use.</summary>
    public void Occupy(int tool, double until) => Occupy(tool, ref Tools[tool], until);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Occupy(int tool, ref Tool state, double until)
    {
        state.IsIdle = false;
        state.Until = until;
        IdleTools.Remove(tool);
        Groups.At(state.Group).IdleTools--;

        // In a large fab the next one in line has left the cache by the time that it is wanted.
        FastAccess.Prefetch(ref Tools.At(Branchless.OrFirst(IdleTools.First(state.Group))));
        Events.Add(Event.At(until, EventKind.ToolFrees, tool));
    }

    /// <summary>Call it once the tool's times are set.</summary>
    public void SetDown(int tool, bool isDown)
    {
        ref Tool state = ref Tools[tool];
        Groups[state.Group].DownTools += (isDown ? 1 : 0) - (state.IsDown ? 1 : 0);
        state.IsDown = isDown;
        state.EarlySeconds = isDown ? 0 : state.EarlySeconds;
        UpdateOut(tool);
    }

    /// <summary>A tool that is down is repaired first, then ends its job, and then is maintained. This finds where it stands.</summary>
    public void UpdateOut(int tool)
    {
        ref Tool state = ref Tools[tool];
        double maintainedFrom = state.MaintenanceSeconds > 0 ? state.Until - state.MaintenanceSeconds : double.PositiveInfinity;
        bool isOut = state.IsDown && (Now < state.RepairedAt || Now >= maintainedFrom - RoundingSeconds);
        Groups[state.Group].OutTools += (isOut ? 1 : 0) - (state.IsOut ? 1 : 0);
        Census?.TakeOff(tool);
        state.IsOut = isOut;
        Census?.PutBack(tool, Now);
        Changed.Add(state.Group);
        double turn = Now < state.RepairedAt ? state.RepairedAt : isOut ? double.PositiveInfinity : maintainedFrom;
        if (state.IsDown && turn < state.Until - RoundingSeconds)
        {
            Events.Add(Event.At(turn, EventKind.OutageTurns, tool));
        }
    }

    private void CountAt(int step, int lots)
    {
        LotsAtStep[step] += lots;
        Inbound?.Count(step, lots);
        Tally?.Count(step, lots);
    }

    private void Reserve(int lots)
    {
        if (lots > Lots.Length)
        {
            int capacity = Math.Max(lots, Math.Max(1_024, 2 * Lots.Length));
            (Lots, Places) = (Lots.Grown(capacity), Places.Grown(capacity));
            dedications = dedications.Grown(capacity * dedicationSlots + 1);
            vacantSlots.EnsureCapacity(capacity);
        }
    }
}
