using FabSched.History.Jobs;

namespace FabSched.History.Downtime;

/// <summary>The stretches of time in which a group's jobs surely waited for nothing but a tool.</summary>
internal sealed class Waits
{
    private readonly GroupLog log;
    private readonly Job[] jobs;
    private readonly double[] starts;

    /// <summary>The earliest time from which this job or a later one waited, so that a search knows when to stop.</summary>
    private readonly double[] earliest;

    public Waits(GroupLog log)
    {
        this.log = log;
        jobs = [.. log.Jobs.Where(job => job.Ready < Until(job))];
        starts = [.. jobs.Select(job => job.Start)];
        earliest = new double[jobs.Length];
        for (int index = jobs.Length - 1; index >= 0; index--)
        {
            earliest[index] = Math.Min(jobs[index].Ready, index + 1 < jobs.Length ? earliest[index + 1] : double.PositiveInfinity);
        }
    }

    /// <summary>
    /// The waits that overlap a time in which a tool stood idle before <paramref name="next"/>, of jobs that it could run.
    /// </summary>
    public IEnumerable<(double From, double To)> Beside(Job next, double from, double to)
    {
        const int MostLookedAt = 500;
        int first = Array.BinarySearch(starts, from) is var found and < 0 ? ~found : Array.BinarySearch(starts, from);
        for (int index = first; index < Math.Min(jobs.Length, first + MostLookedAt) && earliest[index] < to; index++)
        {
            Job job = jobs[index];

            // Once its own tool was free, the lot may have been on it, held up by a breakdown before the track-in.
            double until = job.Tool == next.Tool ? Until(job) : Math.Min(Until(job), job.Previous?.Frees ?? job.Ready);
            if (job.Ready < Math.Min(to, until) && until > from && GroupLog.MayRun(next.Tool, job) && !log.RunMayBar(next, job))
            {
                yield return (job.Ready, until);
            }
        }
    }

    private double Until(Job job) => job.Start - log.LongestPreparation(job);
}
