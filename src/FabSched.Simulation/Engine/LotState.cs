using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Engine;

internal enum LotActivity
{
    Waiting,
    Processing,
    Moving,
    Hold,
}

/// <summary>A lot as an MES knows it. Steps are positions in its route, from 0. Tools are numbered across the fab.</summary>
/// <param name="Product">An index into the fab's products.</param>
/// <param name="Step">The step that it waits for, is in, or is on its way from.</param>
/// <param name="IsWaiting">False for a lot that is on a tool or moving.</param>
internal sealed record LotState(int Product, int Step, bool IsWaiting)
{
    public LotActivity Activity { get; init; } = IsWaiting ? LotActivity.Waiting : LotActivity.Processing;

    /// <summary>An index into the fab's lot types.</summary>
    public int Type { get; init; }

    public int Priority { get; init; }

    /// <summary>False where <see cref="Priority"/> is only a default.</summary>
    public bool HasPriority { get; init; } = true;

    /// <summary>False where both its release and its due date are only defaults.</summary>
    public bool HasDates { get; init; } = true;

    public int Wafers { get; init; }

    public double ReleaseSeconds { get; init; }

    public double DueSeconds { get; init; }

    public double WaitingSinceSeconds { get; init; }

    public double EarlierWaitingSeconds { get; init; }

    /// <summary>Each step must be one that the route dedicates, and its tool must be of that step's group.</summary>
    public IReadOnlyList<(int Step, int Tool)> Dedications { get; init; } = [];

    /// <summary>Set while the lot is in a critical-queue-time window.</summary>
    public double? QueueTimeDeadlineSeconds { get; init; }

    public double? HoldUntilSeconds { get; init; }

    public double? HoldSinceSeconds { get; init; }

    /// <summary>
    /// The distribution of the hold's length, from <see cref="Tables.RouteTable.HoldTimeAt"/>. Used with <see cref="HoldSinceSeconds"/>.
    /// </summary>
    public Duration? HoldTime { get; init; }

    /// <summary>Whether it is on hold with no known end, and with no distribution from which to draw one.</summary>
    public bool IsHeldForEver => Activity == LotActivity.Hold && HoldUntilSeconds is null && (HoldSinceSeconds is null || HoldTime is null);

    /// <summary>The only tools that may run its present step; null for any of its group.</summary>
    public int[]? AllowedTools { get; init; }

    /// <summary>Where it is processing, if that is known.</summary>
    public int? Tool { get; init; }

    public double? StartedSeconds { get; init; }
}
