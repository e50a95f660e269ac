using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;

namespace FabSched.Learning.Training;

/// <summary>A <see cref="TrainingCase"/> with all its defaults filled in. A training's first case comes from its own settings.</summary>
internal sealed record PlannedCase(string? Fab, ModelOptions Options, double Starts, double Days, double Weight)
{
    /// <summary>How its fab is simulated.</summary>
    public EvaluationSettings ToEvaluation() => new() { Options = Options, Starts = Starts };
}
