namespace FabSched.Learning.Training;

/// <summary>A further fab, load or window to train on. What it leaves out is as in the training's own settings.</summary>
public sealed record TrainingCase
{
    /// <summary>The name of another fab; see <see cref="TrainingInputs.OtherFabs"/>.</summary>
    public string? Fab { get; init; }

    /// <summary>Multiplies the rate of lot starts.</summary>
    public double? Starts { get; init; }

    /// <summary>See <see cref="Simulation.SimulationModel.MaintenanceWindow"/>.</summary>
    public double? MaintenanceWindow { get; init; }

    /// <summary>The length of a rollout.</summary>
    public double? Days { get; init; }

    /// <summary>Its share of the rollouts and of the validation cost, where the training's own case has 1.</summary>
    public double Weight { get; init; } = 1;
}
