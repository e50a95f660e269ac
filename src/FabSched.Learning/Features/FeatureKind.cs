using FabSched.Simulation.Judging;

namespace FabSched.Learning.Features;

/// <summary>Declares a <see cref="Feature"/>.</summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class LotFeature(FeatureKind kind, string meaning, string unit = "") : FeatureInfo(meaning, unit)
{
    public FeatureKind Kind => kind;
}

/// <summary>Groups features that are measured together. A reader skips any kind that its policy does not use.</summary>
[Flags]
internal enum FeatureKind
{
    // Measured by FeatureReader: from the lot and its step, from the time, and from the idle tools.
    Lot = 1 << 0,
    Clock = 1 << 1,
    Fit = 1 << 2,

    // Measured by RichFeatures: from the route, from the lot's deadlines and dedications, and from its setup.
    Route = 1 << 3,
    Own = 1 << 4,
    Setup = 1 << 5,

    // Measured by StepFeatures.
    Crowd = 1 << 6,
    Downstream = 1 << 7,
    Batch = 1 << 8,
    NextBatch = 1 << 9,
    Backlog = 1 << 10,
    Pressure = 1 << 11,
    NextStep = 1 << 12,
    Reticle = 1 << 13,

    /// <summary>These stay as they are while a lot waits.</summary>
    Fixed = Lot | Route,

    /// <summary>These are the same for all lots at one step.</summary>
    OfStep = Crowd | Downstream | Batch | NextBatch | Backlog | Pressure | NextStep | Reticle,
}
