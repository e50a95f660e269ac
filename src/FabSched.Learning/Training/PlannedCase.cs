using FabSched.Simulation.Comparisons;

namespace FabSched.Learning.Training;

/// <summary>A <see cref="TrainingCase"/> with nothing left out. The first of a training is that of its own settings.</summary>
internal sealed record PlannedCase(string? Fab, string Model, double Starts, double MaintenanceWindow, double Days, double Weight)
{
    /// <summary>How its fab is simulated.</summary>
    public EvaluationSettings ToEvaluation() => new() { Model = Model, Starts = Starts, MaintenanceWindow = MaintenanceWindow };
}
