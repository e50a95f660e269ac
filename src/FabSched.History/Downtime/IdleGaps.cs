using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;

namespace FabSched.History.Downtime;

/// <summary>
/// Finds the outages that no log shows, from the gaps in which a tool stood idle beside a lot that it could have run. Those that keep a
/// rhythm are maintenance. The rest come at random, after a job.
/// </summary>
internal static class IdleGaps
{
    private const double Shortest = 10 * Duration.Minute;

    /// <summary>Beside a state log, less than this share of the tools' time is not worth a calendar.</summary>
    private const double LeastShare = 0.005;

    public static void Fit(GroupLog log)
    {
        Waits queue = new(log);

        // A lost row leaves a gap as long as its job.
        bool losesJobs = log.Fab.LostShare > 0 && log.Group.Steps.Exists(step => step.Batch is null);
        double shortest = losesJobs
            ? Math.Max(Shortest, 1.5 * new Sample(log.Jobs.Select(job => job.Seconds).Where(double.IsFinite)).Quantile(0.9))
            : Shortest;
        Job[] followers =
        [
            .. log.Jobs
            .Where(job => job.Previous is { } last && double.IsFinite(last.End) && !job.Tool.OutagesIn(last.Start, job.Start).Any()),
        ];
        List<Stop> stops =
        [
            .. followers.Where(job => job.Gap > shortest + log.LongestPreparation(job)).Select(job => Find(log, queue, job, shortest))
            .OfType<Stop>(),
        ];
        if (!log.Fab.History.RecordsStates && Rhythm(stops, log.Fab.History.End - log.Fab.History.Begin) is { } period)
        {
            AddMaintenance(log, stops, period);
        }

        // An outage that is called during a job shows only if a lot waits when the job ends. So the rate is per working time of those jobs.
        Sample lengths = new(stops.Where(stop => stop.FollowsJob).Select(stop => stop.Seconds));
        if (lengths.Count < 3)
        {
            return;
        }

        double watched = followers.Where(job => queue.Beside(job, job.Previous!.Frees, job.Previous.Frees + 1)
            .Any(wait => wait.From <= job.Previous.Frees) || job.Ready <= job.Previous!.Frees)
            .Sum(job => job.Previous!.Frees - job.Previous.Start);
        if (lengths.Mean * lengths.Count > (log.Fab.History.RecordsStates ? LeastShare : 0) * log.ToolSeconds)
        {
            Breakdowns.Add(
                log,
                new($"{log.Group.Name}_Idle", RandomTime.Of(lengths), Math.Max(1, watched / lengths.Count), false),
                "stands idle for no recorded reason",
                $"{lengths.Count:N0} times, a tool ended a job and did not take a lot that was waiting for it.",
                lengths.Count);
        }
    }

    /// <summary>The outage began before the first lot waited in vain, and ended after the last one did. Each end is put halfway.</summary>
    private static Stop? Find(GroupLog log, Waits queue, Job next, double shortest)
    {
        (double from, double to) = (next.Previous!.Frees,
            next.Start - (log.Group.HandlingSeconds ?? 0) - (next.ChangesSetup ? next.Step.Setup!.Time.MeanSeconds : 0));
        (double From, double To)[] waits =
            [.. queue.Beside(next, from, to).Where(wait => Math.Min(to, wait.To) - Math.Max(from, wait.From) > Shortest / 2)];
        if (waits.Length == 0)
        {
            return null;
        }

        (double first, double last) = (Math.Max(from, waits.Min(wait => wait.From)), Math.Min(to, waits.Max(wait => wait.To)));
        return last - first > shortest / 2
            ? new(next.Tool, (from + first) / 2, (last + to - from - first) / 2, FollowsJob: first == from)
            : null;
    }

    /// <summary>The period at which each tool's stops line up, by Rayleigh's test; null if luck could do as well.</summary>
    private static double? Rhythm(List<Stop> stops, double span)
    {
        const double Proof = 6;
        const int Fineness = 16;
        Stop[][] tools = [.. stops.GroupBy(stop => stop.Tool).Select(tool => tool.ToArray())];
        double typical = new Sample(stops.Select(stop => stop.Seconds)).Median;

        // Long stops say more than short ones, which have many causes.
        double Weight(Stop stop) => Math.Min(1, stop.Seconds / typical);
        double self = stops.Sum(stop => Weight(stop) * Weight(stop));
        double luck =
            Math.Sqrt(tools.Sum(tool => Square(tool.Sum(stop => Square(Weight(stop)))) - tool.Sum(stop => Square(Square(Weight(stop))))));
        double Score(double period) => (tools.Sum(tool => Square(tool.Sum(stop => Weight(stop) * Wave(stop.Start / period)))
            + Square(tool.Sum(stop => Weight(stop) * Wave(stop.Start / period - 0.25)))) - self) / luck;
        if (luck is not > 0)
        {
            return null;
        }

        (double Period, double Score)[] scores =
        [
            .. Enumerable.Range(3 * Fineness, Math.Max(0, (int)(Fineness * (Math.Min(400, span / Duration.Day / 2) - 3))))
                .Select(cycles => span * Fineness / cycles).Select(period => (period, Score(period))),
        ];

        // A half and a third of the period line up as well, and twice the period does not. So the longest good one is taken.
        double best = scores.Select(one => one.Score).DefaultIfEmpty().Max();
        double longest = scores.FirstOrDefault(one => one.Score > Math.Max(best, Proof) * 0.55).Period;
        return best > Proof
            ? scores.Where(one => one.Period > 0.9 * longest && one.Period <= longest).MaxBy(one => one.Score).Period
            : null;
    }

    /// <summary>Takes from <paramref name="stops"/> those that keep the rhythm: for each tool, the nearest to each of its beats.</summary>
    private static void AddMaintenance(GroupLog log, List<Stop> stops, double period)
    {
        List<Stop> planned = [];
        foreach (var tool in stops.GroupBy(stop => stop.Tool))
        {
            double Off(Stop stop, Stop beat) => Math.Abs(Math.IEEERemainder(stop.Start - beat.Start, period)) / period;
            Stop beat = tool.MaxBy(one => tool.Where(stop => Off(stop, one) < 0.03).Sum(stop => Math.Sqrt(stop.Seconds)))!;
            planned.AddRange(tool.Where(stop => Off(stop, beat) < 0.06).GroupBy(stop => Math.Round((stop.Start - beat.Start) / period))
                .Select(near => near.MaxBy(stop => stop.Seconds)!));
        }

        Sample lengths = new Sample(planned.Select(stop => stop.Seconds)).Bulk(Shortest);
        if (lengths.Mean < period / 2)
        {
            stops.RemoveAll(planned.ToHashSet().Contains);
            log.Group.Calendars.Add(new MaintenanceDraft($"{log.Group.Name}_PM", RandomTime.Of(lengths), period, CountsWafers: false));
            log.Guess(
                "Maintenance",
                $"{log.Group.Name}_PM comes every {Guess.Time(period)}, and takes {Guess.Time(lengths.Mean)}.",
                $"The history has no state log. {planned.Count:N0} times, a tool stood idle beside a waiting lot in this rhythm.");
        }
    }

    private static double Square(double value) => value * value;

    private static double Wave(double turns) => PortableMath.Cos(2 * Math.PI * (turns % 1));

    private sealed record Stop(ToolDraft Tool, double Start, double Seconds, bool FollowsJob);
}
