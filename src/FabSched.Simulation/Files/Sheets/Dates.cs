using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>Reads the dates of tables that belong together. Each table's own dates settle their order, or else those of all.</summary>
/// <param name="tables">Those that belong together.</param>
/// <param name="zone">For <see cref="Read"/>: the zone of the times that give none. By default, UTC.</param>
internal sealed class Dates(IReadOnlyList<Table> tables, Zone? zone = null)
{
    private const string Advice = "write it like 2018-01-31 14:30";

    private readonly Dictionary<Table, YearPlace> yearPlaces = [];

    private enum YearPlace
    {
        Last,

        /// <summary>The year probably comes last, though the dates could also be read with it first.</summary>
        LikelyLast,
        First,
        Unclear,
    }

    /// <summary>Whether any time that <see cref="Read"/> has read gave its own offset.</summary>
    public bool AnyHasOffset { get; private set; }

    /// <summary>A time in UTC, with a warning if summer time puts it in doubt.</summary>
    public DateTime? Read(Row row, string column)
    {
        if (ReadAnyForm(row, column) is not { } stamp)
        {
            return null;
        }

        AnyHasOffset |= stamp.Offset is not null;
        if (stamp.Offset is null && zone?.Doubt(stamp.Clock) is { } doubt)
        {
            row.Warn(column, doubt);
        }

        // Keep the kind Unspecified, because it is part of a fab's fingerprint.
        return DateTime.SpecifyKind(stamp.In(zone ?? Zone.Utc), DateTimeKind.Unspecified);
    }

    /// <summary>A time as it is written, for a reader that settles the zone itself.</summary>
    public Stamp? ReadStamp(Row row, string column) => !row.Has(column) ? null : Stamp.Parse(row[column]) ?? ReadAnyForm(row, column);

    private Stamp? ReadAnyForm(Row row, string column) => Parse(row, column) is { } time ? DateText.AsWritten(row[column], time) : null;

    private DateTime? Parse(Row row, string column)
    {
        string text = row[column];
        Readings<DateTime> date = text.Length is > 0 and <= FabLimits.NameCharacters ? DateText.Parse(text) : default;
        bool isShort = DateText.HasShortYear(text) && !row.Table.Log.ReadsAsFirstReleased;
        switch (isShort ? YearPlaceIn(row.Table) : YearPlace.Last)
        {
            case YearPlace.First:
                row.Warn(column, "dates with two-digit years are read year first, since they lie closest together that way");
                return DateText.YearFirst(text);
            case YearPlace.Unclear:
                row.Error(column, $"{Quote(text)} is ambiguous: it could be {date.Foreign:yyyy-MM-dd} or, with the year first, "
                    + $"{DateText.YearFirst(text):yyyy-MM-dd}; {Advice}");
                return null;
            case YearPlace.LikelyLast:
                row.Warn(column, "dates with two-digit years are read year last, though they could be read year first");
                break;
        }

        if (date == default && text != "")
        {
            row.Error(column, $"{Quote(text)} is not a date; {Advice}");
        }

        return date.IsAmbiguous ? DayOrMonthFirst(row, column, date) : date.Native ?? date.Foreign;
    }

    private DateTime? DayOrMonthFirst(Row row, string column, Readings<DateTime> date)
    {
        Convention own = row.Table.Dates;
        switch (own == Convention.Unknown ? tables.Aggregate(own, (seen, table) => seen | table.Dates) : own)
        {
            case Convention.Native:
                return date.Native;
            case Convention.Foreign:
                return date.Foreign;
            case Convention.Unknown when DateText.IsAutoSched(row[column]):
                const string Reading = "they are read month first, as AutoSched writes them";
                row.Warn(column, $"no date shows whether the day or the month comes first; {Reading}");
                return date.Native;
            default:
                row.Error(column, $"{Quote(row[column])} could be {date.Native:MMMM d} or {date.Foreign:MMMM d}; {Advice}");
                return null;
        }
    }

    private YearPlace YearPlaceIn(Table table)
    {
        if (!yearPlaces.TryGetValue(table, out YearPlace place))
        {
            yearPlaces[table] = place = Judge(table.DateCells()) ?? Judge(tables.SelectMany(any => any.DateCells())) ?? Fallback(table);
        }

        return place;
    }

    /// <summary>
    /// Guesses where the year stands. Reading days as years scatters dates over decades, so we pick the order that keeps them together.
    /// </summary>
    private static YearPlace? Judge(IEnumerable<string> cells)
    {
        const double PlausibleDays = 400;
        Extent yearFirst = new(), monthFirst = new(), dayFirst = new();
        foreach (string cell in cells.Where(DateText.HasShortYear))
        {
            if (!yearFirst.Add(DateText.YearFirst(cell)))
            {
                return YearPlace.Last;
            }

            Readings<DateTime> date = DateText.Parse(cell);
            monthFirst.Add(date.Native);
            dayFirst.Add(date.Foreign);
        }

        double yearLastDays = Math.Min(monthFirst.Days, dayFirst.Days);
        return 2 * yearFirst.Days < yearLastDays ? YearPlace.First
            : 2 * yearLastDays >= yearFirst.Days ? null
            : yearFirst.Days < PlausibleDays && double.IsInfinity(monthFirst.Days) ? YearPlace.LikelyLast
            : YearPlace.Last;
    }

    /// <summary>Dates that can be read month first would be older than 2013 with the year first, and points are a European habit.</summary>
    private static YearPlace Fallback(Table table)
    {
        IEnumerable<string> cells = table.DateCells().Where(DateText.HasShortYear);
        return cells.All(cell => cell.AsSpan(0, 3).Contains('.')) ? YearPlace.LikelyLast
            : cells.All(cell => DateText.Parse(cell).Native is not null) ? YearPlace.Last
            : YearPlace.Unclear;
    }

    /// <summary>The days from the first date to the last; infinite once one could not be read.</summary>
    private sealed class Extent
    {
        private double first = double.PositiveInfinity;
        private double last = double.NegativeInfinity;

        public double Days => last - first;

        public bool Add(DateTime? date)
        {
            first = Math.Min(first, date?.ToOADate() ?? 0);
            last = Math.Max(last, date?.ToOADate() ?? double.PositiveInfinity);
            return date is not null;
        }
    }
}
