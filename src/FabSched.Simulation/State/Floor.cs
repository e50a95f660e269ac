using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>The fab at one moment: its lots, its tools and what is due to happen. The engine's parts all work on this.</summary>
internal sealed class Floor
{
    /// <summary>A fab that holds more is far beyond its capacity, and would otherwise fill the memory.</summary>
    public const int MaximumLots = 2_000_000;

    /// <summary>Times this close count as equal. Adding the same durations in another order can give a slightly different sum.</summary>
    private const double RoundingSeconds = 1e-3;

    public readonly FabTables Tables;
    public readonly Slab<Step> Steps;
    public readonly Slab<Tool> Tools;
    public readonly Slab<GroupState> Groups;
    public readonly EventQueue Events;
    public readonly ChangedGroups Changed;
    public readonly Eligibility Eligibility;
    public readonly Reticles Reticles;
    public readonly ToolTime[] ToolTimes;

    /// <summary>By step: the lots that wait for it, are in it, or are on their way from it.</summary>
    public readonly Slab<int> LotsAtStep;

    /// <summary>By group, longest idle first.</summary>
    public readonly Chains IdleTools;
    public Slab<Lot> Lots;

    /// <summary>
    /// By slot: a waiting lot's place in its queue. It is stored outside <see cref="Lot"/>, so that an update need not load the lot.
    /// </summary>
    public Slab<int> Places;
    public GivenNames? Names;
    public Draws Draws;

    /// <summary>Null until something asks for it; see <see cref="CountInbound"/>.</summary>
    public InboundWork? Inbound;

    /// <summary>Null until something asks for it; see <see cref="CountAlongRoutes"/>.</summary>
    public RouteTally? Tally;

    /// <summary>Null until something asks for it; see <see cref="CountSetups"/>.</summary>
    public SetupCensus? Census;
    public double Now;

    private readonly InboundWork inbound;
    private readonly RouteTally tally;
    private readonly SetupCensus census;
    private readonly Stack<int> vacantSlots = new();

    /// <summary>By slot: the tool that a lot last took, or none. It is a separate array, so that it can be searched with vectors.</summary>
    private Slab<int> toolOfLot;

    public Floor(FabTables tables)
    {
        Tables = tables;
        Steps = tables.Routes.Steps;
        Tools = new(tables.ToolCount);
        Groups = new(tables.Groups.Length);
        Events = new(tables.ToolCount);
        LotsAtStep = new(Steps.Length);
        IdleTools = new(Groups.Length, Tools.Length);
        (Eligibility, Reticles, ToolTimes) = (new(this), new(tables.Reticles, Events), new ToolTime[Tools.Length]);
        Changed = new(Groups.Length);
        (inbound, tally, census) = (new(tables, Changed), new(tables), new(tables, Tools));
    }

    /// <summary>The number of slots that have been used. All lots are in slots below it.</summary>
    public int SlotsUsed { get; private set; }

    public int Wip => SlotsUsed - vacantSlots.Count;

    /// <summary>Empties the fab, and leaves every tool busy and without a setup. The event queue is left as it is.</summary>
    public void Clear(double now, int expectedLots, ToolRecipes[] today)
    {
        Now = now;
        SlotsUsed = 0;
        Names = null;
        vacantSlots.Clear();
        Reserve(2 * expectedLots + 1);
        Groups.Clear();
        Eligibility.Clear(today);
        Reticles.Clear();
        Array.Clear(ToolTimes);
        LotsAtStep.Clear();
        (Inbound, Tally, Census) = (null, null, null);
        Changed.AddAll();
        IdleTools.Clear();
        for (int tool = 0; tool < Tools.Length; tool++)
        {
            Tools[tool] = new() { Group = Tables.GroupOfTool[tool] };
        }
    }

    /// <summary>Puts a lot in a slot, with no dedications. That may move <see cref="Lots"/>, so keep no reference into it.</summary>
    public int Add(in Lot lot)
    {
        if (Wip == MaximumLots)
        {
            throw new InputException($"The fab holds more than {MaximumLots:N0} lots, the limit. It releases far more than it can finish.");
        }

        int slot = vacantSlots.Count > 0 ? vacantSlots.Pop() : SlotsUsed++;
        Reserve(slot + 1);
        Lots[slot] = lot with { Stream = Draws.LotStream(lot), Dedications = 0, ReservesTools = Tables.LotTypes[lot.Type].ReservesTools };
        toolOfLot[slot] = lot.Phase == LotPhase.InProcess ? lot.Tool : Tool.None;
        Eligibility.DedicationsOf(slot).Fill(Tool.None);
        CountAt(lot.Step, lot.IsOutOfSight ? 0 : 1);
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
        vacantSlots.Push(lot);
    }

    /// <summary>Takes a lot from its tool to another step of its route, for which it then waits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(ref Lot lot, int step)
    {
        lot.Phase = LotPhase.Waiting;
        Inbound?.Move(lot.Step, step);
        Tally?.Move(lot.Step, step);
        LotsAtStep.At(lot.Step)--;
        LotsAtStep.At(lot.Step = step)++;
    }

    /// <summary>
    /// Puts a lot on hold. It must be in no queue. Features no longer count it, since a real fab would not know when the hold ends.
    /// </summary>
    public void Hold(ref Lot lot, double until)
    {
        (lot.Phase, lot.IsOutOfSight, lot.Started, lot.Arrival) = (LotPhase.OnHold, true, Now, until);
        CountAt(lot.Step, -1);
    }

    public void EndHold(ref Lot lot)
    {
        CountAt(lot.Step, lot.IsOutOfSight ? 1 : 0);
        (lot.Phase, lot.IsOutOfSight) = (LotPhase.Waiting, false);
    }

    /// <summary>Opens or closes a timetable's tools for the present hour, and schedules the next change. True if they opened.</summary>
    public bool TurnHours(int timetable)
    {
        (bool isClosed, double until) = Tables.Hours.At(timetable, Now);
        int[] tools = Tables.Hours.Timetables[timetable].Tools;
        bool opens = Tools[tools[0]].IsClosed && !isClosed;
        foreach (int tool in tools)
        {
            Tools[tool].IsClosed = isClosed;
        }

        Turn(Tables.Hours.Timetables[timetable].Group);
        Events.Add(Event.At(until, EventKind.HoursTurn, timetable));
        return opens;
    }

    /// <summary>
    /// The work that is about to reach each group. It is tracked only from the first call on, since most dispatchers never need it.
    /// </summary>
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

    /// <summary>The lots along each route. They are tracked only from the first call on.</summary>
    public RouteTally CountAlongRoutes()
    {
        if (Tally is null)
        {
            (Tally = tally).Recount(LotsAtStep.AsSpan());
        }

        return Tally;
    }

    /// <summary>The tools that have each setup. They are tracked only from the first call on.</summary>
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
        toolOfLot.At(slot) = lot.Tool = tool;
    }

    /// <summary>
    /// The next slot whose lot is on a tool or moving on from it. Negative if there is none. Only outages need this, and they are rare, so
    /// a search is cheaper than keeping a list for each tool.
    /// </summary>
    public int NextOnTool(int tool, int after = -1)
    {
        while (toolOfLot.AsSpan(after + 1, SlotsUsed - after - 1).IndexOf(tool) is >= 0 and int found)
        {
            if (Lots[after += 1 + found].Phase == LotPhase.InProcess)
            {
                return after;
            }
        }

        return -1;
    }

    /// <summary>Hints that a waiting lot is about to start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int lot, int step)
    {
        FastAccess.Prefetch(ref Lots.At(lot));
        FastAccess.Prefetch(ref Steps.At(step));
    }

    public string NameOf(in Lot lot) =>
        lot.Id < Names?.Lots.Length ? Names.Lots[lot.Id] : Tables.LotName(lot.Id, lot.Type, lot.Order, lot.Number);

    /// <summary>A tool's own name, or else what a live state calls it.</summary>
    public string ToolName(int tool) => Names?.Tools[tool] is { } given && !Tables.HasOwnName(tool) ? given : Tables.ToolName(tool);

    public IEnumerable<Lot> LotsInFab() => Lots.Take(SlotsUsed).Where(lot => lot.Phase != LotPhase.Vacant);

    public Observer? Observer
    {
        get;
        set => (field, JobObserver) = (value, value is { WatchesJobs: true } ? value : null);
    }

    /// <summary>The observer, if it <see cref="Observer.WatchesJobs"/>.</summary>
    public Observer? JobObserver { get; private set; }

    public Observation Observe(Observer observer)
    {
        Observer = observer;
        return new(this);
    }

    /// <summary>The one tool on which a lot may run a step, or none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DedicatedTool(int lot, in Step step) =>
        step.DedicationSlot == Step.None ? Tool.None : Eligibility.DedicatedTool(lot, step.DedicationSlot);

    public void Dedicate(int lot, int slot, int tool) => Eligibility.Dedicate(lot, ref Lots[lot], slot, tool);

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
        Events.Add(Event.At(until, EventKind.ToolFrees, tool));
    }

    /// <summary>Marks a tool as taking no new job because of an outage, or clears that mark. Set the tool's times first.</summary>
    public void CallOutage(int tool, bool isCalled)
    {
        ref Tool state = ref Tools[tool];
        Groups[state.Group].ToolsCalledOut += (isCalled ? 1 : 0) - (state.OutageIsCalled ? 1 : 0);
        state.OutageIsCalled = isCalled;
        state.EarlySeconds = isCalled ? 0 : state.EarlySeconds;
        UpdateOutage(tool);
    }

    /// <summary>
    /// Updates whether a tool is down right now. The order is: any repair, then the rest of its job, then any maintenance.
    /// </summary>
    public void UpdateOutage(int tool)
    {
        ref Tool state = ref Tools[tool];
        double maintainedFrom = state.MaintenanceSeconds > 0 ? state.Until - state.MaintenanceSeconds : double.PositiveInfinity;
        bool inOutage = state.OutageIsCalled && (Now < state.RepairedAt || Now >= maintainedFrom - RoundingSeconds);
        Groups[state.Group].ToolsInOutage += (inOutage ? 1 : 0) - (state.InOutage ? 1 : 0);
        Census?.TakeOff(tool);
        state.InOutage = inOutage;
        Census?.PutBack(tool, Now);
        Turn(state.Group);
        double turn = Now < state.RepairedAt ? state.RepairedAt : inOutage ? double.PositiveInfinity : maintainedFrom;
        if (state.OutageIsCalled && turn < state.Until - RoundingSeconds)
        {
            Events.Add(Event.At(turn, EventKind.OutageTurns, tool));
        }
    }

    /// <summary>Notes that one of a group's tools may have gone down, closed or come back.</summary>
    public void Turn(int group)
    {
        Groups[group].Turns++;
        Changed.Add(group);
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
            (Lots, Places, toolOfLot) = (Lots.Grown(capacity), Places.Grown(capacity), toolOfLot.Grown(capacity));
            Eligibility.Reserve(capacity);
            vacantSlots.EnsureCapacity(capacity);
        }
    }
}
