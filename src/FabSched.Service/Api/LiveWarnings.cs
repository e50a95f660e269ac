using FabSched.Service.Nightly;
using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;

namespace FabSched.Service.Api;

/// <summary>Finds the warnings that a user should see before putting a version of a policy or a fab in use.</summary>
internal sealed class LiveWarnings(
    IArtifactStore store, FabRegistry fabs, PolicyRegistry policies, PolicyFit fit, NightlyHistory nights)
{
    public async Task<IReadOnlyList<string>> OfAsync(PolicyVersion policy)
    {
        PolicyVersion? live = await policies.FindAsync(new(policy.Name));
        string?[] warnings =
        [
            await MisfitAsync(policy, live),
            live?.Origin.Fab is { } fab && fab != policy.Origin.Fab
                ? $"Version {live.Version} is meant for the fab {fab}, and version {policy.Version} for {policy.Origin.Fab ?? "none"}. " +
                    "That changes the answer to a dispatch request that names no fab."
                : null,
            await LostTestAsync(policy),
            await nights.LatestAsync(policy) is { Flagged: true } night
                ? $"Version {policy.Version} was clearly worse than {night.Baseline} on {night.Fab} in the night of {night.Night:O}."
                : null,
        ];
        return [.. warnings.OfType<string>()];
    }

    /// <summary>A version with all its warnings, the most serious first. They include any policies that would stop working.</summary>
    public async Task<FabView> WeighAsync(FabDescription fab)
    {
        FabDescription? live = await fabs.FindAsync(fab.Name);
        List<string> warnings = [.. await DoubtsAsync(fab)];
        foreach (string name in live is null ? [] : await policies.RegisteredNamesAsync())
        {
            if (await policies.FindAsync(new(name)) is { } policy
                && (policy.Origin.Fab ?? fab.Name) == fab.Name
                && await fit.MisfitAsync(policy, fab) is { } misfit
                && (policy.Origin.Fab is not null || await fit.MisfitAsync(policy, live!) is null))
            {
                warnings.Add($"The policy {name} is in use, and cannot dispatch in version {fab.Version} of this fab. {misfit}");
            }
        }
        return new(fab, live?.Version == fab.Version) { Warnings = [.. warnings, .. fab.Warnings] };
    }

    /// <summary>Why a version's figures should not be believed: its fit did not reproduce the history, or it has drifted since.</summary>
    public async Task<IEnumerable<string>> DoubtsAsync(FabDescription fab)
    {
        string?[] doubts =
        [
            fab.Fit is not null && !fab.IsProven
                ? $"Version {fab.Version} of {fab.Name} was not shown to reproduce its history. Read the report of the fit '{fab.Fit}'."
                : null,
            await nights.LatestAsync(fab) is { Flagged: true } night
                ? $"In the night of {night.Night:O}, version {fab.Version} of {fab.Name} no longer matched its history. " +
                    $"It has drifted at {string.Join(", ", night.ToolGroups)}. Fit it again."
                : null,
        ];
        return doubts.OfType<string>();
    }

    private async Task<string?> MisfitAsync(PolicyVersion policy, PolicyVersion? live)
    {
        IReadOnlyList<FabFit> fits = await fit.TryAsync(policy);
        if (PolicyFit.WhyUnusable(policy, fits) is { } cause)
        {
            return $"Dispatch with version {policy.Version} fails. {cause}";
        }

        foreach (FabFit lost in fits.Where(tried => tried.Misfit is not null))
        {
            if (live is not null && await fit.MisfitAsync(live, lost.Fab) is null)
            {
                return $"Version {live.Version} can dispatch in {lost.Fab.Name}, and version {policy.Version} cannot. {lost.Misfit}";
            }
        }
        return null;
    }

    /// <summary>
    /// A warning if a rule beat the policy in its training's test. That test lists the policy first, so differences are from it.
    /// </summary>
    private async Task<string?> LostTestAsync(PolicyVersion policy)
    {
        if (policy.Origin.Training is not { } id
            || await StoredEvaluation.ResultAsync(store.Within(new RunId(RunKind.Training, id).Folder())) is not { } test)
        {
            return null;
        }

        Measure cost = Measure.CostOf(test.Settings);
        DispatcherResult? best =
            test.Results.Where(result => Rules.Find(result.Dispatcher) is not null).MinBy(result => cost.Of(result).Mean);
        return best is not null && cost.Of(best).Difference is { Mean: < 0 } difference
            ? $"Version {policy.Version} had a higher cost than the rule {best.Dispatcher} in the test of its training. " +
                $"The difference is {(difference.IsClear ? "clear" : "not clear")}."
            : null;
    }
}
