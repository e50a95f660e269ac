using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>The closed hours at a request's time. The engine's clock starts at 0 for every request, so it cannot know them.</summary>
/// <param name="floor">Loaded.</param>
/// <param name="time">In UTC.</param>
/// <param name="zone">That of the fab's clocks.</param>
internal sealed class OpeningHours(Floor floor, DateTime time, Zone zone)
{
    private const double Week = ClosedHours.WeekSeconds;

    private readonly Dictionary<int, double> opens = [];

    public void CloseTools()
    {
        // DateTime counts from a Monday, so the remainder is the time since the start of the week.
        DateTime clock = zone.ToLocal(time);
        double second = (double)(clock.Ticks % (7 * TimeSpan.TicksPerDay)) / TimeSpan.TicksPerSecond;
        foreach (Timetable timetable in floor.Tables.Hours.Timetables)
        {
            double closedFor = ClosedFor(timetable.Hours, second);
            double seconds = closedFor is > 0 and < Week
                ? (zone.Resolve(Zone.Shift(clock, TimeSpan.FromSeconds(closedFor), clock.Kind)).Utc - time).TotalSeconds
                : double.PositiveInfinity;
            floor.Turn(timetable.Group);
            foreach (int tool in timetable.Tools)
            {
                (floor.Tools[tool].IsClosed, opens[tool]) = (closedFor > 0, seconds > 0 ? seconds : closedFor);
            }
        }
    }

    /// <summary>For a closed tool. Infinite if it is closed all week.</summary>
    public double SecondsToOpening(int tool) => opens[tool];

    /// <summary>One stretch may begin before another ends.</summary>
    private static double ClosedFor(ClosedHours[] stretches, double second)
    {
        double end = second;
        while (end - second < Week && Array.Find(stretches, hours => hours.Covers(end % Week)) is { } stretch)
        {
            end = Math.Round(end + stretch.LengthSeconds - (end % Week - stretch.FromSeconds + Week) % Week);
        }

        return end - second;
    }
}
