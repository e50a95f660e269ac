using System.Text.Json;
using FabSched.Learning.Network;
using FabSched.Learning.Policies;
using FabSched.Simulation;

namespace FabSched.Learning;

/// <summary>A learned rule that scores waiting lots; the lowest score goes first. Immutable, so threads may share it.</summary>
public sealed partial class Policy
{
    /// <summary>Added to each standard deviation, to avoid a division by zero for a feature that never varies.</summary>
    internal const float SdFloor = 0.001f;

    /// <summary>Keeps the arrays without copying them, so do not change them afterwards.</summary>
    internal Policy(
        Architecture architecture,
        IReadOnlyList<string> features,
        IReadOnlyList<string> areas,
        float[] mean,
        float[] sd,
        float[] encoding,
        float[] weights,
        JsonElement? training = null,
        PolicyDecisions? decisions = null,
        float[]? areaScales = null,
        bool isByProperties = false)
    {
        Architecture = architecture;
        Features = [.. features];
        EncodingNames = [.. areas];
        Mean = mean;
        Sd = sd;
        Encoding = encoding;
        Weights = weights;
        Training = training;
        Decisions = decisions ?? PolicyDecisions.None;
        AreaScales = areaScales ?? [];
        IsByProperties = isByProperties;
        PolicyLimits.Check(this);
    }

    /// <summary>The form of the scoring function.</summary>
    public Architecture Architecture { get; }

    /// <summary>The names of the features that it reads, in the order of its inputs.</summary>
    public IReadOnlyList<string> Features { get; }

    /// <summary>The tool areas that it has encodings for. A policy that has none fits every fab.</summary>
    public IReadOnlyList<string> Areas => IsByProperties ? [] : EncodingNames;

    /// <summary>Whether it knows a tool group by its properties instead of its area; see <see cref="GroupKinds"/>.</summary>
    internal bool IsByProperties { get; }

    /// <summary>The areas or the properties.</summary>
    internal IReadOnlyList<string> EncodingNames { get; }

    internal float[] Mean { get; }

    internal float[] Sd { get; }

    /// <summary>One row of features for each of <see cref="EncodingNames"/>.</summary>
    internal float[] Encoding { get; }

    /// <summary>Like <see cref="Encoding"/>, but factors on the normalised features. Empty where all would be 1.</summary>
    internal float[] AreaScales { get; }

    /// <summary>As <see cref="NetworkLayout"/> says, or one for each feature of a linear policy.</summary>
    internal float[] Weights { get; }

    /// <summary>A JSON object that tells people where the policy came from. It has no effect on scores.</summary>
    internal JsonElement? Training { get; }

    internal PolicyDecisions Decisions { get; }

    /// <summary>All that evolution moves: <see cref="Weights"/>, those of <see cref="Decisions"/>, and <see cref="AreaScales"/>.</summary>
    internal float[] AllWeights => [.. Weights, .. Decisions.Weights, .. AreaScales];

    /// <param name="all">As <see cref="AllWeights"/> has them.</param>
    internal Policy WithWeights(float[] all) => With(
        all[..Weights.Length], Training, Decisions.WithWeights(all[Weights.Length..^AreaScales.Length]), all[^AreaScales.Length..]);

    internal Policy WithTraining(JsonElement? training) => With(Weights, training, Decisions, AreaScales);

    internal Policy WithDecisions(PolicyDecisions decisions) => With(Weights, Training, decisions, AreaScales);

    internal Policy WithAreaScales(float[] scales) => With(Weights, Training, Decisions, scales);

    internal float Normalise(int feature, float value) => (value - Mean[feature]) / (Sd[feature] + SdFloor);

    /// <summary>The policy as it is run. If it goes by properties, each kind of tool group becomes an area of its own.</summary>
    internal Policy ByArea() => !IsByProperties ? this : new(
        Architecture, Features, GroupKinds.Names, Mean, Sd, GroupKinds.ByKind(Encoding, neutral: 0), Weights, Training, Decisions,
        GroupKinds.ByKind(AreaScales, neutral: 1));

    /// <summary>For each of the fab's tool groups, its place among the areas of <see cref="ByArea"/>; all 0 for a linear policy.</summary>
    /// <exception cref="InputException">The fab has an area that the policy has no encoding for.</exception>
    internal int[] AreaOfToolGroups(Fab fab)
    {
        if (Architecture == Architecture.Linear)
        {
            return new int[fab.Definition.ToolGroups.Count];
        }

        if (IsByProperties)
        {
            return GroupKinds.Of(fab);
        }

        Dictionary<string, int> rows = Areas.Index().ToDictionary(area => area.Item, area => area.Index);
        string[] missing = [.. fab.Areas.Where(area => !rows.ContainsKey(area))];
        if (missing.Length > 0)
        {
            throw new InputException(
                $"The policy does not fit the fab {fab.Name}: it has no encoding for {string.Join(", ", missing)}. " +
                $"Its areas are {string.Join(", ", Areas)}. Train a policy on this fab.",
                "policy");
        }

        return [.. fab.Definition.ToolGroups.Select(group => rows[group.Area])];
    }

    private Policy With(float[] weights, JsonElement? training, PolicyDecisions decisions, float[] areaScales) =>
        new(Architecture, Features, EncodingNames, Mean, Sd, Encoding, weights, training, decisions, areaScales, IsByProperties);
}
