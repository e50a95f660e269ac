using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Stages;

namespace FabSched.Studies.Training;

/// <summary>A training's invented fabs. Each is made when a rollout first needs it, and is stored for the rest of the training.</summary>
internal sealed class InventedPool(IArtifactStore store, TrainingSettings settings, Dispatcher? from)
{
    public const string Folder = "invented";

    /// <summary>Only the two members of a pair share a fab, so few need stay in memory.</summary>
    private const int Kept = 8;

    private readonly Recent<int, InventedStart> loaded = new(Kept);

    public Task<InventedStart> GetAsync(int number, CancellationToken cancellation) => loaded.GetAsync(number, async () =>
    {
        string path = $"{Folder}/{InventedStart.FirstSeed + number}.zip";
        if (!await store.ExistsAsync(path))
        {
            byte[] made = await Compute.RunAsync(() => InventedStart.Make(settings, number, from, cancellation), cancellation);
            await store.TryCreateAsync(path, made);
        }

        byte[] zip = await store.RequireAsync(path);
        return await Compute.RunAsync(() => new InventedStart(zip), cancellation);
    });
}
