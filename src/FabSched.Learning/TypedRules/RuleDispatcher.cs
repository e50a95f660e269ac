using FabSched.Simulation;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Learning.TypedRules;

/// <summary>A typed rule as the simulator runs it.</summary>
internal sealed class RuleDispatcher(string name, TypedRule rule) : Dispatcher(name)
{
    public TypedRule Typed => rule;

    internal override bool WeighsSetups => rule.WeighsSetups;

    internal override Scorer CreateScorer(Floor floor, Queues queues, Scorer? previous) =>
        previous is RuleScorer used && used.Program == rule.Score
            ? used.Begin()
            : new RuleScorer(rule.Score, rule.TestsOf(floor.Tables.Fab), floor, queues).Begin();
}
