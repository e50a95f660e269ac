using FabSched.Serving;
using FabSched.Simulation;
using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Files.Sheets;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Fabs;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Registry;

/// <summary>A policy version, or a rule if that is null, made ready to dispatch in a fab.</summary>
internal sealed record LoadedPolicy(PolicyVersion? Policy, FabVersion Fab, DispatchService Service)
{
    /// <summary>The map that is kept for the fab.</summary>
    public NameMap? Map { get; init; }
}

/// <summary>
/// Keeps storage out of the way of dispatch. Once loaded, a policy answers from memory, and where its name points is checked in the
/// background. If storage is down, it goes on answering.
/// </summary>
internal sealed class LoadedPolicies(
    PolicyRegistry policies, FabRegistry fabs, FabMaps maps, TimeProvider clock, ILogger<LoadedPolicies> log)
{
    public const int Capacity = 64;

    /// <summary>How soon a change that was made through another host is looked for.</summary>
    public static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(5);

    /// <summary>How long a request waits for a change that was made through this host.</summary>
    private static readonly TimeSpan ChangeWait = TimeSpan.FromSeconds(2);

    private readonly Recent<(PolicyReference Policy, string? Fab), Slot> slots = new(Capacity);

    private int Changes => policies.Changes + fabs.Changes + maps.Changes;

    /// <summary>For the fab of that name, or by default the one that the policy is meant for.</summary>
    public async Task<LoadedPolicy> GetAsync(PolicyReference policy, string? fab)
    {
        Slot slot = await slots.GetAsync((policy, fab), async () => new(Changes, clock.GetTimestamp(), await LoadAsync(policy, fab, null)));
        Task wait;
        lock (slot)
        {
            bool changedHere = slot.Changes != Changes;
            if (changedHere || (slot.Check.IsCompleted && clock.GetElapsedTime(slot.CheckedAt) > CheckInterval))
            {
                (slot.Changes, slot.CheckedAt) = (Changes, clock.GetTimestamp());
                slot.Check = CheckAsync(slot, slot.Check, policy, fab);
                slot.Wait = changedHere ? Task.WhenAny(slot.Check, Task.Delay(ChangeWait)) : slot.Wait;
            }
            wait = slot.Wait;
        }

        await wait;
        return await slot.Current;
    }

    private async Task CheckAsync(Slot slot, Task previous, PolicyReference policy, string? fab)
    {
        await previous.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        Task<LoadedPolicy> latest = LoadAsync(policy, fab, slot.Current.IsCompletedSuccessfully ? await slot.Current : null);
        try
        {
            await latest;
        }
        catch (Exception failure) when (failure is not InputException)
        {
            log.PolicyNotChecked(policy, failure.Message);
            return;
        }
        catch (InputException)
        {
            // The name now points at a policy that does not fit. Report that, instead of answering with the old policy.
        }
        slot.Current = latest;
    }

    private async Task<LoadedPolicy> LoadAsync(PolicyReference reference, string? fabName, LoadedPolicy? known)
    {
        Dispatcher? rule = reference.Version is null ? Rules.Find(reference.Name) : null;
        PolicyVersion? policy = rule is null ? await policies.RequireAsync(reference) : null;
        FabVersion fab = await fabs.RequireAsync(
            fabName ?? policy?.Origin.Fab ?? throw StrictJson.Fault("fab", $"is required, since '{reference}' names none"));
        NameMap? map = (await maps.FindAsync(fab.Name))?.Parse();

        // A service that is replaced may still be answering, so it is left to the garbage collector rather than disposed.
        if (known is not null && known.Policy == policy && known.Fab == fab)
        {
            return known with { Map = map };
        }

        Dispatcher dispatcher = rule ?? await policies.OpenAsync(policy!, reference.Name);
        DispatchService service = new(await fabs.LoadAsync(fab), new Additions(reference.Name, reference.Suffixes).AddTo(dispatcher));
        return new(policy, fab, service) { Map = map };
    }

    private sealed class Slot(int changes, long checkedAt, LoadedPolicy first)
    {
        public Task<LoadedPolicy> Current { get; set; } = Task.FromResult(first);

        public int Changes { get; set; } = changes;

        public long CheckedAt { get; set; } = checkedAt;

        public Task Check { get; set; } = Task.CompletedTask;

        public Task Wait { get; set; } = Task.CompletedTask;
    }
}
