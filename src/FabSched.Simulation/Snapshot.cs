using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Snapshots;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation;

/// <summary>A fab at one moment, from which any number of rollouts can start. Immutable, so threads may share it.</summary>
public sealed class Snapshot
{
    /// <summary>The default seed of a warm-up. Published results depend on it, so it must not change.</summary>
    internal const int DefaultWarmUpSeed = 17;

    internal Snapshot(Fab fab, SimulationModel model, StartState state, double[] flowFactors) =>
        (Fab, Model, ModelWithoutWindow, State, FlowFactors) = (fab, model, model.WithoutWindow(), state, flowFactors);

    /// <summary>The fab that this is a moment of.</summary>
    public Fab Fab { get; }

    /// <summary>The model under which it was reached, and under which it goes on.</summary>
    public SimulationModel Model { get; }

    /// <summary>The time since the fab's start.</summary>
    public double Days => State.Now / Duration.Day;

    /// <summary>The lots in the fab.</summary>
    public int Wip => State.Lots.Length;

    /// <summary>Kept, so that restoring allocates nothing.</summary>
    internal SimulationModel ModelWithoutWindow { get; }

    internal StartState State { get; }

    /// <summary>See <see cref="Outcomes.Objectives.FlowFactors"/>.</summary>
    internal double[] FlowFactors { get; }

    /// <summary>Runs a fab from its initial lots under the model's warm-up rule. After 0 days no decision has been made yet.</summary>
    public static Snapshot WarmUp(Fab fab, SimulationModel model, double days, long seed, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        Simulator simulator = new(fab, model);
        simulator.Open(model.WarmsUpByCriticalRatio ? Rules.Cr : Rules.Own, seed);
        simulator.Run(days, cancellation);
        return simulator.TakeSnapshot();
    }

    /// <summary>Reads what <see cref="Save"/> wrote.</summary>
    /// <exception cref="InputException">The snapshot is damaged, from a newer version, or of another fab.</exception>
    public static Snapshot Load(Stream stream, Fab fab)
    {
        ArgumentNullException.ThrowIfNull(fab);
        SnapshotDocument stored = SnapshotDocument.Read(stream);
        if (!fab.AnswersTo(stored.Fab))
        {
            throw new InputException($"The snapshot was taken of another fab than '{fab.Name}'.");
        }

        Snapshot snapshot = new(fab, stored.Model.ToModel(), stored.State.ToState(), stored.FlowFactors);
        new StateCheck(FabTables.Of(fab, snapshot.Model), snapshot.State).Run(snapshot.FlowFactors);
        return snapshot;
    }

    /// <summary>Writes the snapshot as compressed JSON, without its fab.</summary>
    public void Save(Stream stream) =>
        new SnapshotDocument(Fab.Fingerprint, StoredModel.Of(Model), FlowFactors, StoredState.Of(State), SnapshotDocument.CurrentVersion)
            .Write(stream);
}
