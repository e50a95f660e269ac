using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.History.Equipment;

/// <summary>Finds the steps that run in batches, which steps share them, and their least and largest size.</summary>
internal static class Batches
{
    public static void Fit(GroupLog log)
    {
        Job[] shared = [.. log.Jobs.Where(job => job.Lots > 1)];
        Dictionary<StepDraft, int> staysShared = shared.SelectMany(job => job.Stays).CountBy(stay => log.Fab.StepOf[stay]).ToDictionary();
        StepDraft[] steps = [.. log.Group.Steps.Where(step => staysShared.GetValueOrDefault(step) > Math.Max(2, 0.2 * step.Stays.Count))];
        if (steps.Length == 0)
        {
            return;
        }

        Partition<StepDraft> partners = Partners(log, shared);
        int groupMost = Most(shared);
        foreach (StepDraft[] family in steps.GroupBy(partners.Find).Select(family => family.ToArray()))
        {
            Job[] jobs = [.. family.SelectMany(step => log[step]).OrderBy(job => job.Start)];
            int[] sizes = [.. family.SelectMany(step => step.Stays).Select(stay => Wafers(log, stay))];
            int largestLot = family.Select(step => step.Product).Distinct().SelectMany(product => product.Starts)
                .Select(stay => Wafers(log, stay)).Concat(sizes).Max();
            int seen = Most(jobs);
            int most = Math.Max(LeavesLotsBehind(log, jobs, seen) ? seen : Math.Max(seen, groupMost), largestLot);
            foreach (StepDraft step in family)
            {
                step.Batch = (Math.Min(most, Least(log, jobs, sizes)), most);
                step.BatchFamily = family.Length > 1 ? $"Batch_{family[0].Product.Name}_{family[0].Label}" : null;
            }
        }

        string limits = Guess.List(steps.Select(step => $"{step.Batch?.Least} to {step.Batch?.Most}").Distinct());
        log.Guess(
            "Batches",
            $"It runs {Phrase.Count(steps.Length, "step")} in batches of {limits} wafers. "
                + (steps.Any(step => step.BatchFamily is not null) ? "Steps with the same DESC share them." : "Each step has its own."),
            $"In {shared.Length:N0} of {log.Jobs.Length:N0} jobs, several lots started and ended together.");
    }

    private static int Wafers(GroupLog log, int stay) => log.Fab[stay].Wafers > 0 ? log.Fab[stay].Wafers : RouteStep.StandardLotWafers;

    private static Partition<StepDraft> Partners(GroupLog log, Job[] shared)
    {
        Partition<StepDraft> partners = new();
        foreach (((StepDraft first, StepDraft other), int count) in shared
            .SelectMany(job => job.Stays.Select(stay => (job.Step, Other: log.Fab.StepOf[stay]))).CountBy(pair => pair))
        {
            if (count > 0.01 * Math.Min(first.Stays.Count, other.Stays.Count))
            {
                partners.Join(first, other);
            }
        }

        return partners;
    }

    private static int Most(Job[] jobs) =>
        jobs.Length == 0 ? 0 : jobs.Select(job => job.Wafers).OrderDescending().ElementAt(jobs.Length / 500);

    /// <summary>Whether a batch of the largest size left a waiting lot behind. If none did, the tool may hold more than was seen.</summary>
    private static bool LeavesLotsBehind(GroupLog log, Job[] jobs, int most) => jobs.Zip(jobs.Skip(1)).Any(pair =>
        pair.First.Wafers >= most
            && pair.Second.Stays.Any(stay => log.Fab.SetOut[stay] + log.Fab.LongestTrip + Duration.Hour < pair.First.Start));

    /// <summary>The minimum batch: the smallest size that is too common to be a mistake, or a larger batch with a lost row.</summary>
    private static int Least(GroupLog log, Job[] jobs, int[] lotSizes)
    {
        double strays = 0.01 + 2 * log.Fab.LostShare * jobs.Select(job => job.Lots).DefaultIfEmpty().Average();
        int least = jobs.Select(job => job.Wafers).Order().ElementAtOrDefault((int)(Math.Min(0.25, strays) * jobs.Length));

        // Where lots differ in size, the smallest batch that was seen lies above the minimum by some part of a small lot.
        Sample sizes = new(lotSizes.Select(wafers => (double)wafers));
        return Math.Max(1, sizes.Deviation > 0 ? least - (int)(sizes.Quantile(0.02) / 3) : least);
    }
}
