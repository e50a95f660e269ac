using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tables;

/// <summary>Tools of one group that are closed in the same hours.</summary>
internal sealed record Timetable(int Group, int[] Tools, ClosedHours[] Hours);

/// <summary>When tools are closed, on the engine's clock.</summary>
internal sealed class HoursTable
{
    private const double Week = ClosedHours.WeekSeconds;

    /// <summary>No fab is simulated for longer.</summary>
    private const int Years = 101;

    /// <summary>
    /// Added to a time before it is looked up, so that rounding cannot put an opening or closing just before its own moment.
    /// </summary>
    private const double RoundingSeconds = 1e-3;

    /// <summary>The times at which the fab's offset from UTC changes, as it does for summer time.</summary>
    private readonly double[] shifts = [];

    /// <summary>For each offset: the second of the week that the fab's clocks would show at time zero.</summary>
    private readonly double[] phases = [];

    public HoursTable(FabDefinition fab, Group[] groups)
    {
        Timetables =
            [.. fab.ClosedHours.GroupBy(hours => hours.ToolGroup).SelectMany(own => TimetablesOf(own.Key, groups[own.Key], [.. own]))];
        if (Timetables.Length > 0)
        {
            DateTime start = fab.DateOf(0);
            (DateTime From, TimeSpan Offset)[] clocks =
                [.. fab.Zone.OffsetsBetween(start, start.AddYears(Math.Min(Years, 9_998 - start.Year)))];
            shifts = [.. clocks.Select(clock => (clock.From - start).TotalSeconds)];

            // DateTime counts from a Monday, so the remainder is the time since the start of the week.
            phases =
                [.. clocks.Select(clock => (double)((start + clock.Offset).Ticks % (7 * TimeSpan.TicksPerDay)) / TimeSpan.TicksPerSecond)];
        }
    }

    public Timetable[] Timetables { get; }

    /// <summary>Whether a timetable's tools are closed now, and the next time at which that may change.</summary>
    public (bool IsClosed, double Until) At(int timetable, double now)
    {
        int found = Array.BinarySearch(shifts, now + RoundingSeconds), clock = Math.Max(0, found >= 0 ? found : ~found - 1);
        (double weeks, bool isClosed, double next) = (Math.Floor((now + RoundingSeconds + phases[clock]) / Week), false, double.MaxValue);
        double second = now + RoundingSeconds + phases[clock] - weeks * Week;
        foreach (ClosedHours hours in Timetables[timetable].Hours)
        {
            isClosed |= hours.Covers(second);
            next = Math.Min(next, Math.Min(After(hours.FromSeconds), After((hours.FromSeconds + hours.LengthSeconds) % Week)));
        }

        return (isClosed, Math.Min(weeks * Week + next - phases[clock], clock + 1 < shifts.Length ? shifts[clock + 1] : double.MaxValue));

        double After(double turn) => turn > second ? turn : turn + Week;
    }

    private static IEnumerable<Timetable> TimetablesOf(int index, Group table, ClosedHours[] hours) =>
        from place in Enumerable.Range(0, table.Tools)
        group table.FirstTool + place by hours.Any(own => own.Place == place) ? place : (int?)null into tools
        let own = hours.Where(own => own.Place is null || own.Place == tools.Key).ToArray()
        where own.Length > 0
        select new Timetable(index, [.. tools], own);
}
