using FabSched.Learning.Estimates;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Simulation;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Learning.Scoring;

/// <summary>A policy as the simulator runs it.</summary>
internal sealed class PolicyDispatcher : Dispatcher
{
    public PolicyDispatcher(string name, Policy policy) : base(name)
    {
        Policy = policy;
        Features = FeatureSet.Of(policy);
        Folded = EstimatedNetwork.WhereItPays(FoldedPolicy.Of(policy, Features), Features);
        Parts = Folded is FoldedFormula formula && Features.IsRich ? new(formula.Weights, formula.Means) : null;
        Judges = new(decision => policy.Decisions.Judges[decision] is { } weights ? new LinearJudge(weights) : null);
    }

    public Policy Policy { get; }

    public FeatureSet Features { get; }

    public FoldedPolicy Folded { get; }

    /// <summary>The parts for a <see cref="FormulaIndex"/>. Null if the policy has no index, so that every lot is scored.</summary>
    public FormulaParts? Parts { get; }

    /// <summary>Those of its features that can change a score.</summary>
    public FeatureSet Measured => Parts?.Weighed ?? Features;

    internal override bool IsPolicy => true;

    internal override bool WeighsSetups => Policy.Decisions.WeighsSetups;

    internal override Scorer CreateScorer(Floor floor, Queues queues, Scorer? previous) =>
        (previous as PolicyScorer ?? new PolicyScorer(floor, queues)).Use(this);
}
