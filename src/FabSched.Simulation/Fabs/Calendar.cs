namespace FabSched.Simulation.Fabs;

internal enum OutageKind
{
    Breakdown,
    CalendarMaintenance,
    WaferMaintenance,
}

/// <summary>Outages that recur on each tool of one group, independently.</summary>
internal sealed record Calendar(string Name, OutageKind Kind, int ToolGroup, Duration Length)
{
    /// <summary>The time to the first outage; unused by wafer-count maintenance.</summary>
    public Duration First { get; init; }

    /// <summary>The time between outages; unused by wafer-count maintenance.</summary>
    public Duration Period { get; init; }

    /// <summary>The one tool of the group, from 0, that a what-if takes down. Such an outage is no part of the fab's plan.</summary>
    public int? OnlyTool { get; init; }

    /// <summary><c>PREEMPT no</c>: a breakdown does not pause the running job, and begins at its end.</summary>
    public bool WaitsForJob { get; init; }

    public double FirstWafers { get; init; }

    public double PeriodWafers { get; init; }

    /// <summary>How many periods before or after it is due a maintenance may start. Null leaves that to the simulation's setting.</summary>
    public double? Window { get; init; }
}
