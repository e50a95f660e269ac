using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using FabSched.Learning.Features;
using FabSched.Learning.Pretext;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Outcomes;

namespace FabSched.Learning.Training;

/// <summary>All that decides a training. The same fab and settings give the same policy, bit for bit, on any host.</summary>
public sealed record TrainingSettings
{
    private const double UsualQueueTimeWeight = 1;

    /// <summary>What works best by our measurements. A new instance has the first release's defaults, as stored trainings need.</summary>
    public static TrainingSettings Default { get; } = new()
    {
        Features = "wide",
        Decisions = "order,wait,gate,place,maintain",
        QueueTimeWeight = UsualQueueTimeWeight,
        AreaScales = true,
    };

    /// <summary>The model, cost, features, network and evolution of Tassel et al. (2023).</summary>
    public static TrainingSettings Paper { get; } = new()
    {
        Preset = "paper",
        Model = "paper",
        Objective = "paper",
        WarmupSeed = Snapshot.DefaultWarmUpSeed,
        Snapshots = 1,
        Days = 180,
        Repeats = 1,
        Population = 128,
        Generations = 40,
        Features = "paper",
        SampleDays = 60,
        Pretext = "paper",
        Imitate = "none",
        FormulaShare = 0,
        Sigma = 0.005,
        SigmaDecay = 0.975,
        LearningRate = 0.01,
        SeedPerPair = false,
        ValidateEvery = 5,
        Patience = 0,
    };

    /// <summary>The preset that these settings began as: <c>default</c> or <c>paper</c>.</summary>
    public string Preset { get; init; } = "default";

    /// <summary>The simulation model: <c>testbed</c> or <c>paper</c>.</summary>
    public string Model { get; init; } = "testbed";

    /// <summary>The cost to lower: <c>flow</c> or <c>paper</c>.</summary>
    /// <remarks>The paper's cost has no weights, so it drops the weight that <see cref="Default"/> gives an overrun.</remarks>
    public string Objective
    {
        get;
        init => (field, QueueTimeWeight) = (value, value == "paper" && QueueTimeWeight == UsualQueueTimeWeight ? 0 : QueueTimeWeight);
    } = "flow";

    /// <summary>In the flow cost: the weight of a day of waiting.</summary>
    public double WaitingWeight { get; init; } = 1;

    /// <summary>In the flow cost: the weight of a late lot's penalty, which is ten days plus its lateness.</summary>
    public double LatenessWeight { get; init; } = 1;

    /// <summary>In the flow cost: what one queue-time violation costs, in days.</summary>
    public double QueueTimeWeight { get; init; }

    /// <summary>In the flow cost: factors on the weight of some lot types, such as <c>HotLot*=5,Lot_3=2</c>.</summary>
    public string? Favour { get; init; }

    /// <summary>Multiplies the rate of lot starts throughout: 1.03 is 3% more.</summary>
    public double Starts { get; init; } = 1;

    /// <summary>See <see cref="SimulationModel.MaintenanceWindow"/>.</summary>
    public double MaintenanceWindow { get; init; }

    /// <summary>Whether lots inside a critical-queue-time window go first.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool QueueTimeFirst { get; init; }

    /// <summary>Further fabs, loads and windows to train on at once. The closing comparison leaves them out.</summary>
    public IReadOnlyList<TrainingCase>? Also { get; init; }

    /// <summary>How many invented fabs to train on too. Each mirrored pair that runs on one gets the next.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Invented { get; init; }

    /// <summary>The share of the pairs, and of the validation cost, that the invented fabs get. By default it is 0.75.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? InventedShare { get; init; }

    /// <summary>The dispatcher to start from, in place of <see cref="Imitate"/>; see <see cref="TrainingInputs.From"/>.</summary>
    public string? From { get; init; }

    /// <summary>
    /// The days that each snapshot runs on after its warm-up, under the dispatcher that the training starts from or else under
    /// <c>odd</c>. In the closing comparison, each dispatcher settles for this long by itself.
    /// </summary>
    public double Settle { get; init; }

    /// <summary>The days simulated before each snapshot.</summary>
    public double Warmup { get; init; } = 365;

    /// <summary>
    /// The seed of the first snapshot's warm-up; the others' follow it. By default none is a snapshot that evaluations use.
    /// </summary>
    public long WarmupSeed { get; init; } = 1_000;

    /// <summary>How many warm snapshots the rollouts start from.</summary>
    public int Snapshots { get; init; } = 4;

    /// <summary>The length of a training rollout.</summary>
    public double Days { get; init; } = 30;

    /// <summary>How many seeds each cost is the mean of. With 0, a small fab gets several, since its costs are noisier.</summary>
    public int Repeats { get; init; }

    /// <summary>The policies tried in each generation; even, since they come in mirrored pairs.</summary>
    public int Population { get; init; } = 24;

    /// <summary>The most generations; see <see cref="Patience"/>.</summary>
    public int Generations { get; init; } = 40;

    /// <summary>Decides the start values, the noise and the rollouts' seeds.</summary>
    public long Seed { get; init; }

    /// <summary>The form of the policy.</summary>
    public Architecture Architecture { get; init; } = Architecture.Attention;

    /// <summary>The feature set: <c>full</c>, <c>rich</c> or <c>paper</c>.</summary>
    public string Features { get; init; } = "rich";

    /// <summary>The most terms of a formula's score; with 0, any number. Each of its other decisions then has at most five.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Terms { get; init; }

    /// <summary>The only features that the score may read, in place of <see cref="Features"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Only { get; init; }

    /// <summary>Whether the network's lots attend to each other. Off, it is a plain perceptron.</summary>
    public bool Attention { get; init; } = true;

    /// <summary>
    /// How a network knows a tool group: by its <c>area</c>, or by its <c>properties</c>, with which the network fits any fab.
    /// By default it goes by area, unless it is trained on invented fabs.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? GroupsBy { get; init; }

    /// <summary>Whether a network learns, for each area, a factor on each of its inputs.</summary>
    public bool AreaScales { get; init; }

    /// <summary>
    /// What the policy learns, joined by commas: <c>order</c>, and any of <c>wait</c>, <c>gate</c>, <c>place</c>, <c>maintain</c>, which
    /// needs a window, and <c>setups</c>, with which it weighs them itself instead of obeying their tier.
    /// </summary>
    public string Decisions { get; init; } = "order";

    /// <summary>The days of simulation from which the normaliser, the encoding and the imitation learn.</summary>
    public double SampleDays { get; init; } = 20;

    /// <summary>What trains the area encoding: <c>managed</c> or <c>torch</c>.</summary>
    public string Encoder { get; init; } = Encoders.Managed;

    /// <summary>How long the area encoding is trained: <c>quick</c>, <c>paper</c>, or <c>none</c>, which leaves it zero.</summary>
    public string Pretext { get; init; } = "quick";

    /// <summary>The rule that the policy starts as: a rule's name, <c>best</c> for the best on this fab, or <c>none</c>.</summary>
    public string Imitate { get; init; } = "best";

    /// <summary>
    /// The share of the generations in which a network is only a linear formula, which learns faster and runs faster. With 0 and
    /// nothing to imitate, it begins with the paper's random start values.
    /// </summary>
    public double FormulaShare { get; init; } = 0.75;

    /// <summary>The size of the noise in the first generation.</summary>
    public double Sigma { get; init; } = 0.06;

    /// <summary>What the noise is multiplied by in each generation.</summary>
    public double SigmaDecay { get; init; } = 1;

    /// <summary>Adam's first step size, which falls to zero along a cosine. That starts again when the formula's generations end.</summary>
    public double LearningRate { get; init; } = 0.06;

    /// <summary>Whether each mirrored pair has a seed and a snapshot of its own, rather than the generation sharing one.</summary>
    public bool SeedPerPair { get; init; } = true;

    /// <summary>The generations between validations.</summary>
    public int ValidateEvery { get; init; } = 5;

    /// <summary>The seeds on which the best generation is chosen. None of them is trained or reported on.</summary>
    public int ValidationSeeds { get; init; } = 4;

    /// <summary>
    /// Training stops after this many validations in a row without a new best, counted from the start of a network's own
    /// generations. With 0 it never stops early.
    /// </summary>
    public int Patience { get; init; } = 4;

    /// <summary>The seeds of the closing comparison with the rules.</summary>
    public int TestSeeds { get; init; } = 20;

    /// <summary>The length of its rollouts. With 0 it is three times <see cref="Days"/>, but at most 180.</summary>
    public double TestDays { get; init; }

    internal FeatureSet FeatureSet => Only is not null
        ? FeatureSet.Named(FeatureSet.All.Names.Where(Only.Contains))
        : Features switch { "paper" => FeatureSet.Paper, "rich" => FeatureSet.Rich, "full" => FeatureSet.Full, _ => FeatureSet.Wide };

    internal bool IsByProperties => GroupsBy is null ? Invented > 0 : GroupsBy == "properties";

    internal string[] DecisionNames => Decisions.Split(',', StringSplitOptions.TrimEntries);

    internal PlannedCase[] Cases() =>
    [
        .. (Also ?? []).Prepend(new()).Select(each => new PlannedCase(
            each.Fab,
            new(Model, QueueTimeFirst, each.MaintenanceWindow ?? MaintenanceWindow),
            each.Starts ?? Starts,
            each.Days ?? Days,
            each.Weight)),
    ];

    internal FlowWeights ToFlowWeights() => new(WaitingWeight, LatenessWeight, QueueTimeWeight, Favour);

    /// <summary>The closing comparison: on seeds that training cannot draw and, if it varied its snapshots, from a new one.</summary>
    internal EvaluationSettings ToEvaluation() => Cases()[0].ToEvaluation() with
    {
        Objective = Objective,
        WaitingWeight = WaitingWeight,
        LatenessWeight = LatenessWeight,
        QueueTimeWeight = QueueTimeWeight,
        Favour = Favour,
        Settle = Settle,
        Warmup = Warmup,
        WarmupSeed = Snapshots == 1 ? WarmupSeed : WarmupSeed + Snapshots,
        Days = TestDays > 0 ? TestDays : Math.Min(180, 3 * Days),
        Seeds = TestSeeds,
    };

    /// <summary>The preset that <paramref name="overrides"/> names, or the default one, with its other fields laid over it.</summary>
    /// <param name="overrides">What the user gave.</param>
    /// <param name="begunWith">For a training that is resumed, its settings, which take the preset's place.</param>
    /// <exception cref="InputException">A field is unknown, of the wrong type or out of range.</exception>
    internal static TrainingSettings Resolve(JsonObject overrides, TrainingSettings? begunWith = null)
    {
        bool isPaper = overrides["preset"] is JsonValue preset && preset.TryGetValue(out string? name) && name == "paper";
        TrainingSettings usual = overrides["objective"]?.ToJsonString() == "\"paper\"" ? Default with { Objective = "paper" } : Default;
        JsonObject merged = (begunWith ?? (isPaper ? Paper : usual)).ToJson();
        if (begunWith is null)
        {
            AddImplied(overrides, merged);
        }

        foreach ((string field, JsonNode? value) in overrides)
        {
            merged[field] = value?.DeepClone();
        }

        return TrainingLimits.Check(StrictJson.Parse<TrainingSettings>(JsonSerializer.SerializeToUtf8Bytes(merged)));
    }

    /// <summary>Every setting, so that <see cref="Resolve"/> gives these back even after a default has changed.</summary>
    internal JsonObject ToJson() => JsonSerializer.SerializeToNode(this, StrictJson.Options)!.AsObject();

    /// <summary>Some settings need a formula. A list of features leaves out the other decisions, which have their own.</summary>
    private static void AddImplied(JsonObject overrides, JsonObject merged)
    {
        if (((string[])["terms", "only", "invented"]).Any(field => overrides[field]?.ToJsonString() is not (null or "0")))
        {
            merged["architecture"] = "linear";
        }

        if (overrides["groupsBy"] is not null)
        {
            merged["architecture"] = "attention";
        }

        if (overrides["only"] is not null)
        {
            merged["decisions"] = "order";
        }
    }
}
