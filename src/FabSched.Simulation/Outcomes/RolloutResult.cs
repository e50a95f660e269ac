using System.Text.Json.Serialization;
using FabSched.Simulation.Outcomes;

namespace FabSched.Simulation;

/// <summary>What one rollout achieved since its snapshot.</summary>
public sealed record RolloutResult
{
    internal RolloutResult()
    {
    }

    /// <summary>Waiting plus lateness, in days per lot, over finished and unfinished lots alike. Lower is better.</summary>
    public double FlowCost { get; internal init; }

    /// <summary>The cost of Tassel et al. (2023). Lower is better, but leaving old lots unfinished can lower it.</summary>
    public double PaperCost { get; internal init; }

    /// <summary>The lots that finished.</summary>
    public int CompletedLots { get; internal init; }

    /// <summary>The lots still in the fab.</summary>
    public int FinalWip { get; internal init; }

    /// <summary>The age of the oldest lot still in the fab; 0 if it is empty.</summary>
    public double OldestLotDays { get; internal init; }

    /// <summary>The mean over finished lots; null if none finished.</summary>
    public double? CycleTimeDays { get; internal init; }

    /// <summary>The share of finished lots that met their due date; null if none finished.</summary>
    public double? OnTimePercent { get; internal init; }

    /// <summary>The share of critical-queue-time windows that were overrun; 0 if there were none.</summary>
    public double QueueTimeViolationPercent { get; internal init; }

    /// <summary>In the order of the fab's files.</summary>
    public IReadOnlyList<LotTypeResult> LotTypes { get; internal init; } = [];

    /// <summary>In the order of the fab's files.</summary>
    public IReadOnlyList<ToolGroupResult> ToolGroups { get; internal init; } = [];

    internal FlowFigures? Flow { get; init; }

    /// <summary>Only the tools of groups whose tools differ.</summary>
    internal IReadOnlyList<ToolFigures> Tools { get; init; } = [];

    /// <summary>The steps at which lots waited for a qualified tool or a reticle.</summary>
    internal IReadOnlyList<BarredStep> BarredSteps { get; init; } = [];

    /// <summary>Finished lots by cycle time, from zero. The last bin also takes all that are beyond it.</summary>
    internal IReadOnlyList<int> CycleTimeCounts { get; init; } = [];

    /// <summary>The width of a bin, which depends only on the fab.</summary>
    internal double CycleTimeBinDays { get; init; }
}

/// <summary>The finished lots of one type.</summary>
/// <param name="Name">The lot type.</param>
/// <param name="CompletedLots">How many finished.</param>
/// <param name="CycleTimeDays">Their mean time from release to completion; null if none finished.</param>
/// <param name="OnTimePercent">The share that met their due date; null if none finished.</param>
public sealed record LotTypeResult(string Name, int CompletedLots, double? CycleTimeDays, double? OnTimePercent);

/// <summary>How the tools of one group spent their time.</summary>
/// <param name="Name">The tool group.</param>
/// <param name="AvailabilityPercent">The share of all time that was free of breakdowns and maintenance.</param>
/// <param name="UtilizationPercent">The share of available time spent on lots, setups included.</param>
/// <param name="SetupPercent">The share of all time spent on setups.</param>
public sealed record ToolGroupResult(string Name, double AvailabilityPercent, double UtilizationPercent, double SetupPercent)
{
    /// <summary>Null in what the first release stored.</summary>
    [JsonInclude]
    internal QueueFigures? Queue { get; init; }
}
