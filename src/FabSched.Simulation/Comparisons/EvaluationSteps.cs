using System.Diagnostics;
using FabSched.Simulation.Fabs;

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
        return settings.Starts == 1
            ? fab
            : new(fab.Name, fab.Definition with { Orders = [.. fab.Definition.Orders.Select(order => Hasten(order, settings.Starts))] });
    }

    public static Snapshot WarmUp(Fab simulatedFab, EvaluationSettings settings, int index, CancellationToken cancellation)
    {
        OrderBook.RequireReleasesAfter(simulatedFab.Definition, settings.Warmup);
        return Snapshot.WarmUp(simulatedFab, settings.ToModel(), settings.Warmup, settings.WarmupSeed + index, cancellation);
    }

    /// <summary>A sentence, if the fab's orders last through the warm-up and not through the rollouts.</summary>
    public static string? DrainWarning(Fab fab, EvaluationSettings settings) =>
        OrderBook.WarningBetween(
            fab.Definition, settings.Starts * settings.Warmup, settings.Starts * (settings.Warmup + settings.RolloutDays));

    /// <summary>One of dispatchers × seeds rollouts. They go seed by seed, so that any stretch of them is about as much work.</summary>
    public static EvaluationRollout Rollout(
        EvaluationSettings settings,
        IReadOnlyList<Dispatcher> dispatchers,
        int index,
        Func<int, Snapshot> snapshots,
        Simulator simulator,
        CancellationToken cancellation)
    {
        (int seed, int dispatcher) = Math.DivRem(index, dispatchers.Count);
        simulator.Restore(snapshots(settings.SnapshotOf(seed)), dispatchers[dispatcher], settings.FirstSeed + seed);
        simulator.Settle(settings.Settle, cancellation);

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

    /// <summary>Sums up all the rollouts, given in the order of their indices. A <paramref name="subject"/> heads the verdict.</summary>
    public static Evaluation Summarise(
        string fabName,
        EvaluationSettings settings,
        IReadOnlyList<string> dispatchers,
        IReadOnlyList<EvaluationRollout> rollouts,
        Challenge? subject = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rollouts.Count, dispatchers.Count * settings.Seeds);
        DispatcherResult[] results =
            [.. dispatchers.Select((name, index) => new SeedSummary(RolloutsOf(index), index == 0 ? null : RolloutsOf(0)).ToResult(name))];
        Findings findings = new(results, [.. results.Select((result, index) => new WipTrend(result, RolloutsOf(index)))]);
        return new()
        {
            Fab = fabName,
            Settings = settings,
            Verdict = findings.Qualify(new Verdicts(results, Measure.CostOf(settings)).Of(subject)),
            Warnings = findings.Warnings(),
            WipDays = WipDays(settings),
            Results = results,
        };

        EvaluationRollout[] RolloutsOf(int dispatcher) => [.. rollouts.Where((_, index) => index % dispatchers.Count == dispatcher)];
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

    // The start moves too, or an order book that lists single lots would keep its pace.
    private static Order Hasten(Order order, double factor) => order with
    {
        StartSeconds = order.StartSeconds / factor,
        Interval = order.Interval with
        {
            MeanSeconds = order.Interval.MeanSeconds / factor,
            SpreadSeconds = order.Interval.SpreadSeconds / factor,
        },
    };
}
