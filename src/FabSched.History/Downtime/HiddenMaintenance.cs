using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;

namespace FabSched.History.Downtime;

/// <summary>A time in which a tool stood idle beside a lot that it could have run.</summary>
internal sealed record Stop(ToolDraft Tool, double Start, double Seconds, bool FollowsJob);

/// <summary>Finds maintenance without a state log, from stops that recur regularly on each tool.</summary>
internal static class HiddenMaintenance
{
    /// <summary>A period must score this many standard deviations above luck.</summary>
    private const double Proof = 6;

    /// <summary>Adds the calendar, if there is one, and removes its stops from the list.</summary>
    public static void TakeFrom(GroupLog log, List<Stop> stops)
    {
        if (Period(stops, log.Fab.History.End - log.Fab.History.Begin) is not { } period)
        {
            return;
        }

        HashSet<Stop> planned = [.. stops.GroupBy(stop => stop.Tool).SelectMany(tool => OnBeat([.. tool], period))];
        Sample lengths = new Sample(planned.Select(stop => stop.Seconds)).Bulk(10 * Duration.Minute);
        if (lengths.Mean < period / 2)
        {
            stops.RemoveAll(planned.Contains);
            log.Group.Calendars.Add(new MaintenanceDraft($"{log.Group.Name}_PM", RandomTime.Of(lengths), period, CountsWafers: false));
            log.Guess(
                "Maintenance",
                $"{log.Group.Name}_PM comes every {Guess.Time(period)}, and takes {Guess.Time(lengths.Mean)}.",
                $"The history has no state log. {planned.Count:N0} times, a tool stood idle beside a waiting lot in this rhythm.");
        }
    }

    /// <summary>Tries the periods from two days to a third of the history.</summary>
    private static double? Period(List<Stop> stops, double span)
    {
        const int Fineness = 16, LeastCycles = 3, MostCycles = 400;
        double typical = new Sample(stops.Select(stop => stop.Seconds)).Median;

        // Long stops say more than short ones, which have many causes.
        (double Time, double Weight)[][] tools =
            [.. stops.GroupBy(stop => stop.Tool, stop => (stop.Start, Math.Min(1, stop.Seconds / typical))).Select(tool => tool.ToArray())];
        int tries = (int)(Fineness * (Math.Min(MostCycles, span / (2 * Duration.Day)) - LeastCycles));
        (double Period, double Score)[] scores =
        [
            .. Enumerable.Range(LeastCycles * Fineness, Math.Max(0, tries)).Select(cycles => span * Fineness / cycles)
                .Select(period => (period, Score(tools, period))),
        ];
        double best = scores.Select(one => one.Score).DefaultIfEmpty().Max();
        if (best <= Proof)
        {
            return null;
        }

        // A half or a third of the true period scores well too, but twice the period does not. So take the longest good period.
        double longest = scores.First(one => one.Score > 0.55 * best).Period;
        return scores.Where(one => one.Period > 0.9 * longest && one.Period <= longest).MaxBy(one => one.Score).Period;
    }

    /// <summary>
    /// How regularly the stops recur with this period, by Rayleigh's test. Each stop is a vector whose angle is its phase. Regular stops
    /// point the same way, so their sum is long. Each tool has its own phase.
    /// </summary>
    private static double Score((double Time, double Weight)[][] tools, double period)
    {
        (double excess, double variance) = (0, 0);
        foreach ((double Time, double Weight)[] stops in tools)
        {
            double across = stops.Sum(stop => stop.Weight * Wave(stop.Time / period));
            double up = stops.Sum(stop => stop.Weight * Wave(stop.Time / period - 0.25));
            double byLuck = stops.Sum(stop => Square(stop.Weight));
            excess += Square(across) + Square(up) - byLuck;
            variance += Square(byLuck) - stops.Sum(stop => Square(Square(stop.Weight)));
        }

        return variance > 0 ? excess / Math.Sqrt(variance) : 0;
    }

    /// <summary>One tool's longest stop near each due time. The due times follow the stop that most others line up with.</summary>
    private static IEnumerable<Stop> OnBeat(Stop[] stops, double period)
    {
        double Off(Stop stop, Stop beat) => Math.Abs(Math.IEEERemainder(stop.Start - beat.Start, period)) / period;
        Stop beat = stops.MaxBy(one => stops.Where(stop => Off(stop, one) < 0.03).Sum(stop => Math.Sqrt(stop.Seconds)))!;
        return stops.Where(stop => Off(stop, beat) < 0.06).GroupBy(stop => Math.Round((stop.Start - beat.Start) / period))
            .Select(near => near.MaxBy(stop => stop.Seconds)!);
    }

    private static double Square(double value) => value * value;

    private static double Wave(double turns) => PortableMath.Cos(2 * Math.PI * (turns % 1));
}
