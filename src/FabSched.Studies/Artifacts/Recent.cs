namespace FabSched.Studies.Artifacts;

/// <summary>The values that were used last, each loaded once however many callers wait for it. A failed load is tried again.</summary>
internal sealed class Recent<TKey, TValue>(int capacity) where TKey : notnull
{
    private readonly OrderedDictionary<TKey, Task<TValue>> oldestFirst = [];

    /// <summary>While this is true, the cache is emptied before each load. A limit on the count alone cannot bound the memory.</summary>
    public Func<bool>? IsMemoryShort { get; init; }

    public Task<TValue> GetAsync(TKey key, Func<Task<TValue>> load)
    {
        lock (oldestFirst)
        {
            if (!oldestFirst.Remove(key, out Task<TValue>? value) || value.IsFaulted || value.IsCanceled)
            {
                if (IsMemoryShort?.Invoke() == true)
                {
                    Trim(kept: 0);
                }

                value = Task.Run(load);
                // Only a load that succeeds makes room, so that asking for what does not exist evicts nothing.
                _ = value.ContinueWith(_ => Trim(capacity), TaskScheduler.Default);
            }
            oldestFirst.Add(key, value);
            return value;
        }
    }

    private void Trim(int kept)
    {
        lock (oldestFirst)
        {
            TKey[] failed = [.. oldestFirst.Where(entry => entry.Value.IsFaulted || entry.Value.IsCanceled).Select(entry => entry.Key)];
            TKey[] loaded = [.. oldestFirst.Where(entry => entry.Value.IsCompletedSuccessfully).Select(entry => entry.Key)];
            foreach (TKey key in failed.Concat(loaded.SkipLast(kept)))
            {
                oldestFirst.Remove(key);
            }
        }
    }
}
