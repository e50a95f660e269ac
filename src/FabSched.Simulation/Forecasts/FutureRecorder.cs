using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Forecasts;

/// <summary>Runs a simulator that stands at a forecast's start, and writes down its <see cref="Future"/>.</summary>
/// <param name="simulator">Of the fab, or of a what-if.</param>
/// <param name="fates">Of the state's lots in that simulator.</param>
/// <param name="newLots">Of the lots that it starts.</param>
/// <param name="settings">They give the horizon.</param>
internal sealed class FutureRecorder(Simulator simulator, LotFates fates, NewLotFates newLots, ForecastSettings settings)
    : OutageLog(simulator.Engine.Floor)
{
    private const int QueueSamplesPerDay = 16;

    private readonly EventLoop engine = simulator.Engine;
    private readonly Floor floor = simulator.Engine.Floor;
    private readonly double begin = simulator.Engine.Floor.Now;
    private readonly int products = simulator.Tables.Routes.FirstStep.Length;
    private readonly int[] outs = new int[settings.DayCount * simulator.Tables.Routes.FirstStep.Length];
    private readonly int[] waferOuts = new int[settings.DayCount * simulator.Tables.Routes.FirstStep.Length];
    private int day;

    public override bool WatchesJobs => false;

    private bool IsInHorizon => day < settings.DayCount;

    public Future Run(Reach reach, CancellationToken cancellation)
    {
        int days = settings.DayCount, groups = floor.Groups.Length;
        Future future = new([], [], outs, waferOuts, new int[days], new float[days * groups]);
        using Observation watch = floor.Observe(this);
        for (; IsInHorizon; day++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int sample = 1; sample <= QueueSamplesPerDay; sample++)
            {
                // Run the engine directly. The simulator would also stop to sample why lots wait, which a forecast does not need.
                engine.RunUntil(begin + (day + Math.Min(1, settings.Days - day) * sample / QueueSamplesPerDay) * Duration.Day);
                SampleQueues(future.Queues.AsSpan(day * groups, groups));
            }

            future.Wip[day] = floor.Wip;
        }

        Outage[] timed = [.. Outages.Where(outage => floor.Tables.Calendars[outage.Calendar].Leeway > 0)
            .DistinctBy(outage => outage.Calendar).OrderBy(outage => outage.Calendar)];
        return fates.Settle(future, reach, newLots, cancellation) with
        {
            Maintained = [.. timed.Select(outage => outage.Calendar)],
            MaintenanceDays = [.. timed.Select(outage => (float)((outage.StartSeconds - begin) / Duration.Day))],
        };
    }

    public override void OnRelease(in Lot lot) => newLots.Starts(lot);

    public override void OnFinish(in Lot lot)
    {
        fates.Finishes(lot);
        newLots.Leaves(lot, isScrap: false);
        if (IsInHorizon)
        {
            int cell = day * products + floor.Steps[lot.Step].Product;
            outs[cell]++;
            waferOuts[cell] += lot.Wafers;
        }
    }

    public override void OnScrap(in Lot lot)
    {
        fates.IsScrapped(lot);
        newLots.Leaves(lot, isScrap: true);
    }

    public override void OnWindowClose(in Lot lot) => fates.ClosesWindow(lot);

    public override void OnOutage(in Outage outage, bool interrupts)
    {
        if (engine.Outages.Calendars.AreTimed && IsInHorizon && day < Future.PlannedDays)
        {
            base.OnOutage(outage, interrupts);
        }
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
}
