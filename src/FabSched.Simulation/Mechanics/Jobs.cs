using System.Diagnostics;
using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Outcomes;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Mechanics;

/// <summary>A job is a lot or a batch on a tool. This starts one, and takes each of its lots off when it is over.</summary>
internal sealed class Jobs(Floor floor, Outages outages, Reservations reservations, Ledger ledger)
{
    private readonly SimulationModel model = floor.Tables.Model;
    private readonly Routing routing = new(floor.Tables);

    public Action<Operation>? Trace { get; set; }

    /// <summary>Told of each job as it starts: its lots' slots, and its tool.</summary>
    public Action<ReadOnlySpan<int>, int>? Starting { get; set; }

    public long Started { get; set; }

    /// <summary>Starts lots that have left their queue. The first one's step sets the setup and the process time.</summary>
    public void Start(ReadOnlySpan<int> lots, int tool)
    {
        Debug.Assert(floor.Tools.At(tool).IsIdle, "A tool must not be booked twice.");
        Starting?.Invoke(lots, tool);
        Started++;
        ref Lot leader = ref floor.Lots.At(lots[0]);
        ref Step step = ref floor.Steps.At(leader.Step);
        ref Tool state = ref floor.Tools.At(tool);
        int wafers = leader.Wafers;
        for (int index = 1; index < lots.Length; index++)
        {
            wafers += floor.Lots.At(lots[index]).Wafers;
        }

        double now = floor.Now;
        bool isWithoutSetup = (step.SetupNeed | state.Setup) == 0;
        double setup = isWithoutSetup ? 0 : SetUp(tool, leader, step, lots.Length);
        double process = floor.Draws.Sample(step.Process, Draws.Of(leader, leader.Step, LotDraw.Process))
            * (1 + step.PerWafer * (wafers - 1))
            + step.WaferIntervalSeconds * (wafers - 1);
        double toolSeconds = (step.OverlapsSetup ? 0 : setup) + step.HoldsTool * process + step.WaferIntervalSeconds * wafers
            + step.FixedToolSeconds;

        // The lot leaves the first of two slots only when the lot before it has left the second.
        double blocked = Branchless.Count(step.HasSlots) * double.MaxNative(0, state.HoldsUntil - (now + toolSeconds));
        double end = now + (setup + process + step.HandlingSeconds) + blocked;
        toolSeconds += blocked;
        double maintenance = (state.WafersToMaintenance -= wafers) <= 0 ? outages.MaintainByWafers(tool, now + toolSeconds) : 0;
        state.EarlySeconds = Branchless.Count(step.IdlesBySlot) * (float)double.MaxNative(0, now + toolSeconds - state.HoldsUntil);

        // A cascading tool is busy while it holds any lot, so jobs that overlap count once.
        double heldUntil = double.MaxNative(now, state.HoldsUntil);
        state.HoldsUntil = double.MaxNative(heldUntil, end);
        floor.Groups.At(step.Group).BusySeconds += state.HoldsUntil - heldUntil;
        floor.Occupy(tool, now + (toolSeconds + maintenance));
        if (maintenance > 0)
        {
            floor.SetDown(tool, true);
        }

        foreach (int lot in lots)
        {
            Load(lot, tool, setup, end);
        }
    }

    /// <summary>Moves a lot to its next step. False if it has none, and has left the fab.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Advance(int lot)
    {
        ref Lot state = ref floor.Lots.At(lot);
        floor.LotsOnTool.Remove(lot);
        ledger.Time.Add(state);
        if (state.SeeksTool)
        {
            reservations.Withdraw(lot);
        }

        if (Trace is not null)
        {
            Trace(Describe(state, floor.Steps.At(state.Step)));
        }

        if (state.NextStep == Step.None)
        {
            Finish(lot);
            return false;
        }

        // The deadline runs from the end of the job, which an outage may have put off.
        state.QueueTimeDeadline += Branchless.Count(state.OpensWindow) * state.LeavesTool;
        floor.Move(ref state, state.NextStep);
        state.Phase = LotPhase.Waiting;
        return true;
    }

    private void Finish(int lot)
    {
        ledger.Finish(floor.Lots.At(lot), floor.Now);
        floor.Remove(lot);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(int lot, int tool, double setupSeconds, double end)
    {
        ref Lot state = ref floor.Lots.At(lot);
        ref Step step = ref floor.Steps.At(state.Step);
        double now = floor.Now;
        if (Branchless.EitherIsSet(step.DedicationSlot, step.DedicatesSlot))
        {
            PassDedicationOn(lot, step, tool);
        }

        double moveDraw = Draws.Of(state, state.Step, LotDraw.Move);
        int next = step.GoesStraightOn ? state.Step + 1 : routing.After(ref state);
        state.OpensWindow = false;
        if (Branchless.EitherIsSet(state.QueueTimeStep, step.QueueTimeStep))
        {
            PassWindowOn(ref state, step, next);
        }

        double move = next == Step.None ? 0
            : step.GoesStraightOn || floor.Steps.At(next).Location == step.MoveLocation ? floor.Draws.Sample(step.Move, moveDraw)
            : floor.Draws.Sample(floor.Tables.Routes.Move(step.Location, floor.Steps.At(next).Location), moveDraw);
        state.NextStep = next;
        state.WaitedSeconds += now - state.Arrival;
        floor.Groups.At(step.Group).WaitingSeconds += now - state.Arrival;
        state.Phase = LotPhase.InProcess;
        state.Tool = tool;
        state.Started = now;
        state.SetupSeconds = (float)setupSeconds;
        state.LeavesTool = end;
        state.Arrival = end + move;
        floor.LotsOnTool.Append(tool, lot);
        floor.Events.Add(Event.At(state.Arrival, EventKind.LotArrives, lot));
        if (reservations.AreMade)
        {
            reservations.Notice(lot);
        }
    }

    private void PassWindowOn(ref Lot lot, in Step step, int next)
    {
        if (lot.QueueTimeStep == lot.Step)
        {
            ledger.CloseQueueTimeWindow(lot, floor.Now);
            lot.QueueTimeStep = Step.None;
        }

        if (step.QueueTimeStep != Step.None)
        {
            (lot.QueueTimeStep, lot.QueueTimeDeadline, lot.OpensWindow) = (step.QueueTimeStep, step.QueueTimeSeconds, true);
        }

        // A window whose closing step is skipped has nothing left to limit.
        lot.QueueTimeStep = lot.QueueTimeStep < next ? Step.None : lot.QueueTimeStep;
    }

    private void PassDedicationOn(int lot, in Step step, int tool)
    {
        if (step.DedicationSlot != Step.None)
        {
            floor.Dedicate(lot, step.DedicationSlot, Tool.None);
        }

        if (step.DedicatesSlot != Step.None)
        {
            floor.Dedicate(lot, step.DedicatesSlot, tool);
        }
    }

    /// <summary>Gives the tool the step's setup and counts the lots towards its run. Returns the time that this takes.</summary>
    private double SetUp(int index, in Lot leader, in Step step, int lots)
    {
        ref Tool tool = ref floor.Tools[index];
        SetupTable setups = floor.Tables.Groups[step.Group].Setups;
        SetupCost cost = setups.Cost(tool.Setup, step.SetupNeed);
        double seconds = 0;
        if (!cost.IsNothing)
        {
            seconds = floor.Draws.Sample(setups.Time(tool.Setup, step.SetupNeed), Draws.Of(leader, leader.Step, LotDraw.Setup));
            floor.Groups[step.Group].SetupSeconds += seconds - (step.HasSlots ? Math.Min(seconds, ProcessAhead(tool)) : 0);
            tool.SetupUntil = floor.Now + seconds;
            tool.Setup = setups.Needs[step.SetupNeed].Setup;
            tool.RunLots = 0;
        }

        SetupRun? run = setups.Runs[tool.Setup];
        if (run is not null)
        {
            tool.RunLeft = Math.Max(0, (cost.Changes && !model.IgnoresMinimumRuns ? run.MinimumLots : tool.RunLeft) - lots);
            tool.RunLots += lots;
        }
        else
        {
            tool.RunLeft = 0;
        }

        if ((run?.MaximumLots > 0 && tool.RunLots >= run.MaximumLots) || (model.PlainStepsClearSetup && step.SetupNeed == 0))
        {
            (tool.Setup, tool.RunLeft) = (0, 0);
        }

        if (seconds > 0 && tool.RunLeft > 0)
        {
            floor.Events.Add(Event.At(tool.SetupUntil, EventKind.MinimumRunLapses, index));
        }

        return seconds;
    }

    /// <summary>While the lot in the second slot is still being processed, the tool counts as processing and not as setting up.</summary>
    private double ProcessAhead(in Tool tool) =>
        Math.Max(0, tool.HoldsUntil - floor.Tables.Fab.Definition.ToolGroups[tool.Group].UnloadSeconds - floor.Now);

    private Operation Describe(in Lot lot, in Step step)
    {
        SetupTable setups = floor.Tables.Groups[step.Group].Setups;
        return new(
            lot.Id,
            lot.Type,
            floor.Tables.Routes.Position(lot.Step),
            step.Group,
            lot.Tool,
            setups.Names[setups.Needs[step.SetupNeed].Setup],
            lot.SetupSeconds,
            lot.Started,
            lot.LeavesTool,
            lot.Arrival,
            IsLast: lot.NextStep == Step.None);
    }
}
