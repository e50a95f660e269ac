using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Shifts;

/// <summary>
/// Compares each maintenance's due time with its start in the schedule. Create it while the engine is at the start of the shift.
/// </summary>
internal sealed class MaintenancePlan(EventLoop engine, ShiftFrame frame, OutageLog log)
{
    public const string WhenDue = "When due";

    /// <summary>How long after the shift we keep simulating, to see when a delayed maintenance starts.</summary>
    private const double MostSeconds = 7 * Duration.Day;

    /// <summary>A start this close to the due time needs no advice.</summary>
    private const double OnTimeSeconds = 15 * Duration.Minute;

    private readonly Floor floor = engine.Floor;
    private readonly double begin = engine.Floor.Now;
    private readonly Dictionary<int, double> given =
        frame.Start.Floor.Tools.SelectMany(tool => tool.Maintenance).ToDictionary(next => next.Calendar, next => next.Due);

    /// <summary>
    /// When a maintenance that counts wafers became due: the start of the job that reached its count. The key is the calendar and the
    /// number of its outage.
    /// </summary>
    private readonly Dictionary<(int Calendar, int Number), double> counted = [];

    private PlannedMaintenance[]? finished;

    /// <summary>Call it before a job starts. It records the time if the job's wafers make a maintenance due.</summary>
    public void Count(int tool, int wafers)
    {
        foreach (int index in floor.Tables.WaferCalendarsOfTool[tool].Where(index => engine.Outages.Calendars.Left(index) <= wafers))
        {
            counted.TryAdd((index, engine.Outages.States[index].Occurrences + 1), floor.Now);
        }
    }

    /// <summary>Call it at the end of the shift. It simulates further, until every maintenance that is due has started.</summary>
    public PlannedMaintenance[] Finish()
    {
        lock (counted)
        {
            return finished ??= [.. FollowAll().OrderBy(each => each.Start ?? DateTime.MaxValue).ThenBy(each => each.Due)];
        }
    }

    private IEnumerable<PlannedMaintenance> FollowAll()
    {
        double end = floor.Now;
        (int Calendar, int Number, double Due)[] waiting =
        [
            .. from index in given.Keys.Order()
               let left = engine.Outages.Calendars.Left(index)
               where left <= 0
               let number = engine.Outages.States[index].Occurrences + 1
               select (index, number, DueOf(index, number, end, -left)),
        ];
        Outage[] called = [.. log.Outages];
        OutageLog later = new(floor);
        using (floor.Observe(later))
        {
            while (floor.Now < end + MostSeconds && waiting.Any(next => engine.Outages.States[next.Calendar].Occurrences < next.Number))
            {
                engine.RunUntil(floor.Now + Duration.Hour);
            }
        }

        ILookup<int, Outage> followed = later.Outages.ToLookup(outage => outage.Calendar);
        return
        [
            .. called.Select(own => Describe(own.Calendar, DueOf(own.Calendar, own.Number, own.CalledSeconds, own.Late), own)),
            .. waiting.Select(next => Describe(next.Calendar, next.Due, followed[next.Calendar].Cast<Outage?>().FirstOrDefault())),
        ];
    }

    /// <summary>
    /// When a maintenance was due, given that it was <paramref name="late"/> at <paramref name="time"/>. That is in wafers if its calendar
    /// counts wafers, and otherwise in seconds.
    /// </summary>
    private double DueOf(int index, int number, double time, double late)
    {
        const double LeastWafersPerSecond = 1 / Duration.Day;
        ToolCalendar own = floor.Tables.Calendars[index];
        double pace = Math.Max(LeastWafersPerSecond, floor.Tables.Plan.Groups[own.Calendar.ToolGroup].WafersPerSecond);
        return !own.CountsWafers ? (number == 1 ? begin + given[index] : time - late)
            : number == 1 && given[index] <= 0 ? begin + given[index] / pace
            : counted.GetValueOrDefault((index, number), time - late / pace);
    }

    private PlannedMaintenance Describe(int index, double due, Outage? outage)
    {
        ToolCalendar own = floor.Tables.Calendars[index];
        ToolGroup group = frame.Fab.ToolGroups[own.Calendar.ToolGroup];

        // A maintenance that only waits for the end of a job was not put off by anyone.
        string advice = outage is not { } planned ? "Put off by more than a week"
            : due - planned.StartSeconds > OnTimeSeconds ? $"Pull in by {ShiftFrame.Length(due - planned.StartSeconds)}"
            : planned.CalledSeconds - Math.Max(due, begin) > OnTimeSeconds ? $"Put off by {ShiftFrame.Length(planned.StartSeconds - due)}"
            : WhenDue;
        return new()
        {
            Tool = floor.ToolName(own.Tool),
            Group = group.Name,
            Area = group.Area,
            Calendar = own.Calendar.Name,
            Due = frame.At(Math.Max(due - begin, -Simulator.MaximumDays * Duration.Day)),
            CountsWafers = own.CountsWafers,
            Start = outage is null ? null : frame.At(outage.Value.StartSeconds - begin),
            End = outage is null ? null : frame.At(outage.Value.EndSeconds - begin),
            Advice = advice,
        };
    }
}
