using System.Diagnostics;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Stages;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Comparisons;

/// <summary>A comparison as pure steps, which a host may run in any order and on any machine.</summary>
internal static class EvaluationSteps
{
    private const int MostWipSamples = 90;

    /// <summary>The fab with its lot starts scaled, which is the one that snapshots and simulators belong to.</summary>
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

    /// <summary>
    /// One of <see cref="EvaluationSettings.RolloutCount"/> rollouts. They go seed by seed, so that any stretch of them is about as much
    /// work. The simulator is of the unchanged fab.
    /// </summary>
    public static EvaluationRollout Rollout(
        EvaluationSettings settings,
        IReadOnlyList<Dispatcher> dispatchers,
        int index,
        Func<int, Snapshot> snapshots,
        Simulator simulator,
        CancellationToken cancellation,
        IReadOnlyList<WhatIf>? whatIfs = null)
    {
        (int run, int dispatcher) = Math.DivRem(index, dispatchers.Count);
        (int scenario, int seed) = Math.DivRem(run, settings.Seeds);
        Snapshot snapshot = snapshots(settings.SnapshotOf(seed));
        if (scenario > 0)
        {
            double now = snapshot.State.Now;
            ChangedFab changed = new(whatIfs![scenario - 1], simulator.Tables, now, now + settings.Settle * Duration.Day);
            (simulator, snapshot) = (changed.NewSimulator(), changed.Carry(snapshot, settings.FirstSeed + seed));
        }

        simulator.Restore(snapshot, dispatchers[dispatcher], settings.FirstSeed + seed);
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

    /// <summary>
    /// Sums up all the rollouts, given in the order of their indices. A <paramref name="subject"/> heads the verdict. The
    /// <paramref name="outlooks"/> are those of the unchanged fab and of each what-if.
    /// </summary>
    public static Evaluation Summarise(
        string fabName,
        EvaluationSettings settings,
        IReadOnlyList<string> dispatchers,
        IReadOnlyList<EvaluationRollout> rollouts,
        Challenge? subject = null,
        IReadOnlyList<Outlook>? outlooks = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rollouts.Count, settings.RolloutCount(dispatchers.Count));
        Findings findings = Sum(0, dispatcher => dispatcher == 0 ? null : RolloutsOf(0, 0));
        return new()
        {
            Fab = fabName,
            Settings = settings with { Plans = PlanFiles.Hashes(settings.Plans) },
            Verdict = findings.Qualify(new Verdicts(findings.Results, settings).Of(subject)),
            Warnings = findings.Warnings(),
            WipDays = WipDays(settings),
            Results = findings.Results,
            WhatIfs =
                [.. (settings.WhatIf ?? []).Select((name, at) => Sum(at + 1, dispatcher => RolloutsOf(0, dispatcher)).OfWhatIf(name))],
        };

        Findings Sum(int scenario, Func<int, EvaluationRollout[]?> baseline)
        {
            DispatcherResult[] results =
                [.. dispatchers.Select((name, at) => new SeedSummary(RolloutsOf(scenario, at), baseline(at)).ToResult(name))];
            string? overloaded = outlooks?[scenario].OverloadedGroup;
            WipTrend[] trends = [.. results.Select((result, at) => new WipTrend(result, RolloutsOf(scenario, at), overloaded))];
            return new([.. results.Zip(trends, (result, trend) => result with { PilesUpAt = trend.PilesUpAt })], trends);
        }

        EvaluationRollout[] RolloutsOf(int scenario, int dispatcher) =>
            [.. Enumerable.Range(scenario * settings.Seeds, settings.Seeds).Select(run => rollouts[run * dispatchers.Count + dispatcher])];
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
