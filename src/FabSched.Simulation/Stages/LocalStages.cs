using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace FabSched.Simulation.Stages;

/// <summary>Runs a study's stages on this machine's threads, and keeps their results in memory.</summary>
/// <param name="threads">By default, one for each core.</param>
/// <param name="progress">Told how many tasks are done and how many there are. It is not told of warm-ups.</param>
/// <param name="cancellation">Stops the study.</param>
internal sealed class LocalStages(int? threads, Action<int, int>? progress, CancellationToken cancellation) : IStages
{
    private readonly int threads = threads is < 1
        ? throw new ArgumentOutOfRangeException(nameof(threads), threads, "There must be at least one thread.")
        : threads ?? Environment.ProcessorCount;

    private readonly Lock reporting = new();
    private int done;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Of the stage that is running.</summary>
    public (string Title, string Unit) Label { get; private set; }

    public Action? WarmingUp { get; init; }

    public Snapshot[] WarmUp(WarmUps warmUps)
    {
        WarmingUp?.Invoke();
        return Map(warmUps.Count, index => warmUps.Run(index, cancellation));
    }

    public T[] Run<T>(StudyStage<T> stage) where T : class
    {
        (done, Label) = (stage.Label == Label ? done : 0, stage.Label);
        int all = done + stage.Tasks + stage.TasksAfter;
        progress?.Invoke(done, all);
        return Map(stage.Tasks, task =>
        {
            T result = stage.Run(task, cancellation);
            lock (reporting)
            {
                progress?.Invoke(++done, all);
            }
            return result;
        });
    }

    public T[] Map<T>(int count, Func<int, T> work)
    {
        T[] results = new T[count];
        try
        {
            // Hand out tasks one at a time. A policy's rollout may take ten times as long as a rule's, so chunks would be uneven.
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering),
                new() { MaxDegreeOfParallelism = threads, CancellationToken = cancellation },
                index => results[index] = work(index));
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
        return results;
    }
}
