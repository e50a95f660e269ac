using FabSched.Simulation;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Learning.Tests.Scoring;

/// <summary>Hides a scorer's index from the engine, so that each lot is noticed as it comes, and every legal lot is measured.</summary>
internal sealed class Unindexed(Scorer inner) : Scorer
{
    public static Dispatcher Of(Dispatcher dispatcher) =>
        new Rescored(dispatcher, (floor, queues) => new Unindexed(dispatcher.CreateScorer(floor, queues, null)!));

    public override void Notice(int lot) => inner.Notice(lot);

    public override void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders) => inner.Score(legal, contenders);
}
