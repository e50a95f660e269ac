using System.Text;
using System.Text.Json.Serialization;
using FabSched.Learning;
using FabSched.Learning.Scoring;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Studies.Fabs;

namespace FabSched.Studies.Training;

/// <summary>All that decides a training's policy. It is stored first, and never changes.</summary>
internal sealed record TrainingDefinition(FabVersion Fab, TrainingSettings Settings)
{
    public const string File = "training.json";

    /// <summary>By the names that the settings' further cases give them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, FabVersion>? OtherFabs { get; init; }

    /// <summary>The file of the policy to start from. It is kept here, since the original may change or go.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? FromFile { get; init; }

    public static TrainingDefinition Of(TrainingInputs inputs, TrainingSettings settings) => new(FabVersion.Of(inputs.Fab), settings)
    {
        OtherFabs = inputs.OtherFabs.Count == 0 ? null : inputs.OtherFabs.ToDictionary(fab => fab.Key, fab => FabVersion.Of(fab.Value)),
        FromFile = inputs.From is PolicyDispatcher from ? Encoding.UTF8.GetString(from.Policy.ToJson()) : null,
    };

    /// <summary>The names of the fabs that a host must find, beside the training's own.</summary>
    public static IEnumerable<string> OtherFabNames(TrainingSettings settings) =>
        settings.Cases().Select(each => each.Fab).OfType<string>().Distinct();

    /// <summary>Null unless the training starts from a file. A rule is found by its name.</summary>
    public Dispatcher? OpenFrom() => FromFile is null
        ? null
        : Policy.Parse(Encoding.UTF8.GetBytes(FromFile), File).ToDispatcher(Settings.From ?? "from");
}
