namespace FabSched.Simulation.Outcomes;

/// <summary>
/// Where the lots' time went in a rollout. Each part is the total over all lots, divided by the lots that finished. By Little's law, the
/// parts add up to the cycle time when WIP is steady. A figure is null if no lot finished.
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

    /// <summary>Time on hold.</summary>
    public double? HoldDays { get; init; }

    /// <summary>Scrapped lots, as a share of the lots that left the fab. Null if none left.</summary>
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
/// How long one step's lots waited for a qualified tool, and for their reticle. Both are parts of <see cref="FlowFigures.WaitingDays"/>.
/// </summary>
/// <param name="Step">An index into <see cref="Tables.RouteTable.Sources"/>.</param>
/// <param name="QualificationDays">Waiting while a tool was idle but not qualified.</param>
/// <param name="ReticleDays">Waiting while a tool was idle but the reticle was in use.</param>
internal sealed record BarredStep(int Step, double QualificationDays, double ReticleDays);
