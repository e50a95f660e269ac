using System.Text.Json.Serialization;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;

namespace FabSched.Simulation.Capacities;

/// <summary>How a fab's capacity is studied. Every rollout starts from a warm snapshot of the fab at today's starts.</summary>
public sealed record CapacitySettings
{
    private const int MostLoads = 24;

    /// <summary>The simulation model: <c>testbed</c> or <c>paper</c>.</summary>
    public string Model { get; init; } = "testbed";

    /// <summary>Whether lots inside a critical-queue-time window go first.</summary>
    public bool QueueTimeFirst { get; init; }

    /// <summary>See <see cref="SimulationModel.MaintenanceWindow"/>.</summary>
    public double MaintenanceWindow { get; init; }

    /// <summary>The days simulated before a snapshot.</summary>
    public double Warmup { get; init; } = 365;

    /// <summary>The seed of the first warm-up.</summary>
    public long WarmupSeed { get; init; } = Snapshot.DefaultWarmUpSeed;

    /// <summary>The number of warm snapshots. The seeds take them in turn.</summary>
    public int Snapshots { get; init; } = 1;

    /// <summary>Multiplies the rate of lot starts throughout. The result is what counts as today.</summary>
    public double Starts { get; init; } = 1;

    /// <summary>The days for the fab to settle after each change, before anything is counted.</summary>
    public double Settle { get; init; } = 180;

    /// <summary>The days that are counted.</summary>
    public double Days { get; init; } = 180;

    /// <summary>The rollouts for each point of a curve, and for each added tool.</summary>
    public int Seeds { get; init; } = 5;

    /// <summary>
    /// In days. If it is given, each added tool, qualification and reticle gets more seeds, until the 95% interval of its saving reaches no
    /// further than this to either side, or another clearly saves more.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Precision { get; init; }

    /// <summary>The most seeds that a <see cref="Precision"/> may spend on each of them. By default, 100.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? MostSeeds { get; init; }

    /// <summary>The seed of the first rollout; the rest follow it.</summary>
    public long FirstSeed { get; init; }

    /// <summary>Factors on today's starts, beside 1. By default three are below it, and four lead up to the fab's planned limit.</summary>
    public IReadOnlyList<double>? Loads { get; init; }

    internal EvaluationSettings ToEvaluation() => new()
    {
        Options = new(Model, QueueTimeFirst, MaintenanceWindow),
        Warmup = Warmup,
        WarmupSeed = WarmupSeed,
        Snapshots = Snapshots,
        Starts = Starts,
        Settle = Settle,
        Days = Days,
        Seeds = Seeds,
        Precision = Precision,
        MostSeeds = MostSeeds,
        FirstSeed = FirstSeed,
    };

    /// <summary>Returns these settings, if all are within their limits.</summary>
    internal CapacitySettings Validate()
    {
        ToEvaluation().Validate();
        return Loads is null || (Loads.Count <= MostLoads && Loads.All(load => load is >= 0.1 and <= 10))
            ? this
            : throw StrictJson.Fault("loads", $"must be at most {MostLoads} factors from 0.1 to 10");
    }
}
