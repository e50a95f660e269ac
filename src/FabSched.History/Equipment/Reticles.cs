using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Records;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.History.Equipment;

/// <summary>
/// Finds each step's reticle, and its copies. Where the export names none, a step that never runs on two tools at once has one.
/// </summary>
internal static class Reticles
{
    public static void Fit(GroupLog log)
    {
        foreach (StepDraft step in log.Group.Steps)
        {
            int named = step.Stays.CountBy(stay => log.Fab[stay].Reticle).MaxBy(reticle => reticle.Value).Key;
            step.Reticle = named == Stay.Unknown ? null : log.Fab.History.Reticles[named];
        }

        bool areNamed = log.Fab.History.Reticles.Count > 0;
        if (!areNamed)
        {
            Infer(log);
        }

        foreach (var users in log.Jobs.Where(job => job.Step.Reticle is not null).GroupBy(job => job.Step.Reticle!))
        {
            int[] inUse = [.. InUseAtStart(users).Select(use => 1 + use.Others.Count(other => Overlaps(other, use.Job)))];
            int copies = log.Group.Reticles[users.Key] = inUse.OrderDescending().ElementAt(inUse.Length / 300);
            foreach ((Job job, List<Job> others) in InUseAtStart(users).Where(use => use.Others.Count >= copies))
            {
                job.Ready =
                    Math.Max(job.Ready, Math.Min(job.Start, others.Select(other => other.End).OrderDescending().ElementAt(copies - 1)));
            }
        }

        if (log.Group.Reticles.Count > 0)
        {
            int single = log.Group.Reticles.Count(reticle => reticle.Value == 1);
            log.Guess(
                "Reticles",
                $"It uses {Phrase.Count(log.Group.Reticles.Count, "reticle")}, {single:N0} with a single copy.",
                areNamed ? "A reticle has as many copies as there were tools that used it at once."
                    : "The export names none. These steps never ran on two tools at once, and their lots waited for each other.",
                isDoubtful: !areNamed);
        }
    }

    private static bool Overlaps(Job first, Job second) => first.Tool != second.Tool && second.Start < first.End - Job.Tolerance;

    /// <summary>Each job, with the last job before it on each tool.</summary>
    private static IEnumerable<(Job Job, List<Job> Others)> InUseAtStart(IEnumerable<Job> jobs)
    {
        List<Job> latest = [];
        foreach (Job job in jobs)
        {
            latest.RemoveAll(other => other.End < job.Start - Duration.Day);
            yield return (job, latest);
            latest.RemoveAll(other => other.Tool == job.Tool);
            latest.Add(job);
        }
    }

    /// <summary>A step's own evidence may be thin, so the group's steps that never overlap are judged together.</summary>
    private static void Infer(GroupLog log)
    {
        const int LeastHandovers = 10;
        Dictionary<StepDraft, int> handovers = [];
        foreach (StepDraft step in log.Group.Steps.Where(step => step.Batch is null && log[step].Count > 1))
        {
            (Job First, Job Second)[] pairs = [.. log[step].Zip(log[step].Skip(1)).Where(pair => pair.First.Tool != pair.Second.Tool)];
            if (pairs.Count(pair => Overlaps(pair.First, pair.Second)) <= pairs.Length / 300)
            {
                // The second lot waited beside its idle tool for as long as the first ran.
                handovers[step] = pairs.Count(pair => pair.Second.Previous is { } before
                    && Math.Max(pair.Second.Ready, before.End) + log.Fab.LongestTrip < pair.First.End
                    && pair.Second.Start < pair.First.End + Math.Max(log.Fab.LongestTrip, pair.First.Seconds / 2));
            }
        }

        int contested = handovers.Count(step => step.Value > 0);
        if (handovers.Values.Sum() >= Math.Max(LeastHandovers, 0.002 * handovers.Keys.Sum(step => log[step].Count)))
        {
            bool isTheRule = 2 * contested > log.Group.Steps.Count;
            foreach (StepDraft step in handovers.Keys.Where(step => isTheRule || handovers[step] >= 3))
            {
                step.Reticle = $"{step.Product.Name}_{step.Label}";
            }
        }
    }
}
