using FabSched.Simulation;

namespace FabSched.Service.Registry;

/// <summary>A fab in use, and why a policy cannot dispatch there. <paramref name="Misfit"/> is null if it can.</summary>
internal sealed record FabFit(FabDescription Fab, string? Misfit);

/// <summary>Where a policy can dispatch. It cannot if it names areas or tool groups that a fab lacks.</summary>
internal sealed class PolicyFit(FabRegistry fabs, PolicyRegistry policies)
{
    /// <summary>Tries the fab that the policy is meant for or, if it names none, every fab.</summary>
    public async Task<IReadOnlyList<FabFit>> TryAsync(PolicyVersion policy)
    {
        List<FabFit> fits = [];
        foreach (string name in policy.Origin.Fab is { } own ? [own] : await fabs.NamesAsync())
        {
            if (await fabs.FindAsync(name) is { } fab)
            {
                fits.Add(new(fab, await MisfitAsync(policy, fab)));
            }
        }
        return fits;
    }

    /// <summary>Why a policy can dispatch in none of the fabs that were tried; null if it can in one.</summary>
    public static string? WhyUnusable(PolicyVersion policy, IReadOnlyList<FabFit> fits) =>
        fits.Any(fit => fit.Misfit is null) ? null
        : fits is [] ? $"Its fab, {policy.Origin.Fab}, is not known."
        : policy.Origin.Fab is { } own ? $"It does not fit its fab, {own}. {fits[0].Misfit}"
        : $"It fits none of the fabs. {fits[0].Misfit}";

    public async Task<string?> MisfitAsync(PolicyVersion policy, FabDescription fab)
    {
        (Fab loaded, Dispatcher dispatcher) = (await fabs.LoadAsync(fab.Content()), await policies.OpenAsync(policy, policy.Name));
        try
        {
            Simulator.CheckFit(loaded, dispatcher);
            return null;
        }
        catch (InputException misfit)
        {
            return misfit.Message;
        }
    }
}
