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

    /// <summary>A constant is a uniform time that may have no spread.</summary>
    private static readonly (string, (Distribution, bool HasSpread))[] Distributions =
    [
        ("constant", (Distribution.Uniform, false)), ("uniform", (Distribution.Uniform, true)),
        ("exponential", (Distribution.Exponential, false)), ("normal", (Distribution.Normal, true)),
        ("lognormal", (Distribution.Lognormal, true)), ("log-normal", (Distribution.Lognormal, true)),
        ("gamma", (Distribution.Gamma, true)), ("weibull", (Distribution.Weibull, true)), ("triangular", (Distribution.Triangular, true)),
    ];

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
        (Distribution distribution, bool hasSpread) = row.Keyword(columns.Distribution, Distributions) ?? (Distribution.Uniform, true);
        double spread = row.Seconds(columns.Spread, columns.Unit) ?? 0;
        if (spread > 0)
        {
            row.Require(columns.Mean);
        }

        if (row.Seconds(columns.Mean, columns.Unit) is not { } mean)
        {
            return null;
        }

        if (spread > 0 && !hasSpread)
        {
            row.Warn(columns.Spread, $"a constant or exponential time has no spread, so it is ignored; see {columns.Distribution}");
            spread = 0;
        }

        CheckSpread(row, columns, distribution, mean, spread);
        return new(mean, spread, distribution);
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

    private static void CheckSpread(Row row, TimeColumns columns, Distribution distribution, double mean, double spread)
    {
        if (distribution is Distribution.Uniform or Distribution.Triangular && spread > mean)
        {
            row.Error(columns.Spread, $"the spread is above the mean {row[columns.Mean]}, so times could be negative");
        }
        else if (spread > FabLimits.Variation * mean)
        {
            row.Error(columns.Spread, $"the standard deviation is above the limit of {FabLimits.Variation} times the mean");
        }
        else if (distribution == Distribution.Normal && spread > mean / 2)
        {
            row.Warn(columns.Spread, "over 2% of these times fall below zero and count as zero, which raises the mean; try lognormal");
        }
        else if (distribution is not (Distribution.Uniform or Distribution.Exponential) && mean > 0 && !row.Has(columns.Spread))
        {
            row.Warn(columns.Spread, $"it is blank, so this {row[columns.Distribution].ToLowerInvariant()} time is constant");
        }
    }

    private static IEnumerable<(string, double)> Spellings(double seconds, params string[] words) => words.Select(word => (word, seconds));
}
