using FabSched.Simulation.Stages;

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
        LocalStages stages = new(threads, progress, cancellation);
        EvaluationSettings.ValidateDispatcherCount(dispatchers.Count);
        return new WarmFab(stages, fab, (settings ?? new()).Validate()).Compare(dispatchers);
    }
}
