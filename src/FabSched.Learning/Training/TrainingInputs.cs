using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Documents;

namespace FabSched.Learning.Training;

/// <summary>The fabs and the dispatcher that a training's settings refer to by name.</summary>
public sealed class TrainingInputs
{
    /// <summary>The fab to train on.</summary>
    public required Fab Fab { get; init; }

    /// <summary>The fabs of <see cref="TrainingSettings.Also"/>, by the names that it gives them.</summary>
    public IReadOnlyDictionary<string, Fab> OtherFabs { get; init; } = new Dictionary<string, Fab>();

    /// <summary>What to start from. It may be left out if <see cref="TrainingSettings.From"/> names a rule or a shipped policy.</summary>
    public Dispatcher? From { get; init; }

    /// <summary>For each case, the fab that its snapshots belong to.</summary>
    /// <exception cref="InputException">A fab is missing, or the settings or the starting policy do not fit one.</exception>
    internal Fab[] SimulatedFabs(TrainingSettings settings)
    {
        settings.ToFlowWeights().CheckFavoured(Fab.Definition.LotTypes);
        Fab[] fabs = [.. settings.Cases().Select((each, index) => EvaluationSteps.SimulatedFab(FabOf(each, index), each.ToEvaluation()))];
        if (StartOf(settings) is { } from)
        {
            Array.ForEach(fabs, fab => Simulator.CheckFit(fab, from));
        }

        return fabs;
    }

    internal Dispatcher? StartOf(TrainingSettings settings) => From is not null || settings.From is not { } name
        ? From
        : Rules.Find(name)
            ?? Shipped(Additions.Of(name))
            ?? throw StrictJson.Fault("from", $"must be a rule or a shipped policy, not '{StrictJson.Excerpt(name)}'");

    private static Dispatcher? Shipped(Additions named) =>
        ShippedPolicies.Find(named.Name) is { } policy ? named.AddTo(policy.ToDispatcher(named.Name)) : null;

    private Fab FabOf(PlannedCase each, int index) => each.Fab is null
        ? Fab
        : OtherFabs.GetValueOrDefault(each.Fab)
            ?? throw StrictJson.Fault($"also[{index - 1}].fab", $"is '{StrictJson.Excerpt(each.Fab)}', which is not among the other fabs");
}
