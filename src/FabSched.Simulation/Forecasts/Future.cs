using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Forecasts;

/// <summary>What the quantiles need of one rollout, in a form that a host can store as JSON. Days count from the state's time.</summary>
/// <param name="FinishDays">By lot of the state. Beyond the horizon it is a projection.</param>
/// <param name="Overruns">The lots of the state that overran the window that they were in.</param>
/// <param name="Outs">By day, then product.</param>
/// <param name="WaferOuts">By day, then product.</param>
/// <param name="Wip">By day.</param>
/// <param name="Queues">By day, then tool group.</param>
internal sealed record Future(float[] FinishDays, int[] Overruns, int[] Outs, int[] WaferOuts, int[] Wip, float[] Queues)
{
    /// <summary>The coming days, for which maintenance is listed.</summary>
    public const int PlannedDays = 14;

    /// <summary>By lot of the state, if any had its due date drawn; otherwise empty.</summary>
    public float[] DueDays { get; init; } = [];

    /// <summary>The calendars whose maintenance the dispatcher timed within those days, in ascending order.</summary>
    public int[] Maintained { get; init; } = [];

    /// <summary>When the first of each started.</summary>
    public float[] MaintenanceDays { get; init; } = [];

    public double DueOf(int id, LotState lot) => lot.HasDates ? lot.DueSeconds / Duration.Day : DueDays[id];

    public bool IsLate(int id, LotState lot) => FinishDays[id] > DueOf(id, lot);
}

/// <summary>Runs a simulator that stands at a forecast's start, and writes down its <see cref="Future"/>.</summary>
/// <param name="simulator">Of the fab, or of a what-if.</param>
/// <param name="start">The unchanged fab's.</param>
/// <param name="settings">They give the horizon.</param>
/// <param name="toolOf">A tool's number in this simulator; negative if a what-if has removed it.</param>
internal sealed class FutureRecorder(Simulator simulator, ForecastStart start, ForecastSettings settings, Func<int, int> toolOf)
{
    /// <summary>The finish of a lot that is stuck. JSON has no infinity.</summary>
    private const float Never = 1e9f;
    private const int QueueSamplesPerDay = 16;

    private readonly EventLoop engine = simulator.Engine;
    private readonly Floor floor = simulator.Engine.Floor;
    private readonly double begin = simulator.Engine.Floor.Now;
    private readonly int products = simulator.Tables.Routes.FirstStep.Length;
    private readonly float[] finishDays = [.. start.Lots.Select(_ => Never)];
    private readonly List<int> overruns = [];

    /// <summary>The deadlines of the windows that are open in the state and have not closed since.</summary>
    private readonly Dictionary<int, double> deadlines = [];

    public Future Run(CancellationToken cancellation)
    {
        int days = settings.DayCount, groups = floor.Groups.Length, day = 0;
        Future future = new(finishDays, [], new int[days * products], new int[days * products], new int[days], new float[days * groups]);
        engine.Ledger.Finishing = lot => Finish(lot, future, day);
        float[] dueDays = DrawnDueDays();
        WatchWindows();
        ObeyAllowedTools();
        int stuck = start.Lots.Count - InFab().Count(lot => lot.Id < start.Lots.Count);
        OutageLog? log = engine.Outages.Log = engine.Outages.Calendars.AreTimed ? new(floor) : null;
        DecideAtOnce();
        for (; day < days; day++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int sample = 1; sample <= QueueSamplesPerDay; sample++)
            {
                // Past the simulator, which would also stop to see why lots wait.
                engine.RunUntil(begin + (day + Math.Min(1, settings.Days - day) * sample / QueueSamplesPerDay) * Duration.Day);
                SampleQueues(future.Queues.AsSpan(day * groups, groups));
            }

            future.Wip[day] = floor.Wip + stuck;
            engine.Outages.Log = day + 1 < Math.Min(days, Future.PlannedDays) ? log : null;
        }

        (engine.Ledger.Finishing, engine.Ledger.ClosingWindow, engine.Jobs.Starting) = (null, null, null);
        engine.Allocator.TakesShortcuts = true;
        ProjectUnfinished();
        overruns.AddRange(InFab().Where(lot => IsInFirstWindow(lot) && floor.Now > lot.QueueTimeDeadline).Select(lot => lot.Id));
        Outage[] timed = [.. (log?.Outages ?? []).Where(outage => floor.Tables.Calendars[outage.Calendar].Leeway > 0)
            .DistinctBy(outage => outage.Calendar).OrderBy(outage => outage.Calendar)];
        return future with
        {
            Overruns = [.. overruns],
            DueDays = dueDays,
            Maintained = [.. timed.Select(outage => outage.Calendar)],
            MaintenanceDays = [.. timed.Select(outage => (float)((outage.StartSeconds - begin) / Duration.Day))],
        };
    }

    private IEnumerable<Lot> InFab() => floor.Lots.Take(floor.SlotsUsed).Where(lot => lot.Phase != LotPhase.Vacant);

    /// <summary>A live state may hold lots that could start. A harmless event has them decided with whatever else is due now.</summary>
    private void DecideAtOnce()
    {
        engine.Allocator.ReviewAll();
        floor.Events.Add(Event.At(floor.Now, EventKind.MinimumRunLapses, 0));
    }

    private void SampleQueues(Span<float> byGroup)
    {
        foreach (ref readonly LotQueue queue in engine.Queues.All)
        {
            if (queue.Entries is [var first, ..])
            {
                byGroup[floor.Steps[first.Step].Group] += (float)queue.Count / QueueSamplesPerDay;
            }
        }
    }

    private void Finish(in Lot lot, Future future, int day)
    {
        int cell = day * products + floor.Steps[lot.Step].Product;
        future.Outs[cell]++;
        future.WaferOuts[cell] += lot.Wafers;
        if (lot.Id < finishDays.Length)
        {
            finishDays[lot.Id] = (float)((floor.Now - begin) / Duration.Day);
        }
    }

    private float[] DrawnDueDays()
    {
        float[] days = start.Lots.All(lot => lot.HasDates) ? [] : [.. start.Lots.Select(lot => (float)(lot.DueSeconds / Duration.Day))];
        foreach (Lot lot in InFab().Where(lot => lot.Id < days.Length))
        {
            days[lot.Id] = (float)((lot.Due - begin) / Duration.Day);
        }

        return days;
    }

    private void WatchWindows()
    {
        foreach (Lot lot in InFab().Where(lot => lot.Id < finishDays.Length && start.Lots[lot.Id].QueueTimeDeadlineSeconds is not null))
        {
            deadlines[lot.Id] = lot.QueueTimeDeadline;
        }

        engine.Ledger.ClosingWindow = lot =>
        {
            if (IsInFirstWindow(lot) && deadlines.Remove(lot.Id) && floor.Now > lot.QueueTimeDeadline)
            {
                overruns.Add(lot.Id);
            }
        };
    }

    private bool IsInFirstWindow(in Lot lot) =>
        lot.QueueTimeStep != Step.None && deadlines.TryGetValue(lot.Id, out double deadline) && deadline == lot.QueueTimeDeadline;

    /// <summary>The allocator's shortcuts know nothing of allowed tools, so they are off until the last such lot has started.</summary>
    private void ObeyAllowedTools()
    {
        for (int slot = 0; slot < floor.SlotsUsed; slot++)
        {
            // A lot whose tools have all been removed may take any, as one that was dedicated to them may.
            if (start.Lots[floor.Lots[slot].Id] is { Activity: LotActivity.Waiting or LotActivity.Hold, AllowedTools: { } given }
                && given.Select(toolOf).Where(tool => tool >= 0).ToArray() is [_, ..] allowed)
            {
                (floor.AllowedTools ??= [])[slot] = allowed;
            }
        }

        engine.Allocator.TakesShortcuts = floor.AllowedTools is null;
        engine.Jobs.Starting = floor.AllowedTools is null ? null : (slots, _) =>
        {
            foreach (int slot in slots)
            {
                floor.AllowedTools?.Remove(slot);
            }

            floor.AllowedTools = floor.AllowedTools is { Count: > 0 } ? floor.AllowedTools : null;
            engine.Allocator.TakesShortcuts = floor.AllowedTools is null;
        };
    }

    /// <summary>An unfinished lot goes on at the pace that the state's lots of its priority kept in this future.</summary>
    private void ProjectUnfinished()
    {
        RouteTable routes = floor.Tables.Routes;
        Dictionary<int, double> rawLeft = InFab().Where(lot => lot.Id < finishDays.Length)
            .ToDictionary(lot => lot.Id, lot => floor.Steps[lot.Step].Remaining.For(lot.Wafers));
        IEnumerable<int> moving = Enumerable.Range(0, finishDays.Length).Where(id => finishDays[id] < Never || rawLeft.ContainsKey(id));
        foreach (IGrouping<int, int> alike in moving.GroupBy(id => start.Lots[id].Priority).ToArray())
        {
            double days = alike.Sum(id => Math.Min(finishDays[id], settings.Days));
            double rawDone = alike.Sum(id => RawLeftAtStart(start.Lots[id]) - rawLeft.GetValueOrDefault(id)) / Duration.Day;
            double pace = rawDone > 0 ? Math.Max(1, days / rawDone) : 1;
            foreach (int id in alike.Where(rawLeft.ContainsKey))
            {
                finishDays[id] = float.BitIncrement((float)(settings.Days + pace * rawLeft[id] / Duration.Day));
            }
        }

        double RawLeftAtStart(LotState lot) => routes.Steps[routes.FirstStep[lot.Product] + lot.Step].Remaining.For(lot.Wafers);
    }
}
