using FabSched.History.Jobs;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Downtime;

/// <summary>
/// Finds holds in a history that records none. A lot was on hold if a suitable tool stood idle, and then took another lot that had just
/// arrived, which proves that the tool was up. If the history does record holds, such a lot has a missing row, and must not make idle tools
/// look down.
/// </summary>
internal static class HiddenHolds
{
    private const double Shortest = 30 * Duration.Minute;

    public static void Fit(GroupLog log)
    {
        Job[] woke = [.. log.Jobs.Where(job => job.SetOut > job.Previous?.Frees && job.Start < job.Ready + log.LongestPreparation(job))];
        double[] times = [.. woke.Select(job => job.SetOut)];
        Array.Sort(times, woke);
        double usualWait =
            log.Jobs.Select(job => job.Start - job.Ready).Where(double.IsFinite).Order().ElementAtOrDefault(log.Jobs.Length / 2);
        foreach (Job job in log.Jobs
            .Where(job => job.Start - job.Ready > Shortest + log.LongestPreparation(job) && !FollowsRepair(log, job)))
        {
            int found = Array.BinarySearch(times, job.Start - log.LongestPreparation(job) - log.Fab.LongestTrip);
            double passedAt =
                Enumerable.Range(0, found < 0 ? ~found : found).Reverse().TakeWhile(index => times[index] > job.Ready + Shortest)
                .Where(index => GroupLog.MayRun(woke[index].Tool, job) && !log.RunMayBar(woke[index], job))
                .Select(index => times[index]).FirstOrDefault(double.NaN);

            // With a state log there is a second proof: the lot's own tool stood idle with no outage.
            bool toolWaited = job.Previous is { } last && job.Gap > Shortest + log.LongestPreparation(job) && !log.RunMayBar(job, job)
                && !job.Tool.OutagesIn(last.Frees, job.Start).Any();
            if (double.IsFinite(passedAt) || (toolWaited && log.Fab.History is { RecordsStates: true, RecordsHolds: false }))
            {
                double released = toolWaited
                    ? job.Start - log.Fab.LongestTrip
                    : Math.Max(passedAt, job.Start - log.Fab.LongestTrip - Math.Max(0, usualWait));
                int stay = job.Stays.First(one => log.Fab.SetOut[one] == job.SetOut);
                if (!log.Fab.History.RecordsHolds)
                {
                    log.Group.HiddenHolds.Add((log.Fab.StepOf[stay - 1], Math.Max(1, released - job.SetOut)));
                }

                // The end of the hold is only a guess, so other estimators must not use this wait.
                job.SetOut = job.Ready = double.NaN;
            }
        }
    }

    /// <summary>A breakdown during loading keeps the lot on its tool, and puts off the track-in.</summary>
    private static bool FollowsRepair(GroupLog log, Job job) =>
        job.Tool.OutagesIn(job.Start - log.LongestPreparation(job), job.Start).Any(outage => outage.Start > job.SetOut);
}
