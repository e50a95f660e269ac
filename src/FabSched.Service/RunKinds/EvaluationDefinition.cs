using FabSched.Service.Registry;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Fabs;

namespace FabSched.Service.RunKinds;

/// <summary>What an evaluation in the service compares. <paramref name="Night"/> is set if it is a nightly one.</summary>
internal sealed record EvaluationDefinition(
    FabVersion Fab, IReadOnlyList<ChosenDispatcher> Dispatchers, EvaluationSettings Settings, DateOnly? Night = null)
{
    public const string File = "definition.json";
}
