using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;

namespace FabSched.Learning.Training;

/// <summary>A <see cref="TrainingCase"/> with nothing left out. The first of a training is that of its own settings.</summary>
internal sealed record PlannedCase(string? Fab, ModelOptions Options, double Starts, double Days, double Weight)
{
    /// <summary>How its fab is simulated.</summary>
    public EvaluationSettings ToEvaluation() => new() { Options = Options, Starts = Starts };
}
