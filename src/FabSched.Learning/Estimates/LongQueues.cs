using FabSched.Learning.Kernel;

namespace FabSched.Learning.Estimates;

/// <summary>What is kept of one long queue from one decision to the next.</summary>
internal sealed record LongQueue<T>(RunningAttention<T> Attention, LastScores Scores)
    where T : struct, ILanes<T>;

/// <summary>The last queues to grow long. Their number is fixed, so that rollouts allocate nothing.</summary>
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

    /// <summary>Scores hold for one policy. Attention compares its rows, and needs no such care.</summary>
    public void ForgetScores()
    {
        foreach (LongQueue<T> queue in kept)
        {
            queue.Scores.Forget();
        }
    }
}
