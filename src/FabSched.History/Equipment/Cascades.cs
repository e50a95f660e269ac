using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;

namespace FabSched.History.Equipment;

/// <summary>Finds the tools that take a lot while the last is still inside, and after what interval.</summary>
internal static class Cascades
{
    public static void Fit(GroupLog log)
    {
        Job[] followers = [.. log.Jobs.Where(job => job.Previous is not null && double.IsFinite(job.End))];
        Tally overlaps = Tally.Of(followers.Select(job => job.Start < job.Previous!.End));
        bool hasTwoSlots = followers.Count(job => job.Start < job.Previous!.Previous?.End - Job.Tolerance) < 0.1 * overlaps.Hits;
        double usualShare = new Sample(Prompt(followers, hasTwoSlots).Select(job => Interval(job) / job.Previous!.Seconds)).Median;
        if (!overlaps.Exceeds(0.01) || usualShare is not < 0.998)
        {
            return;
        }

        (log.Group.Cascades, log.Group.HasTwoSlots) = (true, hasTwoSlots);
        SetIntervals(log, followers, usualShare);
        SetFreeTimes(log);

        // If the interval runs from the start of a setup, the job after one comes early by the length of that setup. Where a step
        // is set up for every lot, that has also made its interval too short, so the intervals are found again.
        Tally early = Tally.Of(followers.Where(job => !job.Previous!.IsBlocked).Select(job => job.Gap < -2 * Job.Tolerance));
        if (hasTwoSlots && early.Exceeds(0.005))
        {
            log.Group.IntervalExcludesSetup = true;
            SetFreeTimes(log);
            SetIntervals(log, followers, usualShare);
            SetFreeTimes(log);
        }

        log.Guess(
            "Cascading",
            $"A tool takes its next lot after about {usualShare:0%} of a stay. It holds {(hasTwoSlots ? "two lots" : "several")}.",
            $"{overlaps} jobs started before the one ahead had ended.");
    }

    /// <summary>The jobs that came as soon as their tool would take them, as far as one can tell.</summary>
    private static IEnumerable<Job> Prompt(Job[] followers, bool hasTwoSlots) => followers
        .Where(job => job.Previous!.FreesIsSure && Interval(job) > 0 && (job.Start < job.Previous.End || job.Ready < job.Previous.End))
        .Where(job => !hasTwoSlots || !IsHeldUp(job.Previous!, job.Start));

    /// <summary>
    /// Estimates each interval as the most common time between track-ins. Setups and outages lengthen some, but by varying amounts.
    /// </summary>
    private static void SetIntervals(GroupLog log, Job[] followers, double usualShare)
    {
        ILookup<StepDraft, double> seen =
            Prompt(followers, log.Group.HasTwoSlots).ToLookup(job => job.Previous!.Step, job => Interval(job) * Scale(job.Previous!));
        foreach (StepDraft step in log.Group.Steps)
        {
            Sample stays = new(log[step].Where(job => double.IsFinite(job.End)).Select(job => job.Seconds * Scale(job)));
            double interval = seen[step].Count() >= 5 ? new Sample(seen[step]).Mode : usualShare * stays.Quantile(0.25);

            // A time that is longer than any stay includes the next job's setup.
            Sample shorter = new(seen[step].Where(seconds => seconds <= stays.Quantile(0.99)));
            interval = interval > stays.Quantile(0.99) && shorter.Count >= Math.Max(5, seen[step].Count() / 5) ? shorter.Mode : interval;
            step.IntervalSeconds = interval < stays.Quantile(0.25) ? interval : 0;
        }
    }

    private static void SetFreeTimes(GroupLog log)
    {
        foreach (Job job in log.ByTool.Values.SelectMany(jobs => jobs).Where(job => job.Step.IntervalSeconds > 0))
        {
            if (log.Group.IntervalExcludesSetup)
            {
                // Only the gap of a job that was waiting shows its setup. A job that started at once had none.
                bool waited = job.Previous is { FreesIsSure: true } last && job.Ready <= last.Frees
                    && !job.Tool.OutagesIn(last.Start, job.Start).Any();
                job.HeadStart = waited && job.Gap > 2 * Job.Tolerance ? job.Gap : 0;
                job.FreesIsSure = job.End >= log.Fab.History.Begin && (waited || job.Start < job.Ready);
            }

            double due = job.Start - job.HeadStart + job.Step.IntervalSeconds / Scale(job);
            job.IsBlocked = log.Group.HasTwoSlots && IsHeldUp(job, due);
            job.Frees = job.IsBlocked ? Math.Max(due, job.Previous!.End) : due;
        }
    }

    /// <summary>Whether the lot ahead of a job was still in the second slot at about this time. Loading may lie between the two.</summary>
    private static bool IsHeldUp(Job job, double time) =>
        job.Previous?.End > time - Math.Clamp((time - job.Start) / 4, Job.Tolerance, 3 * Job.Tolerance);

    private static double Interval(Job follower) => follower.Start - follower.Previous!.Start + follower.Previous.HeadStart;

    /// <summary>Turns a job's time into that for one lot or wafer on a tool of speed 1.</summary>
    private static double Scale(Job job) => Speeds.Of(job) / (job.Step.ByWafer ? job.Wafers : 1);
}
