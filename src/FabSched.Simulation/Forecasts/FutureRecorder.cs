using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Forecasts;

/// <summary>Runs a simulator that stands at a forecast's start, and writes down its <see cref="Future"/>.</summary>
/// <param name="simulator">Of the fab, or of a what-if.</param>
/// <param name="start">The unchanged fab's.</param>
/// <param name="settings">They give the horizon.</param>
internal sealed class FutureRecorder(Simulator simulator, ForecastStart start, ForecastSettings settings) : OutageLog(simulator.Engine.Floor)
{
    /// <summary>The finish of a lot that is stuck. JSON has no infinity.</summary>
    private const float Never = 1e9f;
    private const int QueueSamplesPerDay = 16;

    private readonly EventLoop engine = simulator.Engine;
    private readonly Floor floor = simulator.Engine.Floor;
    private readonly double begin = simulator.Engine.Floor.Now;
    private readonly int products = simulator.Tables.Routes.FirstStep.Length;
    private readonly float[] finishDays = [.. start.Lots.Select(_ => Never)];
    private readonly int[] outs = new int[settings.DayCount * simulator.Tables.Routes.FirstStep.Length];
    private readonly int[] waferOuts = new int[settings.DayCount * simulator.Tables.Routes.FirstStep.Length];
    private readonly List<int> overruns = [];

    /// <summary>The deadlines of the windows that are open in the state and have not closed since.</summary>
    private readonly Dictionary<int, double> deadlines = [];
    private int day;

    public Future Run(CancellationToken cancellation)
    {
        int days = settings.DayCount, groups = floor.Groups.Length;
        Future future = new(finishDays, [], outs, waferOuts, new int[days], new float[days * groups]);
        float[] dueDays = DrawnDueDays();
        foreach (Lot lot in InFab().Where(lot => lot.Id < finishDays.Length && start.Lots[lot.Id].QueueTimeDeadlineSeconds is not null))
        {
            deadlines[lot.Id] = lot.QueueTimeDeadline;
        }

        using Observation watch = floor.Observe(this);
        for (; day < days; day++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int sample = 1; sample <= QueueSamplesPerDay; sample++)
            {
                // Past the simulator, which would also stop to see why lots wait.
                engine.RunUntil(begin + (day + Math.Min(1, settings.Days - day) * sample / QueueSamplesPerDay) * Duration.Day);
                SampleQueues(future.Queues.AsSpan(day * groups, groups));
            }

            future.Wip[day] = floor.Wip;
        }

        ProjectUnfinished();
        overruns.AddRange(InFab().Where(lot => IsInFirstWindow(lot) && floor.Now > lot.QueueTimeDeadline).Select(lot => lot.Id));
        Outage[] timed = [.. Outages.Where(outage => floor.Tables.Calendars[outage.Calendar].Leeway > 0)
            .DistinctBy(outage => outage.Calendar).OrderBy(outage => outage.Calendar)];
        return future with
        {
            Overruns = [.. overruns],
            DueDays = dueDays,
            Maintained = [.. timed.Select(outage => outage.Calendar)],
            MaintenanceDays = [.. timed.Select(outage => (float)((outage.StartSeconds - begin) / Duration.Day))],
        };
    }

    public override void OnFinish(in Lot lot)
    {
        int cell = day * products + floor.Steps[lot.Step].Product;
        outs[cell]++;
        waferOuts[cell] += lot.Wafers;
        if (lot.Id < finishDays.Length)
        {
            finishDays[lot.Id] = (float)((floor.Now - begin) / Duration.Day);
        }
    }

    public override void OnWindowClose(in Lot lot)
    {
        if (IsInFirstWindow(lot) && deadlines.Remove(lot.Id) && floor.Now > lot.QueueTimeDeadline)
        {
            overruns.Add(lot.Id);
        }
    }

    public override void OnOutage(in Outage outage, bool interrupts)
    {
        if (engine.Outages.Calendars.AreTimed && day < Future.PlannedDays)
        {
            base.OnOutage(outage, interrupts);
        }
    }

    /// <summary>Without the lots that are stuck.</summary>
    private IEnumerable<Lot> InFab() => floor.LotsInFab().Where(lot => lot.Arrival < Lot.Never);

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

    private float[] DrawnDueDays()
    {
        float[] days = start.Lots.All(lot => lot.HasDates) ? [] : [.. start.Lots.Select(lot => (float)(lot.DueSeconds / Duration.Day))];
        foreach (Lot lot in InFab().Where(lot => lot.Id < days.Length))
        {
            days[lot.Id] = (float)((lot.Due - begin) / Duration.Day);
        }

        return days;
    }

    private bool IsInFirstWindow(in Lot lot) =>
        lot.QueueTimeStep != Step.None && deadlines.TryGetValue(lot.Id, out double deadline) && deadline == lot.QueueTimeDeadline;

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
