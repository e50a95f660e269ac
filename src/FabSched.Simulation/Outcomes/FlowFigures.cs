namespace FabSched.Simulation.Outcomes;

/// <summary>
/// Where a rollout's time went. Each part of a lot's time is what all lots spent so, over the lots that finished; by Little's law they
/// add up to the cycle time of a fab in a steady state. A figure is null where no lot finished.
/// </summary>
internal sealed record FlowFigures(
    double? WaitingDays,
    double? ProcessingDays,
    double? SetupDays,
    double? MovingDays,
    double? XFactor,
    double? CycleTimeP95Days,
    double? MovesPerDay,
    double? WafersPerWeek)
{
    /// <summary>Time inside a tool that is under repair. The second release counted it as processing.</summary>
    public double? RepairDays { get; init; }
}

/// <summary>One group's queue: its mean length, its part of <see cref="FlowFigures.WaitingDays"/>, and that part by cause.</summary>
internal sealed record QueueFigures(
    string Area,
    double MeanLots,
    double? WaitingDays,
    double? NoToolDays,
    double? BatchDays,
    double? DedicationDays,
    double? MinimumRunDays);
