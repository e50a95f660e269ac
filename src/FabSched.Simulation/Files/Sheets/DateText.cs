using System.Globalization;
using System.Text.RegularExpressions;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>Reads dates as AutoSched, spreadsheets and databases write them. One with a time zone is taken to UTC.</summary>
internal static partial class DateText
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly DateTime SpreadsheetEpoch = new(1899, 12, 30);

    private static readonly string[] PlainDays =
    [
        "yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "yyyyMMdd", "d.M.yyyy", "d.M.yy", "d-MMM-yyyy", "d-MMM-yy", "d MMM yyyy", "d MMM yy",
        "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy", "MMM d yyyy", "MMMM d yyyy", "ddMMMyyyy",
    ];

    private static readonly string[] MonthFirstDays = ["M/d/yy", "M/d/yyyy", "M-d-yy", "M-d-yyyy"];
    private static readonly string[] DayFirstDays = ["d/M/yy", "d/M/yyyy", "d-M-yy", "d-M-yyyy"];

    public static Readings<DateTime> Parse(string text)
    {
        Match clock = Clock().Match(text);
        ReadOnlySpan<char> day = clock.Success ? text.AsSpan(0, clock.Index) : text;
        if ((clock.Success ? TimeOfDay(clock) : TimeSpan.Zero) is not { } time)
        {
            return default;
        }

        Readings<DateTime> ordered = new(Day(day, MonthFirstDays) + time, Day(day, DayFirstDays) + time);
        if (ordered != default)
        {
            return ordered;
        }

        DateTime? plain = Day(day, PlainDays) + time ?? SpreadsheetSerial(text);
        return new(plain, plain);
    }

    /// <summary>Whether the text is spelt exactly as AutoSched writes dates, which it does month first.</summary>
    public static bool IsAutoSched(string text) => DateTime.TryParseExact(text, "MM/dd/yy HH:mm:ss", Invariant, default, out _);

    private static DateTime? Day(ReadOnlySpan<char> text, string[] formats) =>
        DateTime.TryParseExact(text, formats, Invariant, DateTimeStyles.AllowWhiteSpaces, out DateTime day)
            && day.Year is >= 1900 and < 2200
            ? day
            : null;

    private static TimeSpan? TimeOfDay(Match clock)
    {
        if (!TimeOnly.TryParse(clock.Groups["time"].ValueSpan, Invariant, out TimeOnly time))
        {
            return null;
        }

        Group zone = clock.Groups["zone"];
        int offset = zone.Success ? int.Parse(zone.Value.Replace(":", "", StringComparison.Ordinal), Invariant) : 0;
        return time.ToTimeSpan() - new TimeSpan(offset / 100, offset % 100, 0);
    }

    /// <summary>Days since 1900, as a date cell shows once it has lost its format. Only 1954 to 2119 pass for one.</summary>
    private static DateTime? SpreadsheetSerial(string text)
    {
        Readings<double> number = NumberText.Parse(text);
        return (number.Native ?? number.Foreign) is { } days and >= 20_000 and <= 80_000
            ? SpreadsheetEpoch.AddSeconds(Math.Round(days * 86_400))
            : null;
    }

    [GeneratedRegex(
        @",?[ T](?<time>[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,7})?)?(\s?[AP]M)?) ?(Z|UTC|(?<zone>[+-][01][0-9]:?[0-5][0-9]))?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Clock();
}
