using FabSched.Simulation.Documents;
using FabSched.Simulation.Judging;

namespace FabSched.Learning.Features;

/// <summary>The features of a policy, in the order of its inputs.</summary>
internal sealed class FeatureSet
{
    private static readonly LotFeature[] Declared = [.. FeatureInfo.Of<Feature>().Cast<LotFeature>()];
    private static readonly Dictionary<string, Feature> ByName = UpTo(Feature.Count - 1).ToDictionary(each => Declared[(int)each].Name);

    private FeatureSet(IEnumerable<Feature> features)
    {
        Rows = [.. features.Select(feature => (int)feature)];
        Names = [.. Rows.Select(row => Declared[row].Name)];
        Kinds = Rows.Aggregate(default(FeatureKind), (kinds, row) => kinds | Declared[row].Kind);
    }

    /// <summary>The paper's twelve.</summary>
    public static FeatureSet Paper { get; } = new(UpTo(Feature.BatchMaximum));

    /// <summary>The paper's features, plus features of the rest of the fab. Never add to a set that has been released.</summary>
    public static FeatureSet Rich { get; } = new(UpTo(Feature.PartnerGapNear));

    /// <summary>
    /// Adds more features of the groups ahead, and of setups. It leaves out three features that count a working tool as down, because an
    /// MES would not.
    /// </summary>
    public static FeatureSet Full { get; } =
        new(UpTo(Feature.LoadedStepTime).Except([Feature.ToolsDownAhead, Feature.DedicatedQueueAhead, Feature.DedicatedQueueLater]));

    /// <summary><see cref="Full"/>, plus a lot's slack in its queue-time window, its qualified tools and its reticle.</summary>
    public static FeatureSet Wide { get; } =
        new(Full.Rows.Select(row => (Feature)row).Concat(UpTo(Feature.ReticleQueue).Except(UpTo(Feature.LoadedStepTime))));

    /// <summary>Every feature that this version can measure.</summary>
    public static FeatureSet All { get; } = new(UpTo(Feature.Count - 1));

    public IReadOnlyList<string> Names { get; }

    /// <summary>Each feature's row in what a <see cref="FeatureReader"/> measures.</summary>
    public int[] Rows { get; }

    public FeatureKind Kinds { get; }

    /// <summary>Whether any feature needs <see cref="RichFeatures"/>, as none of the paper's does.</summary>
    public bool IsRich => Has(~(FeatureKind.Lot | FeatureKind.Clock | FeatureKind.Fit));

    public bool ReadsPressure => Has(FeatureKind.Pressure);

    /// <exception cref="Simulation.InputException">The policy names a feature that this version cannot measure.</exception>
    public static FeatureSet Of(Policy policy) => new(policy.Features.Select((name, index) => ByName.TryGetValue(name, out Feature feature)
        ? feature
        : throw StrictJson.Fault(
            $"features[{index}].name",
            $"is '{StrictJson.Excerpt(name)}'; the features are {string.Join(", ", ByName.Keys)}")));

    /// <summary>The feature of a name that is known to be one.</summary>
    public static Feature Find(string name) => ByName[name];

    public static FeatureSet Named(IEnumerable<string> names) => new(names.Select(Find));

    /// <summary>Whether a feature stays as it is while a lot waits.</summary>
    public static bool IsFixed(Feature feature) => (Declared[(int)feature].Kind & FeatureKind.Fixed) != 0;

    public static LotFeature Describe(Feature feature) => Declared[(int)feature];

    public static LotFeature Describe(string name) => Describe(Find(name));

    public bool Has(FeatureKind any) => (Kinds & any) != 0;

    private static IEnumerable<Feature> UpTo(Feature last) => Enum.GetValues<Feature>().Where(feature => feature <= last);
}
