using FabSched.Simulation;
using FabSched.Simulation.Stages;
using FabSched.Studies.Artifacts;

namespace FabSched.Studies.Stages;

/// <summary>A run's stored snapshots. A process loads each one once.</summary>
internal sealed class WarmStarts(IArtifactStore store, WarmUps warmUps)
{
    public const string Folder = "snapshots";

    private readonly Recent<int, Snapshot> loaded = new(warmUps.Count);

    public async Task<bool> AreStoredAsync()
    {
        IReadOnlyList<string> names = await store.ListAsync(Folder);
        return Enumerable.Range(0, warmUps.Count).Select(NameOf).All(names.Contains);
    }

    public async Task WarmUpAsync(int index, CancellationToken cancellation)
    {
        if (!await store.ExistsAsync(PathOf(index)))
        {
            using MemoryStream bytes = new();
            (await Compute.RunAsync(() => warmUps.Run(index, cancellation), cancellation)).Save(bytes);
            await store.WriteAsync(PathOf(index), bytes.ToArray());
        }
    }

    /// <summary>Always from the store, even in the process that made it, so that a resumed run takes the path of a fresh one.</summary>
    public Task<Snapshot> LoadAsync(int index) =>
        loaded.GetAsync(index, async () => Snapshot.Load(new MemoryStream(await store.RequireAsync(PathOf(index))), warmUps.Fab));

    public Task<Snapshot[]> LoadAllAsync() => Task.WhenAll(Enumerable.Range(0, warmUps.Count).Select(LoadAsync));

    private string NameOf(int index) => $"{warmUps.Name}-{index}.snapshot";

    private string PathOf(int index) => $"{Folder}/{NameOf(index)}";
}
