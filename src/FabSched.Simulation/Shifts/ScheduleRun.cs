using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Shifts;

/// <summary>The future that a schedule shows: mean times, no new breakdown, and only the maintenance that the state gives.</summary>
internal sealed class ScheduleRun
{
    /// <summary>
    /// The seed that decides sampling and rework. It is below any seed that a user can give, so no random future uses it.
    /// </summary>
    private const long Seed = -2;

    private readonly ForecastStart start;
    private readonly EventLoop engine;
    private readonly FirstStarts first;

    /// <summary>Brings the simulator to the moment before the first starts.</summary>
    public ScheduleRun(Simulator simulator, ForecastStart start, Dispatcher dispatcher)
    {
        (this.start, engine) = (start, simulator.Engine);
        first = new(engine, start, dispatcher);
        simulator.Restore(start.Draw(simulator, dispatcher, Seed, takesMeans: true), dispatcher, Seed);
        engine.Floor.Draws = new(Seed, start.Tables, takesMeans: true);
        DropUnknownOutages();
        KeepUnlistedToolsBusy();
    }

    /// <summary>Makes the first starts; see <see cref="FirstStarts.Repeat"/>. The engine can then run on.</summary>
    public List<int> Begin()
    {
        const double PauseSeconds = 1;
        Floor floor = engine.Floor;
        List<int> taken = first.Repeat(engine);

        // Delay all other events that are due now by a second. Then only the starts that dispatch chose happen at the state's own time.
        double next = floor.Now + PauseSeconds;
        floor.Events.Reset(floor.Now, [.. floor.Events.ToArray().Select(pending => pending with { Time = Math.Max(pending.Time, next) })]);
        return taken;
    }

    private void DropUnknownOutages()
    {
        Floor floor = engine.Floor;
        HashSet<int> given = [.. start.Floor.Tools.SelectMany(tool => tool.Maintenance).Select(next => next.Calendar)];
        foreach (var (index, own) in floor.Tables.Calendars.Index().Where(own => !given.Contains(own.Index)))
        {
            engine.Outages.States[index] = CalendarState.Unknown;
            if (own.CountsWafers)
            {
                engine.Outages.Calendars.Rebase(own.Tool);
            }
        }

        floor.Events.Reset(
            floor.Now, [.. floor.Events.ToArray().Where(pending => pending.Kind != EventKind.Outage || given.Contains(pending.Subject))]);
    }

    /// <summary>
    /// For a tool that the state does not list, dispatch assumes that it is busy, and a future assumes that it is free. To agree with both,
    /// it is busy for one minute.
    /// </summary>
    private void KeepUnlistedToolsBusy()
    {
        Floor floor = engine.Floor;
        foreach (int tool in Enumerable.Range(0, floor.Tools.Length).Except(start.Floor.Tools.Select(tool => tool.Tool)))
        {
            if (floor.Tools[tool].IsIdle && !floor.Tables.Fab.Definition.ToolGroups[floor.Tools[tool].Group].IsDelay)
            {
                floor.Occupy(tool, floor.Now + Duration.Minute);
            }
        }
    }
}
