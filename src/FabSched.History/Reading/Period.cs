using FabSched.History.Records;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Reading;

/// <summary>The stretch of time that an export covers, judged by the hours in which it has rows.</summary>
internal sealed class Period
{
    private readonly SortedDictionary<long, int> staysByHour;
    private readonly long firstHour;
    private readonly long lastHour;

    public Period(ReadOnlySpan<Stay> stays)
    {
        Dictionary<long, int> counts = [];
        foreach (ref readonly Stay stay in stays)
        {
            counts[HourOf(stay)] = counts.GetValueOrDefault(HourOf(stay)) + 1;
        }

        staysByHour = new(counts);
        if (stays.IsEmpty)
        {
            return;
        }

        // Grow the period outwards from the bulk of the stays. Stop at a pause that is far longer than any inside it.
        long[] hours = [.. staysByHour.Keys];
        int strays = stays.Length / 100, fromStart = 0, fromEnd = 0;
        int first = hours.TakeWhile(hour => (fromStart += counts[hour]) <= strays).Count();
        int last = hours.Length - 1 - hours.AsEnumerable().Reverse().TakeWhile(hour => (fromEnd += counts[hour]) <= strays).Count();
        long longest =
            24 + 2 * Enumerable.Range(first, last - first).Select(index => hours[index + 1] - hours[index]).DefaultIfEmpty().Max();
        while (first > 0 && hours[first] - hours[first - 1] <= longest)
        {
            first--;
        }

        while (last < hours.Length - 1 && hours[last + 1] - hours[last] <= longest)
        {
            last++;
        }

        (firstHour, lastHour) = (hours[first], hours[last]);
    }

    /// <summary>The start of the first busy day. An export may have a few earlier rows, such as the first steps of its lots.</summary>
    public double BusyFrom
    {
        get
        {
            var days = staysByHour.Where(hour => hour.Key >= firstHour).GroupBy(hour => (hour.Key - firstHour) / 24)
                .Select(day => (Hour: day.First().Key, Stays: day.Sum(hour => hour.Value))).ToList();
            int usual = days.Select(day => day.Stays).Order().ElementAtOrDefault(days.Count / 2);
            return days.Find(day => 4 * day.Stays >= usual).Hour * Duration.Hour;
        }
    }

    /// <summary>A mistyped or default date would stretch the history over days in which nothing happened.</summary>
    public bool IsStray(in Stay stay) => HourOf(stay) < firstHour || HourOf(stay) > lastHour
        || stay.Start < firstHour * Duration.Hour - Math.Max(30 * Duration.Day, (lastHour - firstHour) * Duration.Hour / 2);

    /// <summary>
    /// The hours without a stay, if the fab is busy in nearly all others. A file may be missing, or the clocks have jumped.
    /// </summary>
    public IEnumerable<(double From, double To)> Holes()
    {
        const int Busy = 20;
        long[] hours = [.. staysByHour.Keys.Where(hour => hour >= firstHour && hour <= lastHour)];
        (long Before, long After)[] holes = [.. hours.Zip(hours.Skip(1)).Where(pair => pair.Second - pair.First > 1)];
        return holes.Length <= 5 && hours.Count(hour => staysByHour[hour] >= Busy) > 0.9 * hours.Length
            ? holes.GroupBy(hole => holes.First(first => hole.Before - first.After < 24))
                .Select(day => ((day.Key.Before + 1) * Duration.Hour, day.Last().After * Duration.Hour))
            : [];
    }

    private static long HourOf(in Stay stay) => (long)Math.Floor((stay.HasEnded ? stay.End : stay.Start) / Duration.Hour);
}
