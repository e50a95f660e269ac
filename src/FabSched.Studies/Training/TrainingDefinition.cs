using System.Text;
using System.Text.Json.Serialization;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Dispatching;
using FabSched.Studies.Dispatchers;
using FabSched.Studies.Fabs;

namespace FabSched.Studies.Training;

/// <summary>All that decides a training's policy. It is stored first, and never changes.</summary>
internal sealed record TrainingDefinition(FabVersion Fab, TrainingSettings Settings)
{
    public const string File = "training.json";

    /// <summary>By the names that the settings' further cases give them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, FabVersion>? OtherFabs { get; init; }

    /// <summary>The file of the policy or typed rule to start from. It is kept here, since the original may change or go.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? FromFile { get; init; }

    public static TrainingDefinition Of(TrainingInputs inputs, TrainingSettings settings) => new(FabVersion.Of(inputs.Fab), settings)
    {
        OtherFabs = inputs.OtherFabs.Count == 0 ? null : inputs.OtherFabs.ToDictionary(fab => fab.Key, fab => FabVersion.Of(fab.Value)),
        FromFile = FileOf(inputs.From),
    };

    public static string? FileOf(Dispatcher? from) =>
        from is not null && DispatcherFile.Write(from) is { } file ? Encoding.UTF8.GetString(file) : null;

    /// <summary>The names of the fabs that a host must find, beside the training's own.</summary>
    public static IEnumerable<string> OtherFabNames(TrainingSettings settings) =>
        settings.Cases().Select(each => each.Fab).OfType<string>().Distinct();

    /// <summary>The inputs again, for a host that keeps fabs by their versions.</summary>
    public async Task<TrainingInputs> OpenAsync(Func<FabVersion, Task<Fab>> load)
    {
        Dictionary<string, Fab> others = [];
        foreach ((string name, FabVersion version) in OtherFabs ?? new Dictionary<string, FabVersion>())
        {
            others[name] = await load(version);
        }

        return new() { Fab = await load(Fab), OtherFabs = others, From = OpenFrom() };
    }

    /// <summary>Null unless the training starts from a file. A built-in rule is found by its name.</summary>
    public Dispatcher? OpenFrom()
    {
        Additions additions = Additions.Of(Settings.From ?? "from");
        return FromFile is null ? null : additions.AddTo(DispatcherFile.Parse(Encoding.UTF8.GetBytes(FromFile), additions.Name));
    }
}
