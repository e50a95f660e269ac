using System.Collections.Concurrent;

namespace FabSched.Simulation.Stages;

/// <summary>Lends simulators of one fab to threads, since a warm one allocates nothing. One whose work fails is not used again.</summary>
internal sealed class SimulatorPool(Fab fab, SimulationModel model)
{
    private readonly ConcurrentBag<Simulator> idle = [];

    public T Use<T>(Func<Simulator, T> work) => Use(fab, model, work);

    /// <summary>For a what-if's fab. A simulator is large, so an idle one of another fab is let go.</summary>
    public T Use<T>(Fab changed, SimulationModel changedModel, Func<Simulator, T> work)
    {
        bool fits = idle.TryTake(out Simulator? used) && used.Tables.Fab == changed && used.Tables.Model == changedModel;
        Simulator simulator = fits ? used! : new(changed, changedModel);
        T result = work(simulator);
        idle.Add(simulator);
        return result;
    }
}
