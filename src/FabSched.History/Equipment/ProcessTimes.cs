using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;

namespace FabSched.History.Equipment;

/// <summary>Finds each step's process time and its spread. Without a state log, a stay that is far too long holds a repair.</summary>
internal static class ProcessTimes
{
    /// <summary>Returns the length of each repair that only a long stay shows.</summary>
    public static List<double> Fit(GroupLog log)
    {
        List<double> repairs = [];
        foreach (var family in log.Group.Steps.GroupBy(step => (object?)step.BatchFamily ?? step))
        {
            foreach (StepDraft step in family)
            {
                // A batch counts for its first lot's step, so a rare step may have none of its own.
                IReadOnlyList<Job> jobs = log[step].Count > 0 ? log[step] : [.. family.SelectMany(other => log[other])];
                FitStep(log, step, jobs, log[step].Count > 0 ? repairs : []);
            }
        }

        StepDraft[] thin = [.. log.Group.Steps.Where(step => step.Stays.Count < 5)];
        if (thin.Length > 0)
        {
            string names = Guess.List(thin.Select(step => $"{step}"));
            log.Guess("Process times", $"The times of {names} are rough.", "Each has under five stays.", isDoubtful: true);
        }

        return repairs;
    }

    private static void FitStep(GroupLog log, StepDraft step, IReadOnlyList<Job> jobs, List<double> repairs)
    {
        Job[] ended = [.. jobs.Where(job => double.IsFinite(job.End))];
        Job[] plain = ended.Where(job => !job.IsBlocked && job.IsWhole).ToArray() is [_, ..] some ? some : ended;
        if (plain.Length == 0)
        {
            // Its only lots are still in process, so the rest of the group is all there is to go by.
            Sample others = new(log.Jobs.Select(job => job.Seconds).Where(double.IsFinite));
            (step.Process, step.ByWafer) = (RandomTime.Constant(others.Count > 0 ? Math.Max(1, others.Median) : Duration.Hour), false);
            return;
        }

        if (!log.Fab.History.RecordsStates && plain.Length >= 10)
        {
            plain = WithoutRepairs(plain, repairs);
        }

        RandomTime time = RandomTime.Of(new(plain.Select(Basic)));
        if (step is { ByWafer: true, IntervalSeconds: 0 })
        {
            // Small lots take longer for each wafer, and must not count for more than their wafers.
            time = time.WithMean(plain.Sum(job => Basic(job) * job.Wafers) / plain.Sum(job => job.Wafers));
        }

        step.Process = time.MeanSeconds >= FabLimits.ShortestPeriodSeconds ? time : RandomTime.Constant(FabLimits.ShortestPeriodSeconds);
    }

    /// <summary>A job's time as the route gives it: on a tool of speed 1, and for the lot, each wafer or the first wafer.</summary>
    private static double Basic(Job job) => job.Step switch
    {
        { ByWafer: false } => job.Seconds * Speeds.Of(job),
        { IntervalSeconds: 0 } => job.Seconds * Speeds.Of(job) / job.Wafers,
        _ => Math.Max(0, job.Seconds * Speeds.Of(job) - (job.Wafers - 1) * job.Step.IntervalSeconds),
    };

    private static Job[] WithoutRepairs(Job[] jobs, List<double> repairs)
    {
        static double Scaled(Job job) => Math.Max(1, job.Seconds) * Speeds.Of(job) / (job.Step.ByWafer ? job.Wafers : 1);
        Sample logs = new(jobs.Select(job => PortableMath.Log(Scaled(job))));
        (double usual, double longest) = (PortableMath.Exp(logs.Median), PortableMath.Exp(logs.Median + 0.8 * logs.Reach(0.1)));
        foreach (Job job in jobs.Where(job => Scaled(job) > longest))
        {
            repairs.Add(job.Seconds * (1 - usual / Scaled(job)));
            job.Frees = Math.Min(job.End, job.Frees + repairs[^1]);
        }

        return [.. jobs.Where(job => Scaled(job) <= longest)];
    }
}
