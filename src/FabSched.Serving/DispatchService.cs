using System.Collections.Concurrent;
using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Serving.Onnx;
using FabSched.Simulation;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>Answers dispatch requests for one fab under one policy. It remembers none of them, and threads may share it.</summary>
internal sealed class DispatchService : IDisposable
{
    private readonly Fab fab;
    private readonly Policy policy;
    private readonly FabNames names;
    private readonly LotDefaults defaults;
    private readonly OnnxScorer runtime;

    // A desk holds a whole engine, so there are few, and a request that finds them all taken waits its turn.
    private readonly SemaphoreSlim turns = new(Math.Max(4, Environment.ProcessorCount));
    private readonly ConcurrentDictionary<SimulationModel, ConcurrentStack<DispatchDesk>> freeDesks = new();

    /// <exception cref="InputException">The policy does not fit the fab.</exception>
    public DispatchService(Fab fab, Policy policy)
    {
        (this.fab, this.policy) = (fab, policy);
        FabTables tables = FabTables.Of(fab, SimulationModel.Testbed);
        (names, defaults) = (new(fab), new(tables));
        _ = (policy.AreaOfToolGroups(fab), FeatureSet.Of(policy));
        runtime = new(policy);
    }

    /// <exception cref="InputException">The request does not make sense in this fab. It names the field.</exception>
    public DispatchAnswer Dispatch(DispatchRequest request)
    {
        SimulationModel named = request.Model is null ? SimulationModel.Testbed : SimulationModel.Named(request.Model);
        FabTables tables = FabTables.Of(fab, named with { QueueTimeFirst = request.QueueTimeFirst ?? false });
        FloorState state = new RequestReader(request, tables, names, defaults).Read();
        ConcurrentStack<DispatchDesk> desks = freeDesks.GetOrAdd(tables.Model, _ => []);
        turns.Wait();
        DispatchDesk? desk = null;
        try
        {
            desk = desks.TryPop(out DispatchDesk? free) ? free : new(tables, policy, runtime);
            return desk.Decide(request, state);
        }
        finally
        {
            if (desk is not null)
            {
                desks.Push(desk);
            }

            turns.Release();
        }
    }

    /// <summary>No request may be under way. Where that is hard to know, leave the service to the garbage collector.</summary>
    public void Dispose()
    {
        runtime.Dispose();
        turns.Dispose();
    }
}
