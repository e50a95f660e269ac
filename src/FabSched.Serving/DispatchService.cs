using System.Collections.Concurrent;
using FabSched.Learning;
using FabSched.Learning.Scoring;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>Answers dispatch requests for one fab under one policy or rule. It remembers none of them, and threads may share it.</summary>
internal sealed class DispatchService : IDisposable
{
    /// <summary>A policy scores the lots that could start together, at a cost that grows with the square of their number.</summary>
    public const int MostLegalLots = 5_000;

    private readonly Fab fab;
    private readonly Dispatcher dispatcher;
    private readonly DispatchWarnings warnings;
    private readonly (Policy Policy, PolicyRuntime Runtime)? served;

    // Limits the requests in progress, because each needs a whole engine. Further requests wait.
    private readonly SemaphoreSlim turns = new(Math.Max(4, Environment.ProcessorCount));
    private readonly ConcurrentDictionary<FabTables, ConcurrentStack<DispatchDesk>> freeDesks = [];

    /// <exception cref="InputException">The policy does not fit the fab.</exception>
    public DispatchService(Fab fab, Policy policy) : this(fab, policy.ToDispatcher("policy"))
    {
    }

    /// <exception cref="InputException">The dispatcher is a policy that does not fit the fab.</exception>
    public DispatchService(Fab fab, Dispatcher dispatcher)
    {
        (this.fab, this.dispatcher) = (fab, dispatcher);
        Policy? policy = (dispatcher as PolicyDispatcher)?.Policy;
        _ = policy?.AreaOfToolGroups(fab);
        warnings = new(fab, dispatcher, policy);
        served = policy is null ? null : (policy, new(policy));
    }

    /// <param name="request">The fab now.</param>
    /// <param name="nextUp">How many jobs to list for each busy tool.</param>
    /// <exception cref="InputException">The request does not make sense in this fab. It names every field at fault.</exception>
    public DispatchAnswer Dispatch(StateDocument request, int nextUp = 0)
    {
        NextUp.Check(nextUp);
        FabTables tables = FabTables.Of(fab, request.ToModel());
        CheckedState state = StateReader.Read(request.Tools is null ? throw StrictJson.Fault("tools", "is required") : request, tables);
        ConcurrentStack<DispatchDesk> desks = DesksOf(tables);
        turns.Wait();
        DispatchDesk? desk = null;
        try
        {
            desk = desks.TryPop(out DispatchDesk? free) ? free : new(tables, dispatcher, served);
            string[] doubts = [.. state.Warnings, .. warnings.For(state.Floor, tables)];

            // An export may be in another zone than the fab, whose closed hours keep their own.
            Zone zone = request.Zone is null || tables.Fab.Definition.TimeZone is not null ? tables.Fab.Definition.Zone : state.Zone;
            DispatchAnswer answer = desk.Decide(state, zone) with { Skipped = state.Skipped, Warnings = doubts };
            return nextUp > 0 ? answer with { NextUp = desk.ListNextUp(state, nextUp) } : answer;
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
        served?.Runtime.Dispose();
        turns.Dispose();
    }

    /// <summary>Each maintenance window that is asked for has its own tables and desks, so only a few are kept.</summary>
    private ConcurrentStack<DispatchDesk> DesksOf(FabTables tables)
    {
        if (!freeDesks.ContainsKey(tables) && freeDesks.Count >= FabTables.MostKept)
        {
            freeDesks.Clear();
        }

        return freeDesks.GetOrAdd(tables, _ => []);
    }
}
