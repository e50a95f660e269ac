using System.Runtime.InteropServices;
using FabSched.History.Tracking;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;

namespace FabSched.History.Reruns;

/// <summary>Runs an engine that stands at a rerun's start, and measures it as <see cref="ActualRun"/> measures the history.</summary>
internal sealed class RerunRecorder(EventLoop engine, ActualRun actual, int[] lotsOfState, Tally tally) : OutageLog(engine.Floor)
{
    private readonly Floor floor = engine.Floor;

    /// <summary>The engine's time zero, on the history's clock.</summary>
    private readonly double zero = actual.History.Begin;

    /// <summary>By serial number. A start's <see cref="Passage.In"/> is infinite until its first track-in.</summary>
    private readonly List<Passage> passages =
        [.. lotsOfState.Select(lot => new Passage(lot, actual.Passages[lot].In, double.PositiveInfinity, Fate.InFab))];

    /// <summary>By serial number: its last track-out. It is infinite before a start's first, since a history shows no wait then.</summary>
    private readonly List<double> left = [.. lotsOfState.Select(_ => tally.From)];

    public RerunFuture Run(double until, CancellationToken cancellation)
    {
        using Observation watch = floor.Observe(this);
        AddUnderWay();
        while (floor.Now < until - zero)
        {
            cancellation.ThrowIfCancellationRequested();
            engine.RunUntil(Math.Min(until - zero, floor.Now + Duration.Day));
        }

        foreach (Lot lot in floor.LotsInFab())
        {
            AddRest(lot, until);
        }

        foreach (Outage outage in Outages)
        {
            int group = floor.Tables.Calendars[outage.Calendar].Calendar.ToolGroup;
            tally.AddOutage(group, zero + outage.StartSeconds, zero + outage.EndSeconds);
        }

        return new(tally, [.. passages]);
    }

    public override void OnRelease(in Lot lot)
    {
        // A start that was in the state already has used up a serial number.
        while (passages.Count <= lot.Id)
        {
            passages.Add(new(actual.Starts[lot.Order - 1].First.Lot, double.PositiveInfinity, double.PositiveInfinity, Fate.InFab));
            left.Add(double.PositiveInfinity);
        }
    }

    public override void OnJobStart(ReadOnlySpan<int> lots, int tool)
    {
        RouteStep step = floor.Tables.Routes.Sources[floor.Lots[lots[0]].Step];
        if (step.BatchMaximumWafers > 0 && tally.Covers(zero + floor.Now))
        {
            tally.Groups[step.ToolGroup].Batches++;
            tally.Groups[step.ToolGroup].BatchedLots += lots.Length;
        }
    }

    public override void OnJobEnd(in Lot lot)
    {
        (int group, double end) = (floor.Steps[lot.Step].Group, zero + lot.LeavesTool);
        double start = Math.Min(end, zero + TrackIns.Of(floor.Tables, lot));
        tally.AddWait(group, left[lot.Id], start);
        tally.AddStay(group, start, end);
        left[lot.Id] = end;

        ref Passage passage = ref CollectionsMarshal.AsSpan(passages)[lot.Id];
        passage = double.IsFinite(passage.In) ? passage : passage with { In = start };
        if (lot.NextStep < 0 && lot.LeavesTool <= floor.Now)
        {
            passage = passage with { Out = end, Fate = lot.IsScrapped ? Fate.Scrapped : Fate.Finished };
        }
    }

    /// <summary>A history that records no holds shows them as waiting.</summary>
    public override void OnHold(in Lot lot)
    {
        if (actual.History.RecordsHolds && passages[lot.Id].Fate == Fate.InFab)
        {
            tally.AddHold(floor.Steps[lot.Step].Group, zero + lot.Started, zero + lot.Arrival);
        }
    }

    public override void OnOutage(in Outage outage, bool interrupts)
    {
        base.OnOutage(outage, interrupts);
        if (interrupts && floor.Tables.Calendars[outage.Calendar] is { Calendar.Kind: OutageKind.Breakdown, Tool: var tool })
        {
            AddRepairInStays(tool, outage.StartSeconds, outage.EndSeconds);
        }
    }

    private void AddRepairInStays(int tool, double start, double end)
    {
        for (int lot = floor.NextOnTool(tool); lot >= 0 && actual.History.RecordsStates; lot = floor.NextOnTool(tool, lot))
        {
            if (floor.Lots[lot].LeavesTool > floor.Now)
            {
                tally.AddRepairInStay(floor.Tools[tool].Group, zero + start, zero + end);
            }
        }
    }

    /// <summary>Adds the holds and the outages that began before the run.</summary>
    private void AddUnderWay()
    {
        foreach (Lot lot in floor.LotsInFab().Where(lot => lot.Phase == LotPhase.OnHold))
        {
            OnHold(lot);
        }

        foreach (int index in Enumerable.Range(0, floor.Tools.Length).Where(tool => floor.Tools[tool].OutageIsCalled))
        {
            Tool tool = floor.Tools[index];
            tally.AddOutage(tool.Group, zero + floor.Now, zero + tool.RepairedAt);
            tally.AddOutage(tool.Group, zero + tool.Until - tool.MaintenanceSeconds, zero + tool.Until);
            AddRepairInStays(index, floor.Now, tool.RepairedAt);
        }
    }

    /// <summary>Adds the stay or the wait that the end of the run cuts short.</summary>
    private void AddRest(in Lot lot, double until)
    {
        if (lot.Phase == LotPhase.InProcess)
        {
            OnJobEnd(lot);
        }

        if (passages[lot.Id].Fate == Fate.InFab && (lot.Phase == LotPhase.InProcess ? lot.NextStep : lot.Step) is >= 0 and var next)
        {
            tally.AddWait(floor.Steps[next].Group, left[lot.Id], until);
        }
    }
}
