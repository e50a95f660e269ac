using System.Text.Json.Serialization;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Outcomes;
using FabSched.Simulation.Tables;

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

    /// <summary>Null where all tools are alike and have no names.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ToolLoad>? Tools { get; init; }

    /// <summary>Null where no lot waited for a qualified tool or a reticle.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ShortageDays>? Shortages { get; init; }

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
        {
            Flow = result.Flow,
            Tools = result.Tools.Count == 0 ? null : [.. result.Tools.Select(tool => ToolLoad.Of(tool, simulator.Tables))],
            Shortages = result.BarredSteps.Count == 0 ? null : [.. ShortageDays.Of(result.BarredSteps, simulator.Tables)],
        };
    }
}

internal sealed record ToolLoad(string Name, string ToolGroup, double AvailabilityPercent, double UtilizationPercent)
{
    public static ToolLoad Of(ToolFigures tool, FabTables tables) => new(
        tables.ToolName(tool.Tool),
        tables.Fab.Definition.ToolGroups[tables.GroupOfTool[tool.Tool]].Name,
        tool.AvailabilityPercent,
        tool.UtilizationPercent);
}

/// <summary>One rollout's part of a <see cref="Shortage"/>.</summary>
internal sealed record ShortageDays(string ToolGroup, string? Recipe, string? Reticle, double WaitingDays)
{
    /// <summary>The recipes that a tool needs to take a step: its own, and those of the later steps that it dedicates.</summary>
    public static IEnumerable<string> RecipesOf(Product route, int position)
    {
        for (int? at = position; at is { } next; at = route.Steps[next].DedicatesStep)
        {
            if (route.Steps[next].Recipe is { } recipe)
            {
                yield return recipe;
            }
        }
    }

    public static IEnumerable<ShortageDays> Of(IEnumerable<BarredStep> steps, FabTables tables)
    {
        FabDefinition fab = tables.Fab.Definition;
        return
            from barred in steps
            let route = fab.Products[tables.Routes.Steps[barred.Step].Product]
            let position = tables.Routes.Position(barred.Step)
            let step = route.Steps[position]
            from part in (ShortageDays[])
            [
                new(fab.ToolGroups[step.ToolGroup].Name, RecipesOf(route, position).FirstOrDefault(), null, barred.QualificationDays),
                new(fab.ToolGroups[step.ToolGroup].Name, null, step.Reticle is { } at ? fab.Reticles[at].Name : null, barred.ReticleDays),
            ]
            where part.WaitingDays > 0 && (part.Recipe ?? part.Reticle) is not null
            group part.WaitingDays by part with { WaitingDays = 0 } into alike
            select alike.Key with { WaitingDays = alike.Sum() };
    }
}
