using System.Text.Json;
using System.Text.Json.Serialization;
using FabSched.Learning.Evolution;
using FabSched.Simulation;
using FabSched.Simulation.Documents;

namespace FabSched.Learning.Training;

/// <summary>One point of a learning curve.</summary>
/// <param name="Generation">The updates made so far; 0 is the starting policy.</param>
/// <param name="PopulationCost">The mean cost of the members tried around this generation; none for the last.</param>
/// <param name="ValidationCost">This generation's mean cost on the validation seeds, if it was validated.</param>
public sealed record CurvePoint(int Generation, double? PopulationCost = null, double? ValidationCost = null);

/// <summary>A training between two rounds of rollouts. With its settings and its fab, this is all that it needs to go on.</summary>
internal sealed record Checkpoint
{
    private const int CurrentVersion = 2;

    [JsonRequired]
    public int FormatVersion { get; init; } = CurrentVersion;

    /// <summary>
    /// The rounds completed, which identifies the checkpoint. A round is one generation, and one extra round at the end only validates.
    /// </summary>
    [JsonIgnore]
    public int Round => Curve.Count;

    /// <summary>The updates made so far.</summary>
    [JsonIgnore]
    public int Generation => Evolution.Generation;

    public bool Finished { get; init; }

    /// <summary>How many seeds each cost of the first case is the mean of.</summary>
    public required int Repeats { get; init; }

    /// <summary>Null if there is only one case.</summary>
    public IReadOnlyList<CaseState>? Cases { get; init; }

    /// <summary>The generations in which a network evolves only the formula that it carries. Null in the first format.</summary>
    public int? FormulaGenerations { get; init; }

    /// <summary>A training that the first release began goes on by that release's method.</summary>
    [JsonIgnore]
    public bool IsFirstFormat => FormatVersion == 1;

    /// <summary>The rule or policy that the starting policy imitates, if any.</summary>
    public string? ImitatedRule { get; init; }

    public IReadOnlyList<CurvePoint> Curve { get; init; } = [];

    [JsonConverter(typeof(PolicyConverter))]
    public required Policy StartingPolicy { get; init; }

    /// <summary>See <see cref="Exploration"/>.</summary>
    public required float[] Scales { get; init; }

    /// <summary>Only where the formula is shortened; see <see cref="Pruning.Covariance"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public float[]? Covariance { get; init; }

    public required NaturalEvolution Evolution { get; init; }

    /// <summary>The generation with the lowest validation cost so far.</summary>
    public int BestGeneration { get; init; }

    public required float[] BestWeights { get; init; }

    /// <summary>The result of the training if it stopped now. It carries the starting policy's note of the settings.</summary>
    [JsonIgnore]
    public Policy BestPolicy =>
        Covariance is null ? StartingPolicy.WithWeights(BestWeights) : Pruning.Trimmed(StartingPolicy.WithWeights(BestWeights));

    /// <exception cref="InputException">The checkpoint is damaged or from a newer version.</exception>
    public static Checkpoint Parse(ReadOnlySpan<byte> json)
    {
        int version = StrictJson.Parse<Header>(json).FormatVersion;
        return version is >= 1 and <= CurrentVersion
            ? StrictJson.Parse<Checkpoint>(json)
            : throw new InputException($"The checkpoint has format version {version}; this FabSched reads up to {CurrentVersion}.");
    }

    public int RepeatsOf(int planned) => Cases?[planned].Repeats ?? Repeats;

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, StrictJson.Options);

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    private sealed record Header(int FormatVersion);

    private sealed class PolicyConverter : JsonConverter<Policy>
    {
        public override Policy Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Policy.Parse(JsonSerializer.SerializeToUtf8Bytes(JsonElement.ParseValue(ref reader)), "The checkpoint's policy");

        public override void Write(Utf8JsonWriter writer, Policy value, JsonSerializerOptions options) =>
            writer.WriteRawValue(value.ToJson());
    }
}
