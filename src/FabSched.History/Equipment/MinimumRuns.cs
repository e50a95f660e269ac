using FabSched.History.Jobs;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Equipment;

/// <summary>Finds a setup's minimum run. Runs of exactly that length are common, and shorter ones are very rare.</summary>
internal static class MinimumRuns
{
    private const int Longest = 50;

    public static void Fit(GroupLog log)
    {
        int[] runs = [.. log.ByTool.Values.SelectMany(Runs)];
        Tally Ending(int least, int most) =>
            new(runs.Count(lots => lots >= least && lots <= most), runs.Sum(lots => Math.Max(0, Math.Min(lots, most) - least + 1)));

        // The chance that a run ends jumps at the minimum.
        int[] jumps =
        [
            .. Enumerable.Range(2, Longest - 1).Where(lots => Ending(lots, lots) is { Hits: >= 10 } there
                && there.Exceeds(2 * Math.Max(Ending(lots - 1, lots - 1).Share, Ending(1, lots - 1).Share))
                && runs.Count(run => run < lots) < 0.2 * runs.Length),
        ];
        if (jumps is [.., var minimum])
        {
            log.Group.MinimumRun = minimum;
            log.Guess(
                "Minimum runs",
                $"A tool runs at least {minimum} lots on a setup.",
                $"Of {runs.Length:N0} runs, {runs.Count(lots => lots == minimum):N0} had just that length "
                    + $"and {runs.Count(lots => lots < minimum):N0} were shorter.");
        }
    }

    /// <summary>The lots between two changes of setup. A tool gives up a run for which no lot comes, and those runs are left out.</summary>
    private static IEnumerable<int> Runs(List<Job> jobs) => jobs.Where(job => job.ChangesSetup).Skip(2)
        .Where(job => job.Gap < SetupRun.PatienceSeconds).Select(job => job.LotsOnSetup);
}
