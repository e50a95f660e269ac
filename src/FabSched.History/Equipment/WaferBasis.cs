using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;
using FabSched.Simulation.Numerics;
using FabSched.Simulation.Problems;

namespace FabSched.History.Equipment;

/// <summary>Finds whether a step's time is for the lot or for each wafer. That shows only where lots differ in size.</summary>
internal static class WaferBasis
{
    public static void Fit(GroupLog log)
    {
        Dictionary<StepDraft, Slope> slopes =
            log.Group.Steps.Where(step => step.Batch is null).ToDictionary(step => step, step => SlopeOf(log[step]));
        Slope common = new(slopes.Values.Sum(slope => slope.Rise), slopes.Values.Sum(slope => slope.Weight));
        foreach ((StepDraft step, Slope own) in slopes)
        {
            // A part of each stay is fixed, and in a small lot's it is a large part. So a step follows its group unless it plainly differs.
            bool isUsual = common is { Weight: > 15, Value: > 0.5 };
            step.ByWafer = own.Weight > 50 ? own.Value > (isUsual ? 0.2 : 0.5) : isUsual;
        }

        if (slopes.Keys.Count(step => step.ByWafer) is > 0 and var count)
        {
            log.Guess(
                "Process times",
                $"Process time grows with the wafers at {count:N0} of its {Phrase.Count(log.Group.Steps.Count, "step")}.",
                $"A lot with 10% fewer wafers took {10 * common.Value:0.#}% less time.");
        }
    }

    /// <summary>The jobs whose time is their own: no outage lengthened them, and no lot was ahead of them in the tool.</summary>
    public static IEnumerable<Job> Undisturbed(IEnumerable<Job> jobs) =>
        jobs.Where(job => job.Seconds > 0 && !(job.Previous?.End > job.Start + Job.Tolerance) && job.IsWhole);

    /// <summary>
    /// A regression of the logarithm of time on that of wafers. It runs through medians, which hidden repairs do not move.
    /// </summary>
    private static Slope SlopeOf(IReadOnlyList<Job> jobs)
    {
        if (jobs.All(job => job.Wafers == jobs[0].Wafers))
        {
            return default;
        }

        (double X, Sample Y)[] sizes =
        [
            .. Undisturbed(jobs).GroupBy(job => job.Wafers)
                .Select(size => (PortableMath.Log(size.Key), new Sample(size.Select(job => PortableMath.Log(job.Seconds))))),
        ];
        if (sizes.Length < 2)
        {
            return default;
        }

        // A median varies by a quarter more than a mean does.
        Sample commonest = sizes.MaxBy(size => size.Y.Count).Y;
        double noise = 1.25 * (commonest.Count < 5 ? 0.5 : Math.Max(0.01, commonest.RobustDeviation));
        double middle = sizes.Sum(size => size.X * size.Y.Count) / sizes.Sum(size => size.Y.Count);
        return new(
            sizes.Sum(size => size.Y.Count * (size.X - middle) * size.Y.Median) / (noise * noise),
            sizes.Sum(size => size.Y.Count * (size.X - middle) * (size.X - middle)) / (noise * noise));
    }

    /// <summary><paramref name="Weight"/> is one over the variance of the slope.</summary>
    private readonly record struct Slope(double Rise, double Weight)
    {
        public double Value => Rise / Weight;
    }
}
