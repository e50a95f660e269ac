namespace FabSched.Simulation.Comparisons;

/// <summary>Compares dispatchers on the same snapshots and seeds, so that they meet the same breakdowns.</summary>
public static class Comparison
{
    /// <summary>Warms the fab up, runs every dispatcher on every seed, and sums up.</summary>
    /// <param name="fab">The fab to simulate.</param>
    /// <param name="dispatchers">Differences are from the first.</param>
    /// <param name="settings">By default, 20 seeds of 180 days after a warm-up of a year.</param>
    /// <param name="threads">By default, one for each core. The result does not depend on it.</param>
    /// <param name="progress">Told how many rollouts are done and how many there are, first when the warm-up ends.</param>
    /// <param name="cancellation">Stops the comparison.</param>
    /// <exception cref="InputException">A setting is out of range, or a dispatcher does not fit the fab.</exception>
    public static Evaluation Run(
        Fab fab,
        IReadOnlyList<Dispatcher> dispatchers,
        EvaluationSettings? settings = null,
        int? threads = null,
        Action<int, int>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(fab);
        ArgumentNullException.ThrowIfNull(dispatchers);
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        EvaluationSettings.ValidateDispatcherCount(dispatchers.Count);
        settings = (settings ?? new()).Validate();

        ParallelOptions parallel =
            new() { MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount, CancellationToken = cancellation };
        return Run(WarmUp(fab, settings, parallel), dispatchers, settings, parallel, progress);
    }

    internal static Snapshot[] WarmUp(Fab fab, EvaluationSettings settings, ParallelOptions parallel)
    {
        Fab simulated = EvaluationSteps.SimulatedFab(fab, settings);
        Snapshot[] snapshots = new Snapshot[settings.Snapshots];
        Rollouts.ForEach(snapshots.Length, parallel, index =>
            snapshots[index] = EvaluationSteps.WarmUp(simulated, settings, index, parallel.CancellationToken));
        return snapshots;
    }

    /// <summary>Compares from the snapshots that <see cref="WarmUp"/> made.</summary>
    internal static Evaluation Run(
        IReadOnlyList<Snapshot> snapshots,
        IReadOnlyList<Dispatcher> dispatchers,
        EvaluationSettings settings,
        ParallelOptions parallel,
        Action<int, int>? progress)
    {
        EvaluationRollout[] rollouts = Rollouts.Run(
            settings.RolloutCount(dispatchers.Count),
            () => new(snapshots[0].Fab, snapshots[0].Model),
            (index, simulator) =>
                EvaluationSteps.Rollout(settings, dispatchers, index, at => snapshots[at], simulator, parallel.CancellationToken),
            parallel,
            progress);
        return EvaluationSteps.Summarise(snapshots[0].Fab.Name, settings, [.. dispatchers.Select(dispatcher => dispatcher.Name)], rollouts);
    }
}
