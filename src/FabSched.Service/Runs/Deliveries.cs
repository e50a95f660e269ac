using FabSched.Studies.Artifacts;

namespace FabSched.Service.Runs;

/// <summary>
/// Counts the deliveries of an activity that never came to an end. The engine delivers an activity that kills its worker again and
/// again, outside any retry policy, and does not tell it how often. So each delivery leaves a mark, which it removes if it lives.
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
        // Work that is done must not be lost for the sake of its mark. One that stays only uses up a delivery.
        public async ValueTask DisposeAsync() => await store.DeleteAsync(path).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
