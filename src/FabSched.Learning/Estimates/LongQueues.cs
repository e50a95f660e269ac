using FabSched.Learning.Kernel;

namespace FabSched.Learning.Estimates;

/// <summary>The data that is kept for one long queue between decisions.</summary>
internal sealed record LongQueue<T>(RunningAttention<T> Attention, LastScores Scores)
    where T : struct, ILanes<T>;

/// <summary>A cache for the queues that became long most recently. Its size is fixed, so that rollouts allocate no memory.</summary>
internal sealed class LongQueues<T>
    where T : struct, ILanes<T>
{
    private const int Count = 24;
    private const int InitialLots = 1_024;

    private readonly LongQueue<T>[] kept =
        [.. Enumerable.Range(0, Count).Select(_ => new LongQueue<T>(new(InitialLots), new(InitialLots)))];
    private readonly int[] owners = [.. Enumerable.Repeat(-1, Count)];
    private int oldest;

    public LongQueue<T> Of(int queue)
    {
        int index = Array.IndexOf(owners, queue);
        if (index < 0)
        {
            (index, oldest) = (oldest, (oldest + 1) % Count);
            owners[index] = queue;
        }

        return kept[index];
    }

    /// <summary>Call it when the policy changes. The attention sums can stay, because they detect changed keys by themselves.</summary>
    public void ForgetScores()
    {
        foreach (LongQueue<T> queue in kept)
        {
            queue.Scores.Forget();
        }
    }
}
