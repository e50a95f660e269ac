using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Shifts;

/// <summary>Runs an engine that stands at the start of a shift, and writes down its <see cref="ShiftFuture"/>.</summary>
internal sealed class ShiftRecorder(EventLoop engine, ShiftFrame frame) : Observer
{
    public const double LookSeconds = 15 * Duration.Minute;

    /// <summary>
    /// A margin for rounding errors. It keeps a lot that is in transport in the state from counting as a move of this shift.
    /// </summary>
    private const double RoundingSeconds = 1e-3;

    private readonly Floor floor = engine.Floor;
    private readonly double begin = engine.Floor.Now;
    private readonly OverrunLog overruns = new(engine);
    private readonly int[] moves = new int[engine.Floor.Groups.Length];
    private readonly int[] open = new int[engine.Floor.Groups.Length], starved = new int[engine.Floor.Groups.Length];
    private readonly float[] starvedFrom = [.. engine.Floor.Groups.Select(_ => -1f)];
    private byte[] kept = [];

    /// <summary>The schedule to compare the starts with, if any.</summary>
    public Schedule? Schedule { get; init; }

    /// <summary>Set it to follow the windows of some lots, when a remedy is tested.</summary>
    public LotWatch? Watch { get; init; }

    public ShiftFuture Run(CancellationToken cancellation)
    {
        long[] workBefore = [.. engine.Queues.WorkSeconds];
        kept = new byte[Schedule?.Jobs.Count ?? 0];
        using Observation watch = floor.Observe(this);
        int looks = (int)Math.Ceiling(frame.Seconds / LookSeconds);
        for (int look = 0; look < looks; look++)
        {
            cancellation.ThrowIfCancellationRequested();
            engine.RunUntil(begin + frame.Seconds * (look + 0.5) / looks);
            overruns.Look();
            LookAtTools();
        }

        engine.RunUntil(begin + frame.Seconds);
        foreach (ref Lot lot in floor.Lots.AsSpan(0, floor.SlotsUsed))
        {
            if (lot.Phase == LotPhase.InProcess && lot.LeavesTool <= floor.Now)
            {
                OnJobEnd(lot);
            }
            else if (lot.Phase == LotPhase.Waiting)
            {
                Watch?.Waits(lot);
            }
        }

        IEnumerable<int> groups = Enumerable.Range(0, moves.Length);
        return new(
            moves,
            [.. floor.Groups.Select(group => group.WaitingLots)],
            [.. groups.Select(group => (float)(engine.Queues.WorkSeconds[group] - workBefore[group]) / floor.Tables.Groups[group].Tools)],
            [.. groups.Select(group => (float)starved[group] / Math.Max(1, open[group]))],
            starvedFrom,
            overruns.Finish(),
            kept);
    }

    public override void OnJobStart(ReadOnlySpan<int> lots, int tool)
    {
        foreach (int slot in lots)
        {
            ref Lot lot = ref floor.Lots[slot];
            Watch?.Waits(lot);
            if (Schedule is not null && Schedule.TryFind(lot, out var job)
                && Math.Abs(floor.Now - begin - job.Seconds) <= TrustSummary.Seconds)
            {
                kept[job.Job] = (byte)(job.Tool == tool ? Keeping.OnTimeAndTool : Keeping.OnTime);
            }
        }
    }

    public override void OnJobEnd(in Lot lot)
    {
        bool hadLeft = lot.LeavesTool < begin + RoundingSeconds
            && frame.Start.Lots.ElementAtOrDefault(lot.Id)?.Activity == LotActivity.Moving;
        moves[floor.Steps[lot.Step].Group] += hadLeft ? 0 : 1;
    }

    public override void OnWindowClose(in Lot lot)
    {
        overruns.Closes(lot);
        Watch?.OnWindowClose(lot);
    }

    public override void OnOutage(in Outage outage, bool interrupts) => overruns.GoesOut(outage);

    private void LookAtTools()
    {
        for (int group = 0; group < moves.Length; group++)
        {
            ref GroupState state = ref floor.Groups[group];
            (int first, int tools) = (floor.Tables.Groups[group].FirstTool, floor.Tables.Groups[group].Tools);
            (int working, int idle) = (tools - state.ToolsInOutage, state.IdleTools);
            foreach (ref Tool tool in floor.Tools.AsSpan(first, state.HasBars ? tools : 0))
            {
                (working, idle) =
                    tool is { IsClosed: true, InOutage: false } ? (working - 1, idle - (tool.IsIdle ? 1 : 0)) : (working, idle);
            }

            open[group] += working;
            if (state.WaitingLots == 0 && idle > 0)
            {
                starvedFrom[group] = starved[group] == 0 ? (float)(floor.Now - begin) : starvedFrom[group];
                starved[group] += idle;
            }
        }
    }
}
