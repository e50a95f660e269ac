using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using static System.FormattableString;

namespace FabSched.Simulation.Capacities;

/// <summary>
/// Finds the qualification or reticle to add next. It simulates a shortlist, and then tests the best few again on new seeds, because they
/// may have been lucky.
/// </summary>
internal sealed class UpgradeSearch
{
    private const int Finalists = 3;
    private const int FreshSeedsForEach = 4;

    private readonly Measure burden;
    private readonly Trial[] trials = [];

    /// <param name="warm">Runs the comparisons.</param>
    /// <param name="dispatcher">The dispatcher that stands for today.</param>
    /// <param name="today">Its result in the unchanged fab.</param>
    /// <param name="burden">The figure that an upgrade should lower.</param>
    /// <param name="seeds">The study's number of seeds.</param>
    public UpgradeSearch(WarmFab warm, Dispatcher dispatcher, DispatcherResult today, Measure burden, int seeds)
    {
        this.burden = burden;
        if (new Shortlist(warm.Fab.Definition, today).Pick() is [_, ..] shortlist)
        {
            int fresh = FreshSeedsForEach * seeds, finalists = Math.Min(Finalists, shortlist.Length);
            Trial[] first = Try("upgrade-rollouts", shortlist, rolloutsAfter: (1 + finalists) * fresh, freshSeeds: null);
            Candidate[] best = [.. first.Take(finalists).Select(trial => trial.Candidate)];
            trials = [.. Try("confirming-rollouts", best, rolloutsAfter: 0, fresh), .. first.Skip(finalists)];
        }

        Trial[] Try(string stage, Candidate[] candidates, int rolloutsAfter, int? freshSeeds)
        {
            Evaluation tried = warm.Compare(stage, [dispatcher], [.. candidates.Select(each => each.WhatIf)], rolloutsAfter, freshSeeds);
            return
            [
                .. candidates.Zip(tried.WhatIfs, (each, whatIf) => new Trial(each, tried.Results[0], whatIf.Results[0], freshSeeds > 0))
                    .OrderByDescending(trial => trial.Saved(burden)?.Mean),
            ];
        }
    }

    public Upgrade[] Ranked =>
    [
        .. trials.Select(trial => new Upgrade
        {
            WhatIf = trial.Candidate.WhatIf.Name,
            Description = trial.Candidate.Description,
            ToolGroup = trial.Candidate.ToolGroup,
            WaitingDays = trial.Candidate.WaitingDays,
            SavedDays = trial.Saved(Measure.CycleTime),
            SavedLots = trial.Saved(Measure.FinalWip),
            IsOnFreshSeeds = trial.IsFresh,
        }),
    ];

    public static int MostRollouts(FabDefinition fab, int seeds) =>
        fab.Qualifications.Count + fab.Reticles.Count == 0 ? 0 : (1 + Shortlist.Length + (1 + Finalists) * FreshSeedsForEach) * seeds;

    /// <summary>The answer, unless there was nothing to try.</summary>
    public IEnumerable<string> Sentences() => trials.Take(1).Select(best => best.Saved(burden) switch
    {
        { Low: > 0 } saved when !burden.MayBeLuck(best.Before, best.After, trials.Count(trial => trial.IsFresh)) =>
            $"The best next step is to {best.Candidate.Description}. That " + (burden == Measure.CycleTime
                ? Invariant($"saves {saved.Mean:F2} days (95% interval {saved.Low:F2} to {saved.High:F2}).")
                : Invariant($"leaves {saved.Mean:N0} fewer lots in the fab (95% interval {saved.Low:N0} to {saved.High:N0}).")),
        { Mean: > 0 } => $"It seems best to {best.Candidate.Description} next, but it takes more seeds to be sure of a saving.",
        _ => "None of the qualifications and reticles that were tried showed a saving.",
    });

    private sealed record Trial(Candidate Candidate, DispatcherResult Before, DispatcherResult After, bool IsFresh)
    {
        public PairedDifference? Saved(Measure measure) => measure.Between(Before, After);
    }
}
