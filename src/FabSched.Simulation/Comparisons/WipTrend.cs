namespace FabSched.Simulation.Comparisons;

/// <summary>Where one dispatcher's WIP is heading. A fab that has settled finishes as many lots as it is given.</summary>
internal sealed class WipTrend
{
    // With enough seeds, any change is statistically clear. So each test also needs a change of at least this size.
    private const double PilingShareOfOutput = 0.01;
    private const double UnsettledShareOfWip = 0.05;
    private const double LeastLots = 1;
    private const double SaturatedPercent = 98;

    private readonly string? overloadedByPlan;

    /// <summary>A group that is <paramref name="overloadedByPlan"/> may have idle tools, which lack a recipe or a reticle.</summary>
    public WipTrend(DispatcherResult result, IReadOnlyList<EvaluationRollout> rollouts, string? overloadedByPlan)
    {
        this.overloadedByPlan = overloadedByPlan;
        (Start, End) = (result.Wip[0], result.Wip[^1]);
        PairedDifference overall = Change(rollout => rollout.Wip[0], rollout => rollout.Wip[^1]);
        PairedDifference late = Change(rollout => Third(rollout.Wip, 1).Average(), rollout => Third(rollout.Wip, 2).Average());
        double piling = PilingShareOfOutput * result.CompletedLots.Mean!.Value;

        // WIP swings in a steady fab too. So a change counts only if it goes beyond the earlier swings.
        (Middle, Last) = (Third(result.Wip, 1).Average(), Third(result.Wip, 2).Average());
        bool isSure = overall.IsWorthAWarning || overloadedByPlan is not null;
        PilesUp = isSure && overall.Mean > Math.Max(piling, LeastLots) && late.Mean > piling / 3 && Last > Third(result.Wip, 0).Max();
        IsSettled = !(late.IsWorthAWarning && Math.Abs(late.Mean) > Math.Max(UnsettledShareOfWip * result.Wip.Average(), LeastLots)
            && (Last > Third(result.Wip, 1).Max() || Last < Third(result.Wip, 1).Min()));
        int direction = Math.Sign(End - Start);

        // Prefer a saturated group to the longest queue. A rule may make lots wait before they reach the real bottleneck.
        Group = result.ToolGroups.Index()
            .OrderByDescending(group => PilesUp && IsSaturated(group.Item))
            .ThenByDescending(group => direction * rollouts.Sum(rollout => (long?)rollout.QueueGrowth?[group.Index]))
            .FirstOrDefault().Item;

        PairedDifference Change(Func<EvaluationRollout, double?> from, Func<EvaluationRollout, double?> to) =>
            PairedDifference.Between(rollouts.Select(to), rollouts.Select(from))!;
    }

    public double Start { get; }

    public double End { get; }

    /// <summary>The mean over the middle third of the days.</summary>
    public double Middle { get; }

    /// <summary>The mean over the last third.</summary>
    public double Last { get; }

    /// <summary>Whether it ends higher, and was still rising.</summary>
    public bool PilesUp { get; }

    public bool IsSettled { get; }

    /// <summary>The tool group whose queue changed most. If lots pile up, a saturated group is preferred.</summary>
    public ToolGroupStatistics? Group { get; }

    public string? PilesUpAt => PilesUp ? Group?.Name : null;

    public bool IsOverloaded => PilesUp && IsSaturated(Group);

    private bool IsSaturated(ToolGroupStatistics? group) =>
        group is not null && (group.UtilizationPercent.Mean >= SaturatedPercent || group.Name == overloadedByPlan);

    private static IEnumerable<T> Third<T>(IReadOnlyList<T> wip, int third) =>
        wip.Take((third * (wip.Count - 1) / 3)..((third + 1) * (wip.Count - 1) / 3 + 1));
}
