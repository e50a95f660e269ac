using FabSched.Simulation.Fabs;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>The columns that together give a random time.</summary>
internal sealed record TimeColumns(string Distribution, string Mean, string Spread, string Unit);

/// <summary>Reads lengths of time, which take a column for the number and another for its unit.</summary>
internal static class TimeCells
{
    private static readonly (string, double)[] Units =
    [
        .. Spellings(1, "sec", "secs", "s", "second", "seconds"),
        .. Spellings(Duration.Minute, "min", "mins", "minute", "minutes"),
        .. Spellings(Duration.Hour, "hr", "hrs", "h", "hour", "hours"),
        .. Spellings(Duration.Day, "day", "days", "d"),
        .. Spellings(7 * Duration.Day, "week", "weeks", "wk"),
    ];

    private enum Shape
    {
        Constant,
        Uniform,
        Exponential,
    }

    /// <summary>A time in seconds. Its unit may be blank only if there is a <paramref name="usualUnitSeconds"/>.</summary>
    public static double? Seconds(this Row row, string column, string unitColumn, double? usualUnitSeconds = null)
    {
        double? amount = row.Number(column, 0, double.MaxValue);
        if (amount > 0 && !row.Has(unitColumn) && usualUnitSeconds is null)
        {
            row.Error(unitColumn, $"{column} needs a unit here: sec, min, hr or day");
        }

        double? unit = row.Has(column) ? row.Keyword(unitColumn, Units) ?? usualUnitSeconds : null;
        double? seconds = amount == 0 ? 0 : amount * unit;
        if (seconds > FabLimits.TimeDays * Duration.Day)
        {
            row.Error(column, $"{Quote(row[column])} {row[unitColumn]} is above the limit of {FabLimits.TimeDays:N0} days");
            return null;
        }

        return seconds;
    }

    public static Duration? Time(this Row row, TimeColumns columns)
    {
        Shape? shape = row.Keyword(
            columns.Distribution, ("constant", Shape.Constant), ("uniform", Shape.Uniform), ("exponential", Shape.Exponential));
        double spread = row.Seconds(columns.Spread, columns.Unit) ?? 0;
        if (spread > 0)
        {
            row.Require(columns.Mean);
        }

        if (row.Seconds(columns.Mean, columns.Unit) is not { } mean)
        {
            return null;
        }

        if (spread > 0 && shape is Shape.Constant or Shape.Exponential)
        {
            row.Warn(columns.Spread, $"only a uniform time has a spread, so it is ignored; see {columns.Distribution}");
            spread = 0;
        }

        if (spread > mean)
        {
            row.Error(columns.Spread, $"the spread is above the mean {row[columns.Mean]}, so times could be negative");
        }

        return shape == Shape.Exponential ? Duration.Exponential(mean) : new(mean, spread);
    }

    /// <summary>The time between the occurrences of something that repeats.</summary>
    public static Duration? Period(this Row row, TimeColumns columns)
    {
        Duration? period = row.Time(columns);
        if (period?.MeanSeconds < FabLimits.ShortestPeriodSeconds)
        {
            row.Error(columns.Mean, "the time between repeats must be at least a second");
        }

        return period;
    }

    private static IEnumerable<(string, double)> Spellings(double seconds, params string[] words) => words.Select(word => (word, seconds));
}
