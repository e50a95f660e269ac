using System.Globalization;
using System.Text.RegularExpressions;
using FabSched.Simulation.Problems;
using NodaTime;
using NodaTime.TimeZones;

namespace FabSched.Simulation.Clocks;

/// <summary>What summer time does to a reading of the clock.</summary>
internal enum ClockChange
{
    None,

    /// <summary>The clocks went forward over it, so it never happened.</summary>
    Skipped,

    /// <summary>The clocks went back, so it happened twice.</summary>
    Repeated,
}

/// <summary>A reading of the clock, in UTC.</summary>
/// <param name="Utc">The first time that the clock showed it. A skipped time is read as if the clock had not been put forward.</param>
/// <param name="Later">The second time, for a reading that is repeated; otherwise the same.</param>
/// <param name="Change">Whether the reading is in doubt.</param>
internal readonly record struct Moment(DateTime Utc, DateTime Later, ClockChange Change);

/// <summary>
/// A time zone. The rules come with Noda Time, so they are the same on every machine. The runtime's own depend on the system, and
/// without ICU it knows no IANA name on Windows.
/// </summary>
internal sealed partial class Zone
{
    private readonly DateTimeZone rules;

    private Zone(string id, DateTimeZone rules) => (Id, this.rules) = (id, rules);

    public static Zone Utc { get; } = new("UTC", DateTimeZone.Utc);

    /// <summary>Such as <c>Asia/Taipei</c> or <c>UTC+08:00</c>.</summary>
    public string Id { get; }

    public bool IsUtc => this == Utc;

    /// <exception cref="InputException">There is no such zone.</exception>
    public static Zone Named(string name) => Find(name) ?? throw new InputException($"zone: {Unknown(name)}.", "zone");

    /// <summary>By its IANA name in any letter case, by its Windows name, or by its offset.</summary>
    public static Zone? Find(string name)
    {
        // The usual zone needs no database, which is slow to load.
        name = name.Trim();
        if (name == Utc.Id)
        {
            return Utc;
        }

        if (FixedOffset().Match(name) is { Success: true } offset)
        {
            int Part(int group) => int.Parse($"0{offset.Groups[group].Value}", CultureInfo.InvariantCulture);
            TimeSpan size = new(Part(2), Part(3), 0);
            return size.TotalHours > 14 ? null : At(offset.Groups[1].Value == "-" ? -size : size);
        }

        IDateTimeZoneProvider known = DateTimeZoneProviders.Tzdb;
        DateTimeZone? rules = known.GetZoneOrNull(name)
            ?? known.GetZoneOrNull(known.Ids.FirstOrDefault(id => id.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? TzdbDateTimeZoneSource.Default.WindowsToTzdbIds.GetValueOrDefault(name, ""));
        return rules is null ? null : rules.MinOffset == Offset.Zero && rules.MaxOffset == Offset.Zero ? Utc : new(rules.Id, rules);
    }

    /// <summary>The zone that is always this far ahead of UTC.</summary>
    public static Zone At(TimeSpan offset) => offset == TimeSpan.Zero
        ? Utc
        : new($"UTC{(offset < TimeSpan.Zero ? '-' : '+')}{offset:hh\\:mm}", DateTimeZone.ForOffset(Offset.FromTimeSpan(offset)));

    /// <summary>The error message for a name that <see cref="Find"/> does not know.</summary>
    public static string Unknown(string name)
    {
        IEnumerable<string> ids = DateTimeZoneProviders.Tzdb.Ids;
        string? near = ids.FirstOrDefault(id => id.EndsWith($"/{name.Replace(' ', '_')}", StringComparison.OrdinalIgnoreCase))
            ?? Spelling.Nearest(name, ids.Where(id => id.Contains('/')));
        return $"{Spelling.Quote(name)} is not a time zone; write one such as {near ?? "Asia/Taipei"}";
    }

    /// <summary>Adds an offset without overflow. Some systems write the year 1 or 9999 for an unknown date.</summary>
    public static DateTime Shift(DateTime time, TimeSpan by, DateTimeKind kind) =>
        new(Math.Clamp(time.Ticks + by.Ticks, 0, DateTime.MaxValue.Ticks), kind);

    public Moment Resolve(DateTime clock)
    {
        ZoneLocalMapping mapping = rules.MapLocal(LocalDateTime.FromDateTime(clock));
        DateTime In(ZoneInterval interval) => Shift(clock, -interval.WallOffset.ToTimeSpan(), DateTimeKind.Utc);
        DateTime first = In(mapping.EarlyInterval);
        return mapping.Count == 2
            ? new(first, In(mapping.LateInterval), ClockChange.Repeated)
            : new(first, first, mapping.Count == 0 ? ClockChange.Skipped : ClockChange.None);
    }

    public TimeSpan OffsetAt(DateTime utc) =>
        rules.GetUtcOffset(Instant.FromDateTimeUtc(DateTime.SpecifyKind(utc, DateTimeKind.Utc))).ToTimeSpan();

    /// <summary>Each offset that the clocks keep in a span of time, and when it begins. The first begins with the span.</summary>
    public IEnumerable<(DateTime From, TimeSpan Offset)> OffsetsBetween(DateTime fromUtc, DateTime toUtc) =>
        rules.GetZoneIntervals(Instant.FromDateTimeUtc(fromUtc), Instant.FromDateTimeUtc(toUtc))
            .Select((interval, index) => (index == 0 ? fromUtc : interval.Start.ToDateTimeUtc(), interval.WallOffset.ToTimeSpan()));

    public DateTime ToLocal(DateTime utc) => Shift(utc, OffsetAt(utc), DateTimeKind.Unspecified);

    /// <summary>A time as reports show it, to the minute.</summary>
    public string Show(DateTime utc) => ToLocal(utc).ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    /// <summary>A warning for a local time that summer time skips or repeats. Null for any other time.</summary>
    public string? Doubt(DateTime clock) => Resolve(clock) switch
    {
        { Change: ClockChange.Skipped } moment =>
            $"{clock:yyyy-MM-dd HH:mm} never happened in {Id}, since the clocks went forward; it is read as {Show(moment.Utc)}",
        { Change: ClockChange.Repeated } =>
            $"{clock:yyyy-MM-dd HH:mm} happened twice in {Id}, since the clocks went back; it is read as the first of the two",
        _ => null,
    };

    public override string ToString() => Id;

    [GeneratedRegex(@"^(?:UTC|GMT)? ?([+-])([0-9]{1,2})(?::?([0-5][0-9]))?$", RegexOptions.IgnoreCase)]
    private static partial Regex FixedOffset();
}
