using FabSched.History.Drafts;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Flow;

/// <summary>Finds the time between tools, from the lots that found their next tool free.</summary>
internal static class Transport
{
    private const int LeastTrips = 50;
    private const string Everywhere = "Fab";

    /// <summary>A first, generous bound. The estimators of tool groups need it, to know which lots were waiting.</summary>
    public static void Bound(FabDraft fab)
    {
        Sample lags = new(fab.Tools.SelectMany(tool => tool.Stays.Skip(1).Zip(tool.Stays)
            .Where(pair => fab.SetOut[pair.First] > fab[pair.Second].End)
            .Select(pair => fab[pair.First].Start - fab.SetOut[pair.First])));
        fab.LongestTrip = lags.Count == 0 ? 0 : lags.Median + 4 * (lags.Median - lags.Quantile(0.25));
    }

    public static void Fit(FabDraft fab)
    {
        // A cascading tool loads while it works, so its gaps do not show loading. Use the median of the other groups.
        Sample known = new(fab.Groups.Select(group => group.HandlingSeconds).OfType<double>());
        fab.Groups.ForEach(group => group.HandlingSeconds ??= group.IsDelay || known.Count == 0 ? 0 : known.Median);

        Sample all = new(fab.Groups.SelectMany(Trips));
        if (all.Count == 0)
        {
            return;
        }

        // A group has a location of its own if the moves to it and from it both differ from the rest.
        ILookup<GroupDraft, double> leaving = fab.Groups.SelectMany(group => group.Trips.Zip(Trips(group)))
            .ToLookup(trip => trip.First.From, trip => trip.Second);
        bool Differ(Sample trips) =>
            trips.Count >= LeastTrips && Math.Abs(trips.Median - all.Median) > Math.Max(2 * Duration.Minute, 0.6 * all.Median);
        foreach (GroupDraft group in fab.Groups.Where(group => Differ(new(Trips(group))) && Differ(new(leaving[group]))))
        {
            group.Location = fab.Groups.Count < FabLimits.Locations ? group.Name : Everywhere;
        }

        ILookup<(string, string), double> trips = fab.Groups
            .SelectMany(group => group.Trips.Zip(Trips(group), (trip, seconds) => (Way: (trip.From.Location, group.Location), seconds)))
            .ToLookup(trip => trip.Way, trip => trip.seconds);
        foreach ((string from, string to) in Ways(fab))
        {
            Sample seen = (trips[(from, to)].Count() >= LeastTrips / 10 ? new(trips[(from, to)]) : all).Bulk(Duration.Minute);
            RandomTime time = seen.Mean < 1 ? RandomTime.Constant(0) : RandomTime.Of(seen);
            fab.Transports.Add((from, to, time));
            fab.Guesses.Add(new(
                "Transport",
                from == Everywhere && to == Everywhere ? Everywhere : $"{from} to {to}",
                $"A move takes {Guess.Time(time.MeanSeconds)}.",
                $"That is the time from track-out to track-in, less loading, of {seen.Count:N0} lots that found a tool free."));
        }
    }

    private static IEnumerable<double> Trips(GroupDraft group) =>
        group.Trips.Select(trip => Math.Max(0, trip.Seconds - group.HandlingSeconds!.Value));

    private static IEnumerable<(string From, string To)> Ways(FabDraft fab) =>
        Enumerable.Range(0, fab.StepOf.Length).Where(fab.GoesOn)
            .Select(stay => (From: fab.StepOf[stay].Group, To: fab.StepOf[stay + 1].Group))
            .Distinct().Select(way => (way.From.Location, way.To.Location)).Distinct()
            .OrderBy(way => way.Item1, StringComparer.Ordinal).ThenBy(way => way.Item2, StringComparer.Ordinal);
}
