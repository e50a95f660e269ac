using FabSched.History.Jobs;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Downtime;

/// <summary>
/// Finds outages that no log shows, from gaps in which a tool stood idle while a suitable lot waited. Regular gaps become maintenance. The
/// rest become random outages after a job.
/// </summary>
internal static class IdleGaps
{
    private const double Shortest = 10 * Duration.Minute;

    /// <summary>Beside a state log, less than this share of the tools' time is not worth a calendar.</summary>
    private const double LeastShare = 0.005;

    public static void Fit(GroupLog log)
    {
        Waits waits = new(log);
        double shortest = ShortestStop(log);
        Job[] followers = [.. log.Jobs.Where(HasUnloggedGap)];
        List<Stop> stops = [.. followers.Select(job => StopBefore(log, waits, job, shortest)).OfType<Stop>()];
        if (!log.Fab.History.RecordsStates)
        {
            HiddenMaintenance.TakeFrom(log, stops);
        }

        Sample lengths = new(stops.Where(stop => stop.FollowsJob).Select(stop => stop.Seconds));
        if (lengths.Count < 3 || (log.Fab.History.RecordsStates && lengths.Mean * lengths.Count < LeastShare * log.ToolSeconds))
        {
            return;
        }

        // Such an outage shows only if a lot is waiting when the job ends. So measure its rate over the time of those jobs only.
        double watched = followers.Where(job => FoundLotWaiting(waits, job)).Sum(job => job.Previous!.Frees - job.Previous.Start);
        Breakdowns.Add(
            log,
            new($"{log.Group.Name}_Idle", RandomTime.Of(lengths), Math.Max(1, watched / lengths.Count), InterruptsJobs: false),
            "stands idle for no recorded reason",
            $"{lengths.Count:N0} times, a tool ended a job and did not take a lot that was waiting for it.",
            lengths.Count);
    }

    /// <summary>
    /// The shortest gap that counts as an outage. If rows were lost, it must be longer than a job, since a lost row leaves such a gap.
    /// </summary>
    private static double ShortestStop(GroupLog log) => log.Fab.LostShare > 0 && log.Group.Steps.Exists(step => step.Batch is null)
        ? Math.Max(Shortest, 1.5 * new Sample(log.Jobs.Select(job => job.Seconds).Where(double.IsFinite)).Quantile(0.9))
        : Shortest;

    private static bool HasUnloggedGap(Job job) =>
        job.Previous is { FreesIsSure: true } last && double.IsFinite(last.End) && !job.Tool.OutagesIn(last.Start, job.Start).Any();

    private static bool FoundLotWaiting(Waits waits, Job next) =>
        next.Previous!.Frees is var frees && (next.Ready <= frees || waits.Beside(next, frees, frees + 1).Any());

    /// <summary>
    /// Estimates the outage in the gap before a job. Its true ends are unknown, so each is put halfway between its two bounds.
    /// </summary>
    private static Stop? StopBefore(GroupLog log, Waits waits, Job next, double shortest)
    {
        if (next.Gap <= shortest + log.LongestPreparation(next))
        {
            return null;
        }

        double preparation = (log.Group.HandlingSeconds ?? 0) + (next.ChangesSetup ? next.Step.Setup!.Time.MeanSeconds : 0);
        (double from, double to) = (next.Previous!.Frees, next.Start - preparation);
        (double From, double To)[] inVain =
        [
            .. waits.Beside(next, from, to).Select(wait => (From: Math.Max(from, wait.From), To: Math.Min(to, wait.To)))
                .Where(wait => wait.To - wait.From > Shortest / 2),
        ];
        (double first, double last) = inVain is [] ? default : (inVain.Min(wait => wait.From), inVain.Max(wait => wait.To));
        (double start, double end) = ((from + first) / 2, (last + to) / 2);
        return last - first > shortest / 2 ? new(next.Tool, start, end - start, FollowsJob: first == from) : null;
    }
}
