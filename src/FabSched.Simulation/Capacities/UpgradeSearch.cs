using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.WhatIfs;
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

    /// <summary>With a precision, the whole shortlist races instead, and the claim for the best allows for all its rivals.</summary>
    private readonly bool isRace;
    private readonly Trial[] trials = [];

    /// <param name="warm">Runs the comparisons.</param>
    /// <param name="dispatcher">The dispatcher that stands for today.</param>
    /// <param name="today">Its result in the unchanged fab.</param>
    /// <param name="goal">What an upgrade should lower, and what a day is worth if that is a number of lots.</param>
    /// <param name="settings">Those of the study.</param>
    public UpgradeSearch(
        WarmFab warm, Dispatcher dispatcher, DispatcherResult today, (Measure Burden, double? LotsPerDay) goal, CapacitySettings settings)
    {
        (burden, isRace) = (goal.Burden, settings.Precision is not null);
        if (new Shortlist(warm.Fab.Definition, today).Pick() is not [_, ..] shortlist)
        {
            return;
        }

        int fresh = FreshSeedsForEach * settings.Seeds, finalists = Math.Min(Finalists, shortlist.Length);
        int rolloutsAfter = isRace ? 0 : (1 + finalists) * fresh;
        trials = Sort(shortlist, warm.Rank("upgrade-rollouts", dispatcher, WhatIfs(shortlist), rolloutsAfter, goal.LotsPerDay), false);
        if (!isRace)
        {
            Candidate[] best = [.. trials.Take(finalists).Select(trial => trial.Candidate)];
            Evaluation again = warm.Compare("confirming-rollouts", [dispatcher], WhatIfs(best), rolloutsAfter: 0, fresh);
            trials = [.. Sort(best, again, isFresh: true), .. trials.Skip(finalists)];
        }

        static WhatIf[] WhatIfs(Candidate[] candidates) => [.. candidates.Select(each => each.WhatIf)];

        Trial[] Sort(Candidate[] candidates, Evaluation tried, bool isFresh) =>
        [
            .. candidates.Zip(tried.WhatIfs, (each, whatIf) => new Trial(each, tried.Results[0], whatIf.Results[0], isFresh))
                .OrderByDescending(trial => trial.Saved(burden)?.Mean),
        ];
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
            Seeds = isRace ? trial.After.FinalWip.Values!.Count : null,
        }),
    ];

    public static int MostRollouts(FabDefinition fab, CapacitySettings settings) => fab.Qualifications.Count + fab.Reticles.Count == 0
        ? 0
        : (1 + Shortlist.Length + (settings.Precision is null ? (1 + Finalists) * FreshSeedsForEach : 0)) * settings.Seeds;

    /// <summary>The answer, unless there was nothing to try.</summary>
    public IEnumerable<string> Sentences() => trials.Take(1).Select(best => best.Saved(burden) switch
    {
        { Low: > 0 } saved when !burden.MayBeLuck(best.Before, best.After, trials.Count(trial => isRace || trial.IsFresh)) =>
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
