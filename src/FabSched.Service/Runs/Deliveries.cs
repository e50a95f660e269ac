using FabSched.Studies.Artifacts;

namespace FabSched.Service.Runs;

/// <summary>
/// Counts the deliveries of an activity that never ended. If an activity kills its worker, the engine delivers it again without limit, and
/// does not say how often. So each delivery stores a mark, and removes it if it survives.
/// </summary>
internal sealed class Deliveries(IArtifactStore store)
{
    public const int Most = 5;

    /// <summary>Returns a mark to dispose of when the activity ends, or null if <see cref="Most"/> deliveries have left theirs.</summary>
    public async Task<IAsyncDisposable?> TryBeginAsync(Attempt attempt, string activity)
    {
        for (int delivery = 1; delivery <= Most; delivery++)
        {
            string path = $"{attempt.Run.Folder()}/deliveries/{attempt.Number}-{activity}-{delivery}";
            if (await store.TryCreateAsync(path, []))
            {
                return new Mark(store, path);
            }
        }
        return null;
    }

    private sealed class Mark(IArtifactStore store, string path) : IAsyncDisposable
    {
        // Ignore a failure to remove the mark, so that finished work is not lost. A leftover mark only uses up one delivery.
        public async ValueTask DisposeAsync() => await store.DeleteAsync(path).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
