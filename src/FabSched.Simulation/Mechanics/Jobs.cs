using System.Diagnostics;
using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Outcomes;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Mechanics;

/// <summary>Starts jobs, and fixes their times. A job is one lot or one batch on a tool.</summary>
internal sealed class Jobs(Floor floor, Outages outages, Reservations reservations, Ledger ledger)
{
    private readonly SimulationModel model = floor.Tables.Model;
    private readonly Routing routing = new(floor.Tables);

    public long Started { get; set; }

    /// <summary>Starts a single lot that is in no queue. Most jobs start this way, so it has a fast path.</summary>
    public void Start(int slot, ref Lot lot, in Step step, int tool)
    {
        if (step.ToolsDiffer | floor.JobObserver is not null)
        {
            StartAlone(slot, tool);
            return;
        }

        double end = Book(tool, lot, step, lots: 1, lot.Wafers, out double setup);
        Load(slot, ref lot, step, tool, setup, end);
    }

    /// <summary>Starts lots that have left their queue. The first one's step sets the setup and the process time.</summary>
    public void Start(ReadOnlySpan<int> slots, int tool)
    {
        floor.JobObserver?.OnJobStart(slots, tool);
        int wafers = 0;
        foreach (int slot in slots)
        {
            wafers += floor.Lots.At(slot).Wafers;
        }

        ref Lot leader = ref floor.Lots.At(slots[0]);
        ref Step leading = ref floor.Steps.At(leader.Step);
        double setup, end = leading.ToolsDiffer
            ? BookAtOwnSpeed(tool, leader, leading, slots.Length, wafers, out setup)
            : Book(tool, leader, leading, slots.Length, wafers, out setup);
        foreach (int slot in slots)
        {
            ref Lot lot = ref floor.Lots.At(slot);
            ref Step step = ref floor.Steps.At(lot.Step);
            Load(slot, ref lot, step, tool, setup, end);
            lot.StartsShort &= !step.Batches;
            if (floor.Groups.At(step.Group).ChoosyLots > 0)
            {
                floor.Eligibility.Lift(slot, step.Group);
            }
        }
    }

    /// <summary>Draws the next step of a lot that has just started, and the time at which it will arrive there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SendOn(ref Lot lot)
    {
        long moveDraw = Draws.BitsOf(lot, lot.Step, LotDraw.Move);
        lot.NextStep = lot.IsScrapped ? Step.None : routing.After(ref lot);
        lot.Arrival = lot.NextStep == Step.None
            ? lot.LeavesTool
            : lot.LeavesTool + floor.Draws.Sample(routing.Move(lot.Step, lot.NextStep), moveDraw);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void StartAlone(int slot, int tool) => Start(new(in slot), tool);

    /// <summary><see cref="Book"/> on a tool that may have a speed of its own, for a step that may need a reticle.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private double BookAtOwnSpeed(int tool, in Lot leader, in Step step, int lots, int wafers, out double setup)
    {
        double busyBefore = floor.Groups.At(step.Group).BusySeconds;
        double end = Book(tool, leader, step, lots, wafers, out setup, floor.Tables.Recipes.Speed(leader.Step, tool));
        floor.ToolTimes[tool].BusySeconds += floor.Groups.At(step.Group).BusySeconds - busyBefore;
        if (floor.Tables.Recipes.Needs[leader.Step].Reticle is var reticle and not Step.None)
        {
            floor.Reticles.Take(new(reticle, tool, end), floor.Now);
        }

        return end;
    }

    /// <summary>Updates the tool for a new job. Returns the time at which the job's lots will leave it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Book(int tool, in Lot leader, in Step step, int lots, int wafers, out double setup, double speed = 1)
    {
        ref Tool state = ref floor.Tools.At(tool);
        Debug.Assert(state.IsIdle, "A tool must not be booked twice.");
        Started++;
        setup = (step.SetupNeed | state.Setup) == 0 ? 0 : SetUp(tool, leader, step, lots);
        (double now, double emptyAt, double size) = (floor.Now, state.EmptyAt, wafers);
        double process = floor.Draws.Sample(step.Process, Draws.BitsOf(leader, leader.Step, LotDraw.Process))
            * (1 + step.PerWafer * (wafers - 1))
            + step.WaferIntervalSeconds * (size - 1);
        double toolSeconds = (step.OverlapsSetup ? 0 : setup) + step.OccupiesTool * process + step.WaferIntervalSeconds * size
            + step.FixedToolSeconds;
        if (speed != 1)
        {
            // Speed divides the process and the cascading interval, and not the setup or the loading.
            double interval = step.WaferIntervalSeconds * size + step.FixedToolSeconds - (step.Cascades ? 0 : step.HandlingSeconds);
            toolSeconds += (step.OccupiesTool * process + interval) * (1 / speed - 1);
            process /= speed;
        }

        // On a cascading tool, the lot is blocked in the first slot until the lot before it has left the second.
        double blocked = Branchless.Keep(step.HasSlots, double.MaxNative(0, emptyAt - (now + toolSeconds)));
        double end = now + (setup + process + step.HandlingSeconds) + blocked;
        toolSeconds += blocked;
        state.EarlySeconds = (float)Branchless.Keep(step.IdlesBySlot, double.MaxNative(0, now + toolSeconds - emptyAt));

        // A cascading tool is busy while any lot is inside, so jobs that overlap count once.
        emptyAt = double.MaxNative(now, emptyAt);
        floor.Groups.At(step.Group).BusySeconds += (state.EmptyAt = double.MaxNative(emptyAt, end)) - emptyAt;
        if ((state.WafersToMaintenance -= size) > 0)
        {
            floor.Occupy(tool, ref state, now + toolSeconds);
        }
        else
        {
            OccupyAndMaintain(tool, toolSeconds);
        }

        return end;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OccupyAndMaintain(int tool, double toolSeconds)
    {
        double maintenance = outages.MaintainByWafers(tool, floor.Now + toolSeconds);
        floor.Occupy(tool, floor.Now + (toolSeconds + maintenance));
        if (maintenance > 0)
        {
            floor.CallOutage(tool, true);
        }
    }

    /// <summary>Updates a lot for a new job, and schedules its arrival at the next step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(int slot, ref Lot lot, in Step step, int tool, double setupSeconds, double end)
    {
        double waited = floor.Now - lot.Arrival;
        lot.WaitedSeconds += waited;
        floor.Groups.At(step.Group).WaitingSeconds += waited;
        lot.OpensWindow = false;
        lot.Started = floor.Now;
        lot.SetupSeconds = (float)setupSeconds;
        lot.LeavesTool = end;
        floor.PutOnTool(slot, ref lot, tool);
        if (step.GoesStraightOn)
        {
            lot.NextStep = lot.Step + 1;
            lot.Arrival = end + floor.Draws.Sample(step.Move, Draws.BitsOf(lot, lot.Step, LotDraw.Move));
        }
        else
        {
            if (step.HasMishaps)
            {
                Mishaps.Draw(ref lot, floor.Tables.Routes.Sources[lot.Step], floor.Draws);
            }

            SendOn(ref lot);
        }

        floor.Events.Add(Event.At(lot.Arrival, EventKind.LotArrives, slot));
        if (Branchless.EitherIsSet(step.DedicationSlot, step.DedicatesSlot))
        {
            PassDedicationOn(slot, step, tool);
        }

        if (Branchless.EitherIsSet(lot.QueueTimeStep, step.QueueTimeStep))
        {
            PassWindowOn(ref lot, step, lot.NextStep);
        }

        if (lot.ReservesTools)
        {
            reservations.Notice(slot);
        }
    }

    private void PassWindowOn(ref Lot lot, in Step step, int next)
    {
        if (lot.QueueTimeStep == lot.Step)
        {
            floor.Observer?.OnWindowClose(lot);
            ledger.CloseQueueTimeWindow(lot, floor.Now);
            lot.QueueTimeStep = Step.None;
        }

        if (step.QueueTimeStep != Step.None)
        {
            (lot.QueueTimeStep, lot.QueueTimeDeadline, lot.OpensWindow) = (step.QueueTimeStep, step.QueueTimeSeconds, true);
        }

        // If the lot skips the step that would close its window, the window no longer applies.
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
        ref Tool tool = ref floor.Tools.At(index);
        SetupTable setups = floor.Tables.Groups[step.Group].Setups;
        SetupCost cost = setups.Cost(tool.Setup, step.SetupNeed);
        double seconds = 0;
        floor.Census?.TakeOff(index);
        if (!cost.IsNothing)
        {
            seconds = floor.Draws.Sample(setups.Time(tool.Setup, step.SetupNeed), Draws.BitsOf(leader, leader.Step, LotDraw.Setup));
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

        floor.Census?.PutBack(index, floor.Now);
        if (seconds > 0 && tool.RunLeft > 0)
        {
            floor.Events.Add(Event.At(tool.SetupUntil, EventKind.MinimumRunLapses, index));
        }

        return seconds;
    }

    /// <summary>While the lot in the second slot is still being processed, the tool counts as processing and not as setting up.</summary>
    private double ProcessAhead(in Tool tool) =>
        Math.Max(0, tool.EmptyAt - floor.Tables.Fab.Definition.ToolGroups[tool.Group].UnloadSeconds - floor.Now);
}
