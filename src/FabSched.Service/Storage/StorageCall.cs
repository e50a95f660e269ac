namespace FabSched.Service.Storage;

/// <summary>
/// The one way to call storage or the Durable engine. Their clients fail with many types: a refused request, a cancellation for a
/// timeout, a credential's error, a gRPC status. So an outage is known by where it is thrown, and not by its type.
/// </summary>
internal static class StorageCall
{
    /// <summary>For a small request with all its retries. A caller of the API hears within this time that storage is down.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private const double SlowestBytesPerSecond = 256 << 10;

    public static TimeSpan PatienceFor(long bytes) => Patience + TimeSpan.FromSeconds(bytes / SlowestBytesPerSecond);

    /// <exception cref="StorageException">The call failed or took too long, and may or may not have had its effect.</exception>
    public static async Task<T> RunAsync<T>(Func<CancellationToken, Task<T>> call, TimeSpan? patience = null)
    {
        TimeSpan limit = patience ?? Patience;
        using CancellationTokenSource deadline = new(limit);
        try
        {
            // Not every client obeys the token, so also stop waiting at the deadline.
            return await call(deadline.Token).WaitAsync(deadline.Token);
        }
        catch (Exception failure) when (failure is not (StorageException or OutOfMemoryException))
        {
            string cause = deadline.IsCancellationRequested
                ? $"no answer in {limit.TotalSeconds:F0} s."
                : failure.GetBaseException().Message.Split('\n')[0].TrimEnd();
            throw new StorageException($"Storage cannot be used: {cause}", failure);
        }
    }

    public static Task RunAsync(Func<CancellationToken, Task> call, TimeSpan? patience = null) => RunAsync(
        async deadline =>
        {
            await call(deadline);
            return true;
        },
        patience);
}
