using FabSched.Simulation.Engine;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Shifts;

/// <summary>
/// The jobs that <c>dispatch</c> would start in a state. A schedule must begin with the same jobs. Dispatch sees only what the state says,
/// but a future also sees the values that were drawn to fill the state's gaps. So the decision is made here first, and the schedule then
/// repeats it. Lots are identified by their serial numbers.
/// </summary>
internal sealed class FirstStarts : Observer
{
    private readonly List<int> maintenance = [];
    private readonly List<(int[] Lots, int Tool)> jobs = [];

    /// <summary>Makes the decision in <paramref name="engine"/>, whose earlier contents are lost.</summary>
    public FirstStarts(EventLoop engine, ForecastStart start, Dispatcher dispatcher)
    {
        Floor floor = engine.Floor;
        start.Floor.ToStart(start.Tables, now: 0).Load(engine, dispatcher, seed: 0);
        foreach (var (index, timetable) in start.Tables.Hours.Timetables.Index())
        {
            bool isClosed = start.Tables.Hours.At(index, start.NowSeconds).IsClosed;
            Array.ForEach(timetable.Tools, tool => floor.Tools[tool].IsClosed = isClosed);
            floor.Turn(timetable.Group);
        }

        using Observation watch = floor.Observe(this);
        foreach (int calendar in FloorState.MaintenanceThatCannotWait(engine, start.Floor.Tools))
        {
            engine.Outages.Start(calendar);
        }

        engine.Maintenance.Review();
        engine.Allocator.ReviewAll();
        engine.Allocator.Decide();
    }

    /// <summary>Maintenance starts first. One after a job is due by a job's count of wafers, and comes again with that job.</summary>
    public override void OnOutage(in Outage outage, bool interrupts)
    {
        if (jobs is [])
        {
            maintenance.Add(outage.Calendar);
        }
    }

    public override void OnJobStart(ReadOnlySpan<int> lots, int tool) => jobs.Add(([.. lots], tool));

    /// <summary>
    /// Starts the same jobs in a state whose gaps are filled. Returns the tools on which it could not, because they are busy there.
    /// </summary>
    public List<int> Repeat(EventLoop engine)
    {
        Floor floor = engine.Floor;
        Dictionary<int, int> slots = Enumerable.Range(0, floor.SlotsUsed).ToDictionary(slot => floor.Lots[slot].Id);
        List<int> taken = [];
        maintenance.ForEach(engine.Outages.Start);
        foreach ((int[] ids, int tool) in jobs)
        {
            if (!floor.Tools[tool].IsIdle)
            {
                taken.Add(tool);
                continue;
            }

            int[] lots = [.. ids.Select(id => slots[id])];
            Array.ForEach(lots, engine.Queues.Remove);
            engine.Jobs.Start(lots, tool);
        }

        return taken;
    }
}
