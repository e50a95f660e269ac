using FabSched.Simulation.Engine;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Shifts;

/// <summary>
/// What <c>dispatch</c> starts in a state. That decision sees only what the state says, while a future also sees what was drawn to complete
/// it. So the decision is made apart, and a schedule then repeats it. Lots are given by their serial numbers.
/// </summary>
internal sealed class FirstStarts : Observer
{
    private readonly List<int> maintenance = [];
    private readonly List<(int[] Lots, int Tool)> jobs = [];

    /// <summary>The engine is overwritten.</summary>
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

    public override void OnOutage(in Outage outage, bool interrupts) => maintenance.Add(outage.Calendar);

    public override void OnJobStart(ReadOnlySpan<int> lots, int tool) => jobs.Add(([.. lots], tool));

    /// <summary>Makes the same starts in the completed state. Returns the tools that are not free there, since a lot is on them.</summary>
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
