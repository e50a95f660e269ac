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
        if (!overlaps.Exceeds(0.01))
        {
            return;
        }

        bool hasTwoSlots = followers.Count(job => job.Start < job.Previous!.Previous?.End - Job.Tolerance) < 0.1 * overlaps.Hits;

        // The next track-in comes one interval later, unless a setup, an outage or the lot ahead puts it off. Those vary, so the
        // interval is the commonest time.
        ILookup<StepDraft, Job> prompt = followers
            .Where(job => job.Start > job.Previous!.Start && (job.Start < job.Previous.End || job.Ready < job.Previous.End))
            .Where(job => !hasTwoSlots || !IsHeldUp(job.Previous!, job.Start))
            .ToLookup(job => job.Previous!.Step, job => job);
        double usualShare = new Sample(prompt.SelectMany(jobs => jobs).Select(job => Interval(job) / job.Previous!.Seconds)).Median;
        if (usualShare is not < 0.998)
        {
            return;
        }

        (log.Group.Cascades, log.Group.HasTwoSlots) = (true, hasTwoSlots);
        log.Group.IntervalExcludesSetup = Tally.Of(followers.Select(job => job.Start < job.Previous!.Start)).Exceeds(0.001);
        foreach (StepDraft step in log.Group.Steps)
        {
            double stay =
                new Sample(log[step].Where(job => double.IsFinite(job.End)).Select(job => job.Seconds * Scale(job))).Quantile(0.25);
            double interval = prompt[step].Count() >= 5
                ? new Sample(prompt[step].Select(job => Interval(job) * Scale(job.Previous!))).Mode
                : usualShare * stay;
            step.IntervalSeconds = interval < stay ? interval : 0;
        }

        foreach (Job job in log.Jobs.Where(job => job.Step.IntervalSeconds > 0))
        {
            double due = job.Start + job.Step.IntervalSeconds / Scale(job);
            job.IsBlocked = log.Group.HasTwoSlots && IsHeldUp(job, due);
            job.Frees = job.IsBlocked ? Math.Max(due, job.Previous!.End) : due;
        }

        log.Guess(
            "Cascading",
            $"A tool takes its next lot after about {usualShare:0%} of a stay. It holds {(hasTwoSlots ? "two lots" : "several")}.",
            $"{overlaps} jobs started before the one ahead had ended.");
    }

    /// <summary>Whether the lot ahead of a job was still in the second slot at about this time. Loading may lie between the two.</summary>
    private static bool IsHeldUp(Job job, double time) => job.Previous?.End > time - Math.Min(3 * Job.Tolerance, (time - job.Start) / 4);

    private static double Interval(Job follower) => follower.Start - follower.Previous!.Start;

    /// <summary>Turns a job's time into that for one lot or wafer on a tool of speed 1.</summary>
    private static double Scale(Job job) => Speeds.Of(job) / (job.Step.ByWafer ? job.Wafers : 1);
}
