using FabSched.Studies.Artifacts;

namespace FabSched.Studies.Stages;

/// <summary>
/// A stored result for each task of a stage, so that none is computed twice. Those of another revision of the model are left
/// where they are, and not used.
/// </summary>
internal sealed class TaskResults<T>(IArtifactStore store, string folder, string model, int count) where T : class
{
    private const int ConcurrentReads = 8;

    private readonly Series series =
        new(store, ModelRevision.Of(model) is var revision and not ModelRevision.First ? $"{folder}/revision-{revision}" : folder);

    /// <summary>The number of the first task that has no result.</summary>
    public async Task<int> StoredAsync() => (await series.NumbersAsync()).TakeWhile((task, place) => task == place && task < count).Count();

    public async Task EnsureAsync(int task, Func<Task<T>> compute)
    {
        if (!await series.HasAsync(task))
        {
            await series.TryAddAsync(task, await compute());
        }
    }

    /// <summary>In the order of their tasks. Null if any is missing, and then the stage must run again.</summary>
    public async Task<T[]?> AllAsync()
    {
        T?[] results = new T?[count];
        ParallelOptions reads = new() { MaxDegreeOfParallelism = ConcurrentReads };
        await Parallel.ForAsync(0, count, reads, async (task, _) => results[task] = await series.ReadAsync<T>(task));
        return results.Contains(null) ? null : [.. results.OfType<T>()];
    }
}
