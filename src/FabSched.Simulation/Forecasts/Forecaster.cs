using FabSched.Simulation.Live;
using FabSched.Simulation.Stages;

namespace FabSched.Simulation.Forecasts;

/// <summary>Runs many futures of one moment of a fab, to say when each lot will finish and what will come out.</summary>
public static class Forecaster
{
    /// <summary>Makes a forecast.</summary>
    /// <param name="fab">Its orders give the starts after the state's time.</param>
    /// <param name="state">By default, the fab's initial lots on its first day.</param>
    /// <param name="dispatcher">By default, the fab's own rule.</param>
    /// <param name="settings">By default, 100 futures of 60 days.</param>
    /// <param name="threads">By default, one for each core. The result does not depend on it.</param>
    /// <param name="progress">Told how many seeds are done and how many there are.</param>
    /// <param name="cancellation">Stops the forecast.</param>
    /// <exception cref="InputException">A setting is out of range, or the state or the dispatcher does not fit the fab.</exception>
    public static Forecast Run(
        Fab fab,
        LiveState? state = null,
        Dispatcher? dispatcher = null,
        ForecastSettings? settings = null,
        int? threads = null,
        Action<int, int>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(fab);
        LocalStages stages = new(threads, progress, cancellation);
        return new ForecastSteps(fab, state?.Document, dispatcher ?? Rules.Own, settings ?? new()).Run(stages);
    }
}
