using System.IO.Compression;
using System.Text.Json;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation;

/// <summary>A fab at one moment, from which any number of rollouts can start. Immutable, so threads may share it.</summary>
public sealed class Snapshot
{
    /// <summary>Under the paper's model this seed leaves both SMT2020 scenarios close to the WIP that the paper reports.</summary>
    internal const int DefaultWarmUpSeed = 17;

    private const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        IncludeFields = true,
        RespectNullableAnnotations = true,
    };

    internal Snapshot(Fab fab, SimulationModel model, EngineState state, double[] flowFactors) =>
        (Fab, Model, State, FlowFactors) = (fab, model, state, flowFactors);

    /// <summary>The fab that this is a moment of.</summary>
    public Fab Fab { get; }

    /// <summary>The model under which it was reached, and under which it goes on.</summary>
    public SimulationModel Model { get; }

    /// <summary>The time since the fab's start.</summary>
    public double Days => State.Now / Duration.Day;

    /// <summary>The lots in the fab.</summary>
    public int Wip => State.Lots.Length;

    internal EngineState State { get; }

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
        try
        {
            using GZipStream text = new(stream, CompressionMode.Decompress, leaveOpen: true);
            using JsonDocument json = JsonDocument.Parse(text);
            int version = json.Deserialize<Header>(Json)?.FormatVersion ?? 0;
            if (version != FormatVersion)
            {
                throw new InputException($"The snapshot has format version {version}; this FabSched reads version {FormatVersion}.");
            }

            Document stored = json.Deserialize<Document>(Json)!;
            return !fab.AnswersTo(stored.Fab) ? throw new InputException($"The snapshot was taken of another fab than '{fab.Name}'.")
                : !stored.Fits(FabTables.Of(fab, stored.Model))
                    ? throw new InputException("The snapshot is damaged: it does not fit its fab.")
                : new(fab, stored.Model, stored.State, stored.FlowFactors);
        }
        catch (Exception error) when (error is JsonException or InvalidDataException)
        {
            throw new InputException($"The snapshot is damaged: {error.Message}");
        }
    }

    /// <summary>Writes the snapshot as compressed JSON, without its fab.</summary>
    public void Save(Stream stream)
    {
        using GZipStream text = new(stream, CompressionLevel.Fastest, leaveOpen: true);
        Document stored = new()
        {
            FormatVersion = FormatVersion,
            Fab = Fab.Fingerprint,
            Model = Model,
            FlowFactors = FlowFactors,
            State = State,
        };
        JsonSerializer.Serialize(text, stored, Json);
    }

    private record Header
    {
        public required int FormatVersion { get; init; }
    }

    private sealed record Document : Header
    {
        public required string Fab { get; init; }

        public required SimulationModel Model { get; init; }

        public required double[] FlowFactors { get; init; }

        public required EngineState State { get; init; }

        public bool Fits(FabTables tables) =>
            FlowFactors.Length == tables.LotTypes.Length
            && State.IsConsistent(tables);
    }
}
