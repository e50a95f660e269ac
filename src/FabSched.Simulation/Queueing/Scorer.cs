using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Queueing;

/// <summary>Gives legal lots their scores, for one simulator.</summary>
internal abstract class Scorer
{
    /// <summary>
    /// An optional index that finds the best lot faster. A scorer that wraps another must have none, since the index would bypass it.
    /// </summary>
    public virtual QueueIndex? Index => null;

    /// <summary>Called when a lot joins a queue. The scorer can then compute, once, whatever stays constant while the lot waits.</summary>
    public virtual void Notice(int lot)
    {
    }

    /// <summary>Sets the scores of the contenders. Each lot comes with the score of the dispatcher's built-in rule.</summary>
    /// <param name="legal">Every legal lot in the fab, those of one tool group together.</param>
    /// <param name="contenders">Ascending indices of the lots whose scores can change the outcome.</param>
    public abstract void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders);

    /// <summary>The index of the contender that goes first, where all are of one tier.</summary>
    public virtual int Choose(Span<Candidate> legal, ReadOnlySpan<int> contenders, in Slab<Lot> lots)
    {
        Score(legal, contenders);
        int best = contenders[0];
        foreach (int index in contenders[1..])
        {
            best = legal[index].Precedes(legal[best], lots) ? index : best;
        }

        return best;
    }
}
