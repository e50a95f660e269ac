using FabSched.Simulation.Outcomes;

namespace FabSched.Simulation.Comparisons;

/// <summary>Sums up one dispatcher's rollouts, each paired with the baseline's rollout on the same seed.</summary>
internal sealed class SeedSummary(EvaluationRollout[] rollouts, EvaluationRollout[]? baseline, int rounds)
{
    public DispatcherResult ToResult(string dispatcher) => new()
    {
        Dispatcher = dispatcher,
        FlowCost = WithValues(rollout => rollout.FlowCost),
        PaperCost = WithValues(rollout => rollout.PaperCost),
        CompletedLots = WithValues(rollout => rollout.CompletedLots),
        FinalWip = WithValues(rollout => rollout.Wip[^1]),
        OldestLotDays = WithValues(rollout => rollout.OldestLotDays),
        CycleTimeDays = WithValues(rollout => rollout.CycleTimeDays),
        OnTimePercent = WithValues(rollout => rollout.OnTimePercent),
        QueueTimeViolationPercent = WithValues(rollout => rollout.QueueTimeViolationPercent),
        WaitingDays = WithValues(rollout => rollout.Flow?.WaitingDays),
        ProcessingDays = WithValues(rollout => Corrected(rollout)?.ProcessingDays),
        RepairDays = WithValues(rollout => rollout.Flow?.RepairDays),
        SetupDays = WithValues(rollout => rollout.Flow?.SetupDays),
        HoldDays = WithValues(rollout => rollout.Flow?.HoldDays),
        MovingDays = WithValues(rollout => rollout.Flow?.MovingDays),
        XFactor = WithValues(rollout => Corrected(rollout)?.XFactor),
        CycleTimeP95Days = WithValues(rollout => rollout.Flow?.CycleTimeP95Days),
        MovesPerDay = WithValues(rollout => rollout.Flow?.MovesPerDay),
        WafersPerWeek = WithValues(rollout => rollout.Flow?.WafersPerWeek),
        ScrappedPercent = WithValues(rollout => rollout.Flow?.ScrappedPercent),
        LineYieldPercent = WithValues(rollout => rollout.Flow?.LineYieldPercent),
        LotTypes = [.. rollouts[0].LotTypes.Select(LotType)],
        ToolGroups = [.. rollouts[0].ToolGroups.Select(ToolGroup)],
        Tools = [.. rollouts[0].Tools?.Select(Tool) ?? []],
        Shortages = [.. Shortages().OrderByDescending(shortage => shortage.WaitingDays)],
        Wip = [.. rollouts[0].Wip.Select((_, sample) => rollouts.Average(rollout => rollout.Wip[sample]))],
        CycleTimes = new(
            rollouts[0].CycleTimeBinDays,
            [.. rollouts[0].CycleTimeCounts.Select((_, bin) => rollouts.Sum(rollout => (long)rollout.CycleTimeCounts[bin]))]),
        MicrosecondsPerDecision = MicrosecondsPerDecision(),
    };

    /// <summary>
    /// Leaves out the figures of rollouts from the second release, which counted processing time and X-factor differently.
    /// </summary>
    private static FlowFigures? Corrected(EvaluationRollout rollout) => rollout.Flow?.RepairDays is null ? null : rollout.Flow;

    private LotTypeStatistics LotType(LotTypeResult type, int index) => new(
        type.Name,
        Paired(rollout => rollout.LotTypes[index].CompletedLots),
        Paired(rollout => rollout.LotTypes[index].CycleTimeDays),
        Paired(rollout => rollout.LotTypes[index].OnTimePercent));

    private ToolGroupStatistics ToolGroup(ToolGroupResult group, int index) => new(
        group.Name,
        Plain(rollout => rollout.ToolGroups[index].AvailabilityPercent),
        Plain(rollout => rollout.ToolGroups[index].UtilizationPercent),
        Plain(rollout => rollout.ToolGroups[index].SetupPercent))
    {
        Area = group.Queue?.Area,
        MeanQueueLots = Plain(rollout => rollout.ToolGroups[index].Queue?.MeanLots),
        WaitingDays = Plain(rollout => rollout.ToolGroups[index].Queue?.WaitingDays),
        NoToolDays = Plain(rollout => rollout.ToolGroups[index].Queue?.NoToolDays),
        BatchDays = Plain(rollout => rollout.ToolGroups[index].Queue?.BatchDays),
        DedicationDays = Plain(rollout => rollout.ToolGroups[index].Queue?.DedicationDays),
        MinimumRunDays = Plain(rollout => rollout.ToolGroups[index].Queue?.MinimumRunDays),
        QualificationDays = IfAny(rollout => rollout.ToolGroups[index].Queue?.QualificationDays),
        ReticleDays = IfAny(rollout => rollout.ToolGroups[index].Queue?.ReticleDays),
        ClosedDays = IfAny(rollout => rollout.ToolGroups[index].Queue?.ClosedDays),
    };

    private ToolStatistics Tool(ToolLoad tool, int index) => new()
    {
        Name = tool.Name,
        ToolGroup = tool.ToolGroup,
        AvailabilityPercent = Plain(rollout => rollout.Tools![index].AvailabilityPercent),
        UtilizationPercent = Plain(rollout => rollout.Tools![index].UtilizationPercent),
    };

    private IEnumerable<Shortage> Shortages() =>
        from part in rollouts.SelectMany(rollout => rollout.Shortages ?? [])
        group part.WaitingDays by (part.ToolGroup, part.Recipe, part.Reticle) into seeds
        select new Shortage
        {
            ToolGroup = seeds.Key.ToolGroup,
            Recipe = seeds.Key.Recipe,
            Reticle = seeds.Key.Reticle,
            WaitingDays = seeds.Sum() / rollouts.Length,
        };

    private Statistic? IfAny(Func<EvaluationRollout, double?> figure) => Plain(figure) is { Mean: not null } known ? known : null;

    private Statistic Plain(Func<EvaluationRollout, double?> figure) => Statistic.Of(rollouts.Select(figure));

    private Statistic Paired(Func<EvaluationRollout, double?> figure) => Plain(figure) with
    {
        Difference = baseline is null ? null : PairedDifference.Between(rollouts.Select(figure), baseline.Select(figure), rounds),
    };

    private Statistic WithValues(Func<EvaluationRollout, double?> figure) =>
        Paired(figure) with { Values = [.. rollouts.Select(figure)], Rounds = rounds > 1 ? rounds : null };

    private double? MicrosecondsPerDecision()
    {
        long decisions = rollouts.Sum(rollout => rollout.Decisions);
        return decisions > 0 && rollouts.All(rollout => rollout.Elapsed > TimeSpan.Zero)
            ? rollouts.Sum(rollout => rollout.Elapsed.TotalMicroseconds) / decisions
            : null;
    }
}
