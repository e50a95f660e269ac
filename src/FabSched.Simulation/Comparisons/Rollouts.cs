using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace FabSched.Simulation.Comparisons;

/// <summary>Runs numbered rollouts on threads, which reuse their simulators.</summary>
internal static class Rollouts
{
    /// <summary>The results by number. <paramref name="progress"/> is told how many are done and how many there are.</summary>
    public static T[] Run<T>(
        int count, Func<Simulator> create, Func<int, Simulator, T> rollOut, ParallelOptions parallel, Action<int, int>? progress)
    {
        T[] results = new T[count];
        ConcurrentBag<Simulator> idle = [];
        Lock reporting = new();
        int done = 0;

        progress?.Invoke(0, count);
        ForEach(count, parallel, index =>
        {
            Simulator simulator = idle.TryTake(out Simulator? used) ? used : create();
            results[index] = rollOut(index, simulator);
            idle.Add(simulator);
            lock (reporting)
            {
                progress?.Invoke(++done, count);
            }
        });
        return results;
    }

    public static void ForEach(int count, ParallelOptions parallel, Action<int> work)
    {
        try
        {
            // One at a time, since a policy's rollout may take ten times as long as a rule's.
            Parallel.ForEach(Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering), parallel, work);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
