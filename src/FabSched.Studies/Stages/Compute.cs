namespace FabSched.Studies.Stages;

internal static class Compute
{
    /// <summary>Runs seconds of arithmetic on a thread of its own. On the pool it would keep requests and storage calls waiting.</summary>
    public static Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default).WaitAsync(cancellation);
}
