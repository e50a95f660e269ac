using FabSched.Learning.Features;

namespace FabSched.Learning.Kernel;

/// <summary>A policy whose constants are multiplied into its weights in advance, for a <see cref="PolicyKernel"/>. Immutable.</summary>
internal abstract class FoldedPolicy
{
    public static FoldedPolicy Of(Policy policy, FeatureSet features) =>
        policy.Architecture == Architecture.Linear ? new FoldedFormula(policy, features)
        : policy.IsByProperties ? Of(policy.ByArea(), features)
        : policy.AreaScales.AsSpan().ContainsAnyExcept(1) ? new ScaledNetwork(policy, features)
        : new FoldedNetwork(policy, features);

    /// <summary>
    /// A kernel that runs this policy: <paramref name="previous"/> if it is of the right kind, so that its memory is reused.
    /// </summary>
    public abstract PolicyKernel CreateKernel(PolicyKernel? previous = null);
}
