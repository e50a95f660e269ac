using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Stages;
using FabSched.Simulation.WhatIfs;
using static System.FormattableString;

namespace FabSched.Simulation.Capacities;

/// <summary>A capacity study is two evaluations with what-ifs: one on the starts, and then one on the costliest tool groups.</summary>
internal sealed class CapacitySteps
{
    private const int CostliestGroups = 10;

    /// <summary>Even a fab that is planned beyond its limit gets points above today's starts.</summary>
    private const double LeastHeadroom = 0.04;

    private readonly Fab fab;
    private readonly IReadOnlyList<Dispatcher> dispatchers;
    private readonly CapacitySettings settings;
    private readonly double[] loads;

    /// <exception cref="InputException">A setting is out of range.</exception>
    public CapacitySteps(Fab fab, IReadOnlyList<Dispatcher> dispatchers, CapacitySettings settings)
    {
        EvaluationSettings.ValidateDispatcherCount(dispatchers.Count);
        (this.fab, this.dispatchers) = (fab, dispatchers);
        loads = [.. (settings.Validate().Loads ?? UsualLoads(settings.Starts)).Where(load => load != 1).Distinct().Order()];
        this.settings = settings with { Loads = loads };
    }

    public int RolloutCount => (1 + loads.Length) * dispatchers.Count * settings.Seeds + ToolRollouts;

    private int ToolRollouts => (1 + Math.Min(CostliestGroups, Candidates.Count())) * settings.Seeds;

    private IEnumerable<int> Candidates =>
        fab.Definition.ToolGroups.Index().Where(group => !group.Item.IsDelay).Select(group => group.Index);

    public Capacity Run(IStages stages)
    {
        WarmFab warm = new(stages, fab, settings.ToEvaluation());
        Evaluation curves = warm.Compare("curve-rollouts", dispatchers, [.. loads.Select(AtLoad)], ToolRollouts);
        Evaluation tools = warm.Compare("tool-rollouts", [dispatchers[0]], [.. Costliest(curves).Select(WithOneMore)], rolloutsAfter: 0);
        OperatingPoint today = PointOf(1, curves.Results[0]);
        OperatingCurve[] all = [.. dispatchers.Select((_, dispatcher) => CurveOf(curves, dispatcher, today))];
        AddedTool[] added =
        [
            .. Costliest(curves).Zip(tools.WhatIfs, (group, whatIf) => new AddedTool
            {
                ToolGroup = fab.Definition.ToolGroups[group].Name,
                Tools = fab.Definition.ToolGroups[group].Tools,
                WaitingDays = curves.Results[0].ToolGroups[group].WaitingDays?.Mean ?? 0,
                WaitingDaysAfter = whatIf.Results[0].ToolGroups[group].WaitingDays?.Mean ?? 0,
                SavedDays = Measure.CycleTime.Between(tools.Results[0], whatIf.Results[0]),
            }).OrderByDescending(tool => tool.SavedDays?.Mean),
        ];
        return new()
        {
            Fab = fab.Name,
            Settings = settings,
            Summary = string.Join(' ', [Today(all[0].Dispatcher, today), .. all.Skip(1).Select(Gain), .. added.Take(1).Select(BestTool)]),
            Warnings = [.. curves.Warnings, .. new[] { EvaluationSteps.DrainWarning(fab, curves.Settings) }.OfType<string>()],
            Curves = all,
            AddedTools = added,
        };
    }

    /// <summary>
    /// Finds the last point that is within the cycle time, and draws a straight line from it to the next.
    /// Where lots pile up, the cycle time is still rising and says nothing.
    /// </summary>
    internal static (double? Starts, bool IsLowerBound) Sustained(IReadOnlyList<OperatingPoint> points, double? days)
    {
        int within = 1 + points.ToList().FindLastIndex(point => point.PilesUpAt is null && point.CycleTimeDays.Mean <= days);
        if (within == 0 || points.ElementAtOrDefault(within) is not { PilesUpAt: null, CycleTimeDays.Mean: { } beyond } next)
        {
            return within == 0 ? (null, false) : (points[within - 1].Starts, points[within - 1].CycleTimeDays.Mean < days);
        }

        (double starts, double last) = (points[within - 1].Starts, points[within - 1].CycleTimeDays.Mean!.Value);
        return (starts + (next.Starts - starts) * (days - last) / (beyond - last), false);
    }

    private static WhatIf AtLoad(double load) => new(Invariant($"starts={load}"), [new Change.Starts(Product: null, load)]);

    private static OperatingPoint PointOf(double starts, DispatcherResult result) => new()
    {
        Starts = starts,
        CycleTimeDays = result.CycleTimeDays with { Difference = null },
        WafersPerWeek = result.WafersPerWeek! with { Difference = null },
        OnTimePercent = result.OnTimePercent with { Difference = null },
        PilesUpAt = result.PilesUpAt,
    };

    private static string Today(string dispatcher, OperatingPoint today) => today.CycleTimeDays.Mean is { } days
        ? Invariant($"Today, under {dispatcher}, a lot takes {days:F1} days and {today.WafersPerWeek.Mean:N0} wafers come out each week.")
        : $"Today, under {dispatcher}, no lot finishes in the days that are counted.";

    private static string Gain(OperatingCurve curve)
    {
        if (curve is not { SustainedStarts: { } starts, ExtraWafersPerWeek: { } wafers })
        {
            return $"{curve.Dispatcher} does not hold that cycle time at any of the loads.";
        }

        string share = Invariant($"{Math.Abs(100 * (starts - 1)):F1}% {(starts < 1 ? "fewer" : "more")} starts");
        return Invariant($"At that cycle time {curve.Dispatcher} sustains {share}, or {Math.Abs(wafers):N0} wafers a week") +
            (curve.IsLowerBound ? ", and may do better." : ".");
    }

    private static string BestTool(AddedTool tool) => tool.SavedDays is { Low: > 0 } saved
        ? Invariant($"One more tool saves most at {tool.ToolGroup}: {saved.Mean:F2} days (95% interval {saved.Low:F2} to {saved.High:F2}).")
        : $"One more tool seems to save most at {tool.ToolGroup}, but it takes more seeds to be sure of a saving.";

    private OperatingCurve CurveOf(Evaluation curves, int dispatcher, OperatingPoint today)
    {
        OperatingPoint[] points =
        [
            .. loads.Zip(curves.WhatIfs, (load, whatIf) => PointOf(load, whatIf.Results[dispatcher]))
                .Append(PointOf(1, curves.Results[dispatcher]))
                .OrderBy(point => point.Starts),
        ];
        (double? starts, bool isLowerBound) = Sustained(points, today.CycleTimeDays.Mean);
        return new()
        {
            Dispatcher = dispatchers[dispatcher].Name,
            Points = points,
            SustainedStarts = starts,
            IsLowerBound = isLowerBound,
            ExtraWafersPerWeek = (starts - 1) * today.WafersPerWeek.Mean,
        };
    }

    private WhatIf WithOneMore(int group) =>
        new($"tools:{fab.Definition.ToolGroups[group].Name}=+1", [new Change.Tools(group, fab.Definition.ToolGroups[group].Tools + 1)]);

    private IEnumerable<int> Costliest(Evaluation curves) =>
        Candidates.OrderByDescending(group => curves.Results[0].ToolGroups[group].WaitingDays?.Mean).Take(CostliestGroups);

    /// <summary>No dispatcher gets beyond the starts at which a group's planned load is all of its time.</summary>
    private double[] UsualLoads(double starts)
    {
        double highest = starts * new PlannedLoad(fab.Definition).ToolGroups.Max(group => group.LoadPercent);
        double headroom = Math.Clamp(100 / highest - 1, LeastHeadroom, 1);
        return [0.8, 0.9, 0.95, .. Enumerable.Range(1, 4).Select(quarter => Math.Round(200 * (1 + headroom * quarter / 4)) / 200)];
    }
}
