using System.Collections.Concurrent;

namespace FabSched.Simulation.Stages;

/// <summary>Lends simulators of one fab to threads, since a warm one allocates nothing. One whose work fails is not used again.</summary>
internal sealed class SimulatorPool(Fab fab, SimulationModel model)
{
    private readonly ConcurrentBag<Simulator> idle = [];

    public T Use<T>(Func<Simulator, T> work)
    {
        Simulator simulator = idle.TryTake(out Simulator? used) ? used : new(fab, model);
        T result = work(simulator);
        idle.Add(simulator);
        return result;
    }
}
