using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Learning.PyTorch;
using FabSched.Simulation;

namespace FabSched.Benchmarks;

/// <summary>A warm fab, the authors' policy for it, and a stopwatch for its rollouts.</summary>
internal sealed class Scenario
{
    public const double Days = 180;

    private readonly Simulator simulator;

    public Scenario(string data, string name, SimulationModel model, Func<Fab, Fab>? change = null, double warmUpDays = 365)
    {
        Fab fab = Fab.Load(Path.Combine(data, "smt2020", name));
        fab = change?.Invoke(fab) ?? fab;
        Snapshot = Snapshot.WarmUp(fab, model, warmUpDays, Snapshot.DefaultWarmUpSeed);
        Authors = StateDict.Load(Path.Combine(data, "reference", $"authors-{name}.pt"), FeatureSet.Paper.Names, fab.Areas)
            .ToDispatcher("authors");
        simulator = new(fab, model);
    }

    private Scenario(Scenario other, SimulationModel model) =>
        (Snapshot, Authors, simulator) = (other.Snapshot, other.Authors, new(other.Snapshot.Fab, model));

    public static Dispatcher General { get; } = Shipped("general");

    public Snapshot Snapshot { get; }

    public Dispatcher Authors { get; }

    /// <summary>The jobs that the last rollout started.</summary>
    public long Jobs => simulator.Decisions;

    public static Dispatcher Shipped(string name) => ShippedPolicies.Find(name)!.ToDispatcher(name);

    public Scenario WithWindows() => new(this, Snapshot.Model with { MaintenanceWindow = 0.1 });

    /// <summary>The whole process's CPU time for one more rollout: restoring the snapshot, running, and summing up.</summary>
    public double CpuSeconds(Dispatcher dispatcher, long seed, double days = Days)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        RollOut(simulator, dispatcher, seed, days);
        simulator.Result();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    public long AllocatedBytes(Dispatcher dispatcher, long seed, double days = Days)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        RollOut(simulator, dispatcher, seed, days);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    public void RollOut(Simulator on, Dispatcher dispatcher, long seed, double days = Days)
    {
        on.Restore(Snapshot, dispatcher, seed);
        on.Run(days);
    }

    /// <summary>Lets the just-in-time compiler finish, as it soon has in any training.</summary>
    public void Warm(Dispatcher dispatcher) => CpuSeconds(dispatcher, seed: 1_000, days: Days / 2);
}
