using System.Runtime.Intrinsics;

namespace FabSched.Learning.Features;

/// <summary>Takes features as they are measured. A struct, so that one measurement serves a row and a weighted sum at no cost.</summary>
internal interface IFeatureSink
{
    /// <summary>Whether a kind of feature is worth measuring.</summary>
    bool Wants(FeatureKind kind);

    void Put(Feature feature, float value);

    /// <summary>Four features that follow each other.</summary>
    void Put(Feature first, Vector128<float> values);
}
