namespace FabSched.Simulation.Engine;

internal enum ToolStatus
{
    Idle,
    Busy,
    Down,
}

/// <summary>A tool as an execution system knows it.</summary>
internal sealed record ToolState(int Tool, ToolStatus Status, string? Setup, double IdleSinceSeconds, int MinimumRunLeft)
{
    /// <summary>False where <see cref="Status"/> is only a default.</summary>
    public bool IsStated { get; init; } = true;

    /// <summary>The end of its outage; for a busy tool, of one that it has yet to take or to make up for.</summary>
    public double? BackAtSeconds { get; init; }

    /// <summary>The end of the setup that is being made.</summary>
    public double? SetupUntilSeconds { get; init; }

    public IReadOnlyList<MaintenanceState> Maintenance { get; init; } = [];

    /// <summary>The recipes that it may run today, spelt as the routes do. Null leaves that to the fab's files.</summary>
    public string[]? Recipes { get; init; }
}

/// <summary>
/// One copy of a reticle. With a time, no other tool can have it until then. With only a tool, it is in use until that tool is idle.
/// </summary>
internal readonly record struct ReticleState(int Reticle, int? Tool, double? BackAtSeconds);

/// <summary>One of <see cref="Tables.FabTables.Calendars"/>, and when it is next due: a time, or the wafers left.</summary>
internal readonly record struct MaintenanceState(int Calendar, double Due);
