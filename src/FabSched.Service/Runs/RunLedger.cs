using FabSched.Studies.Artifacts;

namespace FabSched.Service.Runs;

/// <summary>
/// The stored states of runs. This ledger decides whether a run goes on, because the Durable engine can lose a pause that races with
/// ContinueAsNew. An entry is stored before its request is answered. Every activity checks for an entry newer than its own attempt, and
/// stops if there is one.
/// </summary>
internal sealed class RunLedger(IArtifactStore store, TimeProvider clock)
{
    /// <summary>A marker for each attempt that may be under way, so that finding them does not read every run that ever was.</summary>
    private const string MarkerFolder = "active";

    public Task<RunState?> CurrentAsync(RunId run) => States(run).LatestAsync<RunState>();

    public Task<RunState?> FirstAsync(RunId run) => States(run).ReadAsync<RunState>(1);

    public Task<RunProgress?> ProgressAsync(RunId run) => store.Within(run.Folder()).ReadJsonAsync<RunProgress>(RunProgress.File);

    public Task RecordAsync(RunId run, RunProgress progress) => store.Within(run.Folder()).WriteJsonAsync(RunProgress.File, progress);

    public Task<bool> IsOverAsync(Attempt attempt) => States(attempt.Run).HasAsync(attempt.Number + 1);

    /// <summary>Adds the state that follows number <paramref name="after"/>, unless someone else has added one.</summary>
    public async Task<bool> TryMoveAsync(RunId run, int after, RunStatus status, string? reason = null, Recovery? recovery = null)
    {
        Attempt next = new(run, after + 1);
        if (status == RunStatus.Running)
        {
            await store.WriteJsonAsync(MarkerOf(next), next);
        }
        RunState state = new(next.Number, status, clock.GetUtcNow(), reason) { Recovery = recovery };
        return await States(run).TryAddAsync(next.Number, state);
    }

    /// <summary>The attempts under way. Clears away the markers of those that are over.</summary>
    public async Task<IReadOnlyList<Attempt>> ActiveAsync()
    {
        List<Attempt> active = [];
        foreach (string name in await store.ListAsync(MarkerFolder))
        {
            if (await store.ReadJsonAsync<Attempt>($"{MarkerFolder}/{name}") is not { } attempt
                || await States(attempt.Run).ReadAsync<RunState>(attempt.Number) is not { } state)
            {
                // The marker is written first, and its state may be on its way.
                continue;
            }

            if (state.Status == RunStatus.Running && !await IsOverAsync(attempt))
            {
                active.Add(attempt);
            }
            else
            {
                await store.DeleteAsync(MarkerOf(attempt));
            }
        }
        return active;
    }

    private static string MarkerOf(Attempt attempt) => $"{MarkerFolder}/{attempt.InstanceId()}.json";

    private Series States(RunId run) => new(store, $"{run.Folder()}/states");
}
