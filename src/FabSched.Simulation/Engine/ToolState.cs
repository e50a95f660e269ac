namespace FabSched.Simulation.Engine;

internal enum ToolStatus
{
    Idle,
    Busy,
    Down,
}

/// <summary>A tool as an MES knows it.</summary>
internal sealed record ToolState(int Tool, ToolStatus Status, string? Setup, double IdleSinceSeconds, int MinimumRunLeft)
{
    /// <summary>False where <see cref="Status"/> is only a default.</summary>
    public bool IsStated { get; init; } = true;

    /// <summary>When its outage ends. A busy tool may have one too, which follows its job or has delayed it.</summary>
    public double? BackAtSeconds { get; init; }

    /// <summary>The end of the setup that is being made.</summary>
    public double? SetupUntilSeconds { get; init; }

    public IReadOnlyList<MaintenanceState> Maintenance { get; init; } = [];

    /// <summary>The recipes that it may run today, spelt as in the routes. Null means that the fab's files decide.</summary>
    public string[]? Recipes { get; init; }
}

/// <summary>
/// One copy of a reticle. With a time, no other tool can have it until then. With only a tool, it is in use until that tool is idle.
/// </summary>
internal readonly record struct ReticleState(int Reticle, int? Tool, double? BackAtSeconds);

/// <summary>One of <see cref="Tables.FabTables.Calendars"/>, and when it is next due: a time, or the wafers left.</summary>
internal readonly record struct MaintenanceState(int Calendar, double Due);
