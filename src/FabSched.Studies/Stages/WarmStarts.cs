using System.Collections.Concurrent;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;

namespace FabSched.Studies.Stages;

/// <summary>A run's stored snapshots, and the simulators that start from them. A process loads each snapshot once.</summary>
internal sealed class WarmStarts(IArtifactStore store, string purpose, Fab fab, int count, Func<int, CancellationToken, Snapshot> warmUp)
{
    public const string Folder = "snapshots";

    private readonly Recent<int, Snapshot> loaded = new(count);
    private readonly ConcurrentBag<Simulator> idle = [];

    public int Count => count;

    public async Task<bool> AreStoredAsync()
    {
        IReadOnlyList<string> names = await store.ListAsync(Folder);
        return Enumerable.Range(0, count).Select(NameOf).All(names.Contains);
    }

    public async Task WarmUpAsync(int index, CancellationToken cancellation)
    {
        if (!await store.ExistsAsync(PathOf(index)))
        {
            using MemoryStream bytes = new();
            (await Compute.RunAsync(() => warmUp(index, cancellation), cancellation)).Save(bytes);
            await store.WriteAsync(PathOf(index), bytes.ToArray());
        }
    }

    /// <summary>
    /// Always from the store, even in the process that made it, so that a resumed run takes no other path than a fresh one.
    /// </summary>
    public Task<Snapshot> LoadAsync(int index) =>
        loaded.GetAsync(index, async () => Snapshot.Load(new MemoryStream(await store.RequireAsync(PathOf(index))), fab));

    /// <summary>Lends the snapshots and a simulator to one rollout.</summary>
    public async Task<T> RollOutAsync<T>(Func<Func<int, Snapshot>, Simulator, T> rollout, CancellationToken cancellation)
    {
        Snapshot[] snapshots = await Task.WhenAll(Enumerable.Range(0, count).Select(LoadAsync));
        Simulator simulator = idle.TryTake(out Simulator? used) ? used : new(fab, snapshots[0].Model);
        T result = await Compute.RunAsync(() => rollout(index => snapshots[index], simulator), cancellation);
        idle.Add(simulator);
        return result;
    }

    private string NameOf(int index) => $"{purpose}-{index}.snapshot";

    private string PathOf(int index) => $"{Folder}/{NameOf(index)}";
}
