using System.Globalization;
using System.Text.RegularExpressions;
using FabSched.Simulation.Clocks;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>Reads dates as AutoSched, spreadsheets and databases write them. One with a time zone is taken to UTC.</summary>
internal static partial class DateText
{
    private const string HalfDay = @"(?<half>[AP]\.?M\.?|午前|午後|上午|下午|오전|오후)";
    private const string Zone = @"\s*(?<utc>Z|UTC|GMT)?((?<zoneHours>[+-][01][0-9])(:?(?<zoneMinutes>[0-5][0-9]))?)?$";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly DateTime SpreadsheetEpoch = new(1899, 12, 30);

    private static readonly string[] PlainDays =
    [
        "yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "yyyyMMdd", "d.M.yyyy", "d.M.yy", "d-MMM-yyyy", "d-MMM-yy", "d MMM yyyy", "d MMM yy",
        "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy", "MMM d yyyy", "MMMM d yyyy", "ddMMMyyyy", "yyyy-MMM-d", "yyyy'.'M'.'d'.'",
        "yyyy'年'M'月'd'日'", "yyyy'년'M'월'd'일'", "d-M'月'-yy", "d-M'月'-yyyy",
    ];

    private static readonly string[] MonthFirstDays = ["M/d/yy", "M/d/yyyy", "M-d-yy", "M-d-yyyy"];
    private static readonly string[] DayFirstDays = ["d/M/yy", "d/M/yyyy", "d-M-yy", "d-M-yyyy"];
    private static readonly string[] YearFirstDays = ["yy/M/d", "yy-M-d", "yy.M.d", "yy'.'M'.'d'.'"];

    /// <summary>What the text means with the month first, and with the day first.</summary>
    public static Readings<DateTime> Parse(string text)
    {
        TimeSpan? time = Split(text, out ReadOnlySpan<char> day);
        Readings<DateTime> ordered = new(Day(day, MonthFirstDays) + time, Day(day, DayFirstDays) + time);
        if (ordered != default)
        {
            return ordered;
        }

        DateTime? plain = Day(day, PlainDays) + time ?? SpreadsheetSerial(text);
        return new(plain, plain);
    }

    /// <summary>The text of a date as a stamp, given what <see cref="Parse"/> made of it.</summary>
    public static Stamp AsWritten(string text, DateTime parsed)
    {
        Match clock = FindClock(text);
        TimeSpan? offset = clock.Groups["utc"].Success || clock.Groups["zoneHours"].Success ? Offset(clock) : null;
        return new(parsed + (offset ?? default), offset, IsDay: !clock.Success && parsed.TimeOfDay == default);
    }

    /// <summary>Whether the date is three numbers of at most two digits, so that either end could be the year.</summary>
    public static bool HasShortYear(string text) => ShortYear().IsMatch(text);

    public static DateTime? YearFirst(string text)
    {
        TimeSpan? time = Split(text, out ReadOnlySpan<char> day);
        return Day(day, YearFirstDays) + time;
    }

    /// <summary>Whether the text is spelt exactly as AutoSched writes dates, which it does month first.</summary>
    public static bool IsAutoSched(string text) => DateTime.TryParseExact(text, "MM/dd/yy HH:mm:ss", Invariant, default, out _);

    private static DateTime? Day(ReadOnlySpan<char> text, string[] formats) =>
        DateTime.TryParseExact(text, formats, Invariant, DateTimeStyles.AllowWhiteSpaces, out DateTime day)
            && day.Year is >= 1900 and < 2200
            ? day
            : null;

    /// <summary>The time from the day's start in UTC; null if the clock shows no real time.</summary>
    private static TimeSpan? Split(string text, out ReadOnlySpan<char> day)
    {
        Match clock = FindClock(text);
        day = clock.Success ? text.AsSpan(0, clock.Index) : text;
        (int hour, int minute, int second) = (Part(clock, "hour"), Part(clock, "minute"), Part(clock, "second"));
        if (clock.Groups["half"] is { Success: true, Value: var half })
        {
            bool isAfternoon = half is ['P' or 'p', ..] or "午後" or "下午" or "오후";
            hour = hour <= 12 ? hour % 12 + (isAfternoon ? 12 : 0) : isAfternoon ? hour : int.MaxValue;
        }

        if (hour > 23 || minute > 59 || second > 59)
        {
            return null;
        }

        const int TickDigits = 7;
        long ticks = long.Parse(clock.Groups["fraction"].Value.PadRight(TickDigits, '0').AsSpan(0, TickDigits), Invariant);
        return new TimeSpan(hour, minute, second) + new TimeSpan(ticks) - Offset(clock);
    }

    private static Match FindClock(string text) =>
        Clock().Match(text) is { Success: true } separated ? separated : CompactClock().Match(text);

    private static int Part(Match clock, string name) =>
        clock.Groups[name] is { Success: true } part ? int.Parse(part.ValueSpan, Invariant) : 0;

    private static TimeSpan Offset(Match clock) =>
        new(Part(clock, "zoneHours"), Part(clock, "zoneMinutes") * (clock.Groups["zoneHours"].ValueSpan is ['-', ..] ? -1 : 1), 0);

    /// <summary>Days since 1900, as a date cell shows once it has lost its format. Only 1954 to 2119 pass for one.</summary>
    private static DateTime? SpreadsheetSerial(string text)
    {
        Readings<double> number = NumberText.Parse(text);
        return (number.Native ?? number.Foreign) is { } days and >= 20_000 and <= 80_000
            ? SpreadsheetEpoch.AddSeconds(Math.Round(days * 86_400))
            : null;
    }

    // Oracle and DB2 put points between the hour and the minute, and DB2 and SAS join the clock on with a dash or a colon.
    [GeneratedRegex(
        @"(,?\s+|T|(?<=^[0-9]{4}-[0-9]{2}-[0-9]{2})[-_]|(?<=[A-Z][0-9]{4}):|(?<=[日일]))(" + HalfDay + @"\s*)?"
        + @"(?<hour>[0-9]{1,2})[:.](?<minute>[0-9]{2})([:.](?<second>[0-9]{2})([.,:](?<fraction>[0-9]{1,12}))?)?(\s*" + HalfDay + ")?"
        + Zone,
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Clock();

    [GeneratedRegex(
        @"(?<=^[0-9]{8})[ T_-]?(?<hour>[0-9]{2})(?<minute>[0-9]{2})((?<second>[0-9]{2})(\.?(?<fraction>[0-9]{3,9}))?)?" + Zone,
        RegexOptions.ExplicitCapture)]
    private static partial Regex CompactClock();

    [GeneratedRegex(@"^[0-9]{1,2}[-/.] ?[0-9]{1,2}[-/.] ?[0-9]{1,2}(?![0-9])")]
    private static partial Regex ShortYear();
}
