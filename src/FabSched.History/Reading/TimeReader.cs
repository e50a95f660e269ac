using System.Globalization;
using FabSched.History.Records;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Reading;

/// <summary>Reads millions of times. Each way of writing a day is worked out once, and remembered.</summary>
/// <param name="zone">Of the times that give none.</param>
/// <param name="allDays">Dates from the whole history, for those whose order their own table does not settle.</param>
internal sealed class TimeReader(Zone zone, Lazy<Table> allDays)
{
    private const int MostDays = 100_000;

    private static readonly string[] PlainClocks = [@"h\:mm\:ss", @"h\:mm", @"h\:mm\:ss\.FFFFFFF"];

    private readonly Dictionary<string, DateTime> days = [];
    private (Table? Table, Dates Dates) current;

    /// <summary>Null if the cell is blank or faulty. A fault is logged.</summary>
    /// <param name="row">The row.</param>
    /// <param name="column">Its column.</param>
    /// <param name="notBefore">Settles a time that summer time repeats.</param>
    public double? Read(Row row, string column, double notBefore = double.NegativeInfinity)
    {
        if (!row.Has(column) || (Stamp.Parse(row[column]) ?? ReadOtherForm(row, column)) is not { } stamp)
        {
            return null;
        }

        // Systems write the year 1, 1900 or 9999 for a time that they do not know.
        if (stamp.Clock.Year is <= 1900 or >= 2200)
        {
            return null;
        }

        stamp = column == "due" ? stamp.AsDeadline() : stamp;
        if (stamp.Offset is not null || zone.IsUtc)
        {
            return Clock.Seconds(stamp.Clock - (stamp.Offset ?? TimeSpan.Zero));
        }

        Moment moment = zone.Resolve(stamp.Clock);
        return Clock.Seconds(Clock.Seconds(moment.Utc) >= notBefore ? moment.Utc : moment.Later);
    }

    private Stamp? ReadOtherForm(Row row, string column)
    {
        string text = row[column];
        int space = text.LastIndexOf(' ');
        TimeSpan clock = default;
        bool isPlain = space > 0 && TimeSpan.TryParseExact(text.AsSpan(space + 1), PlainClocks, CultureInfo.InvariantCulture, out clock);
        if (isPlain && days.TryGetValue(text[..space], out DateTime day))
        {
            return new(day + clock);
        }

        if (current.Table != row.Table && (DateText.HasShortYear(text) || DateText.Parse(text).IsAmbiguous))
        {
            current = (row.Table, new([allDays.Value]));
        }

        Stamp? stamp = (current.Table == row.Table ? current.Dates : new([])).ReadStamp(row, column);
        if (isPlain && stamp is { Offset: null } read && days.Count < MostDays && (read.Clock - clock).TimeOfDay == TimeSpan.Zero
            && char.IsAsciiDigit(text[space - 1]))
        {
            days[text[..space]] = read.Clock - clock;
        }

        return stamp;
    }
}
