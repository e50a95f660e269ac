using System.Text.Json;
using FabSched.Learning.Training;
using FabSched.Studies.Artifacts;

namespace FabSched.Studies.Training;

/// <summary>A training's state after each round of rollouts. Number 0 is its start.</summary>
internal sealed class Checkpoints(IArtifactStore store)
{
    public const string Folder = "checkpoints";

    private readonly Series series = new(store, Folder);
    private readonly Recent<int, Checkpoint> loaded = new(capacity: 2);

    public Task WriteAsync(Checkpoint checkpoint) => store.WriteAsync(series.PathOf(checkpoint.Round), checkpoint.ToJson());

    public Task<Checkpoint> LoadAsync(int round) => loaded.GetAsync(round, async () =>
    {
        byte[] json = await store.RequireAsync(series.PathOf(round));
        // A file that was cut short throws here, and is made again. One that is whole but invalid is refused below.
        JsonDocument.Parse(json).Dispose();
        return Checkpoint.Parse(json);
    });

    /// <summary>The last one that is whole. Our own writes are atomic, but a copy of the folder may have been cut short.</summary>
    public async Task<Checkpoint?> LatestAsync()
    {
        foreach (int round in Enumerable.Reverse(await series.NumbersAsync()))
        {
            try
            {
                return await LoadAsync(round);
            }
            catch (JsonException)
            {
                // This checkpoint is damaged, so try the one before it.
            }
        }
        return null;
    }
}
