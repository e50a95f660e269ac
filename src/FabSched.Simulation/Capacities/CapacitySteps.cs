using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Stages;
using FabSched.Simulation.WhatIfs;
using static System.FormattableString;

namespace FabSched.Simulation.Capacities;

/// <summary>A capacity study compares what-ifs: on the starts, the costliest tool groups, qualifications and reticles.</summary>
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

    /// <summary>The most that the study may run.</summary>
    public int RolloutCount => (1 + loads.Length) * dispatchers.Count * settings.Seeds
        + (ToolRollouts + UpgradeRollouts) / settings.Seeds * settings.ToEvaluation().Rounds()[^1];

    /// <summary>With a precision, these two count the first round.</summary>
    private int UpgradeRollouts => UpgradeSearch.MostRollouts(fab.Definition, settings);

    private int ToolRollouts => (1 + Math.Min(CostliestGroups, Candidates.Count())) * settings.Seeds;

    private IEnumerable<int> Candidates =>
        fab.Definition.ToolGroups.Index().Where(group => !group.Item.IsDelay).Select(group => group.Index);

    public Capacity Run(IStages stages)
    {
        WarmFab warm = new(stages, fab, settings.ToEvaluation());
        Evaluation curves = warm.Compare("curve-rollouts", dispatchers, [.. loads.Select(AtLoad)], ToolRollouts + UpgradeRollouts);
        Outlook today = warm.OutlookOf(null);
        Load[] tried =
        [
            .. loads.Zip(curves.WhatIfs, (load, whatIf) => new Load(load, whatIf.Results, warm.OutlookOf(AtLoad(load))))
                .Append(new(1, curves.Results, today))
                .OrderBy(load => load.Starts),
        ];
        OperatingCurves all = new(tried);

        // If lots pile up, judge by WIP. Cycle time counts only finished lots, so it can even rise when a fix lets old lots out.
        Measure burden = all.IsSteadyToday ? Measure.CycleTime : Measure.FinalWip;
        double? lotsPerDay = all.IsSteadyToday ? null : curves.Results[0].CompletedLots.Mean / settings.Days;
        Evaluation tools =
            warm.Rank("tool-rollouts", dispatchers[0], [.. Costliest(curves).Select(WithOneMore)], UpgradeRollouts, lotsPerDay);
        UpgradeSearch upgrades = new(warm, dispatchers[0], curves.Results[0], (burden, lotsPerDay), settings);
        AddedTool[] added =
        [
            .. Costliest(curves).Zip(tools.WhatIfs, (group, whatIf) => new AddedTool
            {
                ToolGroup = fab.Definition.ToolGroups[group].Name,
                Tools = fab.Definition.ToolGroups[group].Tools,
                WaitingDays = curves.Results[0].ToolGroups[group].WaitingDays?.Mean ?? 0,
                WaitingDaysAfter = whatIf.Results[0].ToolGroups[group].WaitingDays?.Mean ?? 0,
                SavedDays = Measure.CycleTime.Between(tools.Results[0], whatIf.Results[0]),
                SavedLots = Measure.FinalWip.Between(tools.Results[0], whatIf.Results[0]),
                Seeds = settings.Precision is null ? null : whatIf.Results[0].FinalWip.Values!.Count,
            }).OrderByDescending(tool => (all.IsSteadyToday ? tool.SavedDays : tool.SavedLots)?.Mean),
        ];
        return new()
        {
            Fab = fab.Name,
            Settings = settings,
            Summary = string.Join(
                ' ', [.. all.Sentences(), .. upgrades.Sentences(), .. added.Take(1).Select(best => BestTool(best, all.IsSteadyToday))]),
            Warnings = [.. today.Warnings, .. curves.Warnings, .. all.Warnings(), .. warm.Shortfalls],
            Curves = all.Curves,
            AddedTools = added,
            Upgrades = upgrades.Ranked,
        };
    }

    private static WhatIf AtLoad(double load) => new(Invariant($"starts={load}"), [new Change.Starts(Product: null, load)]);

    /// <summary>
    /// Names the best tool to add. It gives no days if lots pile up, because the saving then grows with the days simulated.
    /// </summary>
    private static string BestTool(AddedTool best, bool isSteady) => (isSteady ? best.SavedDays : best.SavedLots) switch
    {
        not { Low: > 0 } => $"One more tool seems to save most at {best.ToolGroup}, but it takes more seeds to be sure of a saving.",
        var saved when isSteady => $"One more tool saves most at {best.ToolGroup}: " +
            Invariant($"{saved.Mean:F2} days (95% interval {saved.Low:F2} to {saved.High:F2})."),
        _ => $"One more tool helps most at {best.ToolGroup}.",
    };

    private WhatIf WithOneMore(int group) =>
        new($"tools:{fab.Definition.ToolGroups[group].Name}=+1", [new Change.Tools(group, fab.Definition.ToolGroups[group].Tools + 1)]);

    private IEnumerable<int> Costliest(Evaluation curves) =>
        Candidates.OrderByDescending(group => curves.Results[0].ToolGroups[group].WaitingDays?.Mean).Take(CostliestGroups);

    /// <summary>
    /// The default levels of starts. They end where the busiest group's planned load is 100%, which no dispatcher can exceed.
    /// </summary>
    private double[] UsualLoads(double starts)
    {
        double highest = starts * new PlannedLoad(fab.Definition).ToolGroups.Max(group => group.LoadPercent);
        double headroom = Math.Clamp(100 / highest - 1, LeastHeadroom, 1);
        return [0.8, 0.9, 0.95, .. Enumerable.Range(1, 4).Select(quarter => Math.Round(200 * (1 + headroom * quarter / 4)) / 200)];
    }
}
