using System.Diagnostics;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Stages;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Comparisons;

/// <summary>A comparison as pure steps, which a host may run in any order and on any machine.</summary>
internal static class EvaluationSteps
{
    private const int MostWipSamples = 90;

    /// <summary>The fab with its starts scaled by the settings. Snapshots and simulators must be made from this one.</summary>
    /// <exception cref="InputException">The settings do not fit the fab.</exception>
    public static Fab SimulatedFab(Fab fab, EvaluationSettings settings)
    {
        settings.ToFlowWeights().CheckFavoured(fab.Definition.LotTypes);
        _ = WhatIf.ParseAll(settings.WhatIf, fab, settings.ToModel(), orders: new(fab.Definition, settings.Plans));
        return settings.Starts == 1
            ? fab
            : new(fab.Name, fab.Definition with { Orders = [.. fab.Definition.Orders.Select(order => order.Hastened(settings.Starts))] });
    }

    public static WarmUps WarmUps(Fab fab, EvaluationSettings settings)
    {
        Fab simulated = SimulatedFab(fab, settings);
        return new("evaluation", simulated, settings.Snapshots, (index, stop) => WarmUp(simulated, settings, index, stop));
    }

    public static Snapshot WarmUp(Fab simulatedFab, EvaluationSettings settings, int index, CancellationToken cancellation)
    {
        OrderBook.RequireReleasesAfter(simulatedFab.Definition, settings.Warmup);
        return Snapshot.WarmUp(simulatedFab, settings.ToModel(), settings.Warmup, settings.WarmupSeed + index, cancellation);
    }

    /// <summary>One dispatcher on one seed. The simulator and the snapshot are of the same fab, changed or not.</summary>
    public static EvaluationRollout Rollout(
        EvaluationSettings settings, Simulator simulator, Snapshot start, Dispatcher dispatcher, long seed, CancellationToken cancellation)
    {
        simulator.Restore(start, dispatcher, seed);
        simulator.Settle(settings.Settle, cancellation);
        return Count(settings, simulator, cancellation);
    }

    private static EvaluationRollout Count(EvaluationSettings settings, Simulator simulator, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        double[] days = WipDays(settings);
        int[] wip = new int[days.Length];
        wip[0] = simulator.Wip;
        int[] queuedAtStart = QueuedLots(simulator);
        for (int sample = 1; sample < days.Length; sample++)
        {
            simulator.Run(days[sample] - days[sample - 1], cancellation);
            wip[sample] = simulator.Wip;
        }
        return EvaluationRollout.Of(simulator, wip) with
        {
            FlowCost = simulator.FlowCost(settings.ToFlowWeights()),
            QueueGrowth = [.. QueuedLots(simulator).Zip(queuedAtStart, (now, before) => now - before)],
            Elapsed = Stopwatch.GetElapsedTime(start),
        };
    }

    /// <summary>Sums up rollouts that are listed by scenario, then by seed, and then by dispatcher.</summary>
    public static Evaluation Summarise(
        string fabName,
        EvaluationSettings settings,
        IReadOnlyList<string> dispatchers,
        IReadOnlyList<EvaluationRollout> rollouts,
        Challenge? subject = null,
        IReadOnlyList<Outlook>? outlooks = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rollouts.Count, settings.RolloutCount(dispatchers.Count));
        return Summarise(fabName, settings, dispatchers, RolloutsOf, subject, outlooks);

        EvaluationRollout[] RolloutsOf(int scenario, int dispatcher) =>
            [.. Enumerable.Range(scenario * settings.Seeds, settings.Seeds).Select(run => rollouts[run * dispatchers.Count + dispatcher])];
    }

    /// <summary>
    /// Sums up the rollouts of each scenario and dispatcher. A <paramref name="subject"/> heads the verdict. The
    /// <paramref name="outlooks"/> are those of the unchanged fab and of each what-if.
    /// </summary>
    public static Evaluation Summarise(
        string fabName,
        EvaluationSettings settings,
        IReadOnlyList<string> dispatchers,
        Func<int, int, EvaluationRollout[]> rolloutsOf,
        Challenge? subject,
        IReadOnlyList<Outlook>? outlooks)
    {
        int rounds = settings.Rounds().Length;
        Findings findings = Sum(0, dispatcher => dispatcher == 0 ? null : rolloutsOf(0, 0));
        return new()
        {
            Fab = fabName,
            Settings = settings with { Plans = PlanFiles.Hashes(settings.Plans) },
            Verdict = findings.Qualify(new Verdicts(findings.Results, settings).Of(subject)),
            Warnings = findings.Warnings(),
            WipDays = WipDays(settings),
            Results = findings.Results,
            WhatIfs =
                [.. (settings.WhatIf ?? []).Select((name, at) => Sum(at + 1, dispatcher => rolloutsOf(0, dispatcher)).OfWhatIf(name))],
        };

        Findings Sum(int scenario, Func<int, EvaluationRollout[]?> baseline)
        {
            DispatcherResult[] results =
                [.. dispatchers.Select((name, at) => new SeedSummary(rolloutsOf(scenario, at), baseline(at), rounds).ToResult(name))];
            string? overloaded = outlooks?[scenario].OverloadedGroup;
            WipTrend[] trends = [.. results.Select((result, at) => new WipTrend(result, rolloutsOf(scenario, at), overloaded))];
            return new([.. results.Zip(trends, (result, trend) => result with { PilesUpAt = trend.PilesUpAt })], trends);
        }
    }

    private static int[] QueuedLots(Simulator simulator)
    {
        int[] lots = new int[simulator.Tables.Groups.Length];
        foreach ((int step, int waiting) in simulator.Engine.Queues.WaitingLots.Index())
        {
            lots[simulator.Engine.Floor.Steps[step].Group] += waiting;
        }
        return lots;
    }

    /// <summary>Whole days apart, so that the slices add up to the horizon with no rounding.</summary>
    private static double[] WipDays(EvaluationSettings settings)
    {
        double step = Math.Ceiling(settings.Days / MostWipSamples);
        return [.. Enumerable.Range(0, (int)Math.Ceiling(settings.Days / step)).Select(sample => sample * step), settings.Days];
    }
}
