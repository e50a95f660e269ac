using System.Text.Json.Serialization;
using FabSched.Simulation.Outcomes;

namespace FabSched.Simulation.Comparisons;

/// <summary>What one dispatcher did on one seed, in a form that a host can store as JSON.</summary>
internal sealed record EvaluationRollout(
    double FlowCost,
    double PaperCost,
    int CompletedLots,
    double OldestLotDays,
    double? CycleTimeDays,
    double? OnTimePercent,
    double QueueTimeViolationPercent,
    IReadOnlyList<LotTypeResult> LotTypes,
    IReadOnlyList<ToolGroupResult> ToolGroups,
    IReadOnlyList<int> CycleTimeCounts,
    double CycleTimeBinDays,
    IReadOnlyList<int> Wip,
    long Decisions)
{
    /// <summary>By tool group: the lots that wait at the end, less those at the start. The first release did not store it.</summary>
    public IReadOnlyList<int>? QueueGrowth { get; init; }

    /// <summary>The first release did not store it.</summary>
    public FlowFigures? Flow { get; init; }

    /// <summary>Not stored, so that a rollout that runs twice writes the same bytes.</summary>
    [JsonIgnore]
    public TimeSpan Elapsed { get; init; }

    public static EvaluationRollout Of(Simulator simulator, IReadOnlyList<int> wip)
    {
        RolloutResult result = simulator.Result();
        return new(
            result.FlowCost,
            result.PaperCost,
            result.CompletedLots,
            result.OldestLotDays,
            result.CycleTimeDays,
            result.OnTimePercent,
            result.QueueTimeViolationPercent,
            result.LotTypes,
            result.ToolGroups,
            result.CycleTimeCounts,
            result.CycleTimeBinDays,
            wip,
            simulator.Decisions)
        { Flow = result.Flow };
    }
}
