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

    /// <summary>A further part of the cycle time.</summary>
    public double? HoldDays { get; init; }

    /// <summary>Of the lots that left the fab; null if none did.</summary>
    public double? ScrappedPercent { get; init; }

    /// <summary>The wafers that were finished, of those that were finished or lost; null if there were none.</summary>
    public double? LineYieldPercent { get; init; }
}

/// <summary>One group's queue: its mean length, its part of <see cref="FlowFigures.WaitingDays"/>, and that part by cause.</summary>
internal sealed record QueueFigures(
    string Area,
    double MeanLots,
    double? WaitingDays,
    double? NoToolDays,
    double? BatchDays,
    double? DedicationDays,
    double? MinimumRunDays)
{
    // These three are null in a group that has no qualifications, reticles or closed hours.
    public double? QualificationDays { get; init; }

    public double? ReticleDays { get; init; }

    public double? ClosedDays { get; init; }
}

/// <summary>One tool of a group whose tools differ. The shares are defined as a group's are in <see cref="ToolGroupResult"/>.</summary>
internal sealed record ToolFigures(int Tool, double AvailabilityPercent, double UtilizationPercent);

/// <summary>
/// The parts of <see cref="FlowFigures.WaitingDays"/> in which one step's lots lacked a qualified tool, and their reticle.
/// </summary>
/// <param name="Step">An index into <see cref="Tables.RouteTable.Sources"/>.</param>
/// <param name="QualificationDays">Beside an idle tool that is not qualified.</param>
/// <param name="ReticleDays">Beside an idle tool that lacks only the reticle.</param>
internal sealed record BarredStep(int Step, double QualificationDays, double ReticleDays);
