using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Live;

/// <summary>Turns the times of one state into seconds from when it was taken, and notes what it had to assume for that.</summary>
internal sealed class StateClock
{
    private const int MostDoubts = 5;

    private readonly bool zoneIsGiven;
    private readonly SortedSet<string> doubts = new(StringComparer.Ordinal);
    private bool anyHasOffset;
    private bool anyHasNone;

    /// <summary>A time without an offset is in the state's zone, or the fab's, or has the offset of the state's time.</summary>
    /// <exception cref="InputException">There is no such zone.</exception>
    public StateClock(StateDocument state, FabDefinition? fab)
    {
        string? given = state.Zone ?? fab?.TimeZone;
        zoneIsGiven = given is not null;
        Zone = given is null ? Zone.At(state.Time.Offset ?? default) : Zone.Named(given);
        Now = Utc(state.Time);
    }

    public Zone Zone { get; }

    /// <summary>In UTC.</summary>
    public DateTime Now { get; }

    public double SecondsTo(Stamp time) => (Utc(time) - Now).Ticks / (double)TimeSpan.TicksPerSecond;

    /// <summary>
    /// Reads a time from a list cell. A spreadsheet drops the Z from date cells but keeps it in lists, so a Z here is ignored if no other
    /// time has an offset.
    /// </summary>
    public Stamp? InList(Stamp? time) =>
        time is { Offset.Ticks: 0 } utc && Zone.IsUtc && !anyHasOffset ? utc with { Offset = null } : time;

    /// <summary>About the times that have been read so far.</summary>
    public IEnumerable<string> Warnings()
    {
        if (!zoneIsGiven && anyHasOffset && anyHasNone)
        {
            yield return $"Some times have a zone and some have none. Those with none are read as {Zone}. If that is wrong, give --zone.";
        }

        foreach (string doubt in doubts.Take(MostDoubts))
        {
            yield return $"The time {doubt}. Add its offset from UTC to settle it.";
        }

        if (doubts.Count > MostDoubts)
        {
            yield return $"{doubts.Count - MostDoubts:N0} more times in that hour are read in the same way.";
        }
    }

    private DateTime Utc(Stamp time)
    {
        (anyHasOffset, anyHasNone) = (anyHasOffset || time.Offset is not null, anyHasNone || time.Offset is null);
        if (time.Offset is not null || Zone.IsUtc)
        {
            return time.In(Zone);
        }

        Moment moment = Zone.Resolve(time.Clock);
        if (moment.Change != ClockChange.None)
        {
            doubts.Add(Zone.Doubt(time.Clock)!);
        }

        return moment.Utc;
    }
}
