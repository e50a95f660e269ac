using FabSched.Learning.Features;
using FabSched.Learning.Kernel;

namespace FabSched.Learning.Estimates;

/// <summary>A network whose kernel estimates attention in long queues. This is the only way into this folder.</summary>
internal sealed class EstimatedNetwork(FoldedNetwork network) : FoldedPolicy
{
    private readonly Lazy<Leverage> leverage = new(() => new(network));

    public FoldedNetwork Network => network;

    public Leverage Leverage => leverage.Value;

    /// <summary>Estimates build on the last decision, and rich features change too much from one to the next.</summary>
    public static FoldedPolicy WhereItPays(FoldedPolicy policy, FeatureSet features) =>
        policy is FoldedNetwork { Attends: true } network && !features.IsRich ? new EstimatedNetwork(network) : policy;

    public override PolicyKernel CreateKernel(PolicyKernel? previous = null) => FoldedNetwork.HasWideLanes
        ? (previous as EstimatingKernel<WideLanes> ?? new()).Use(this)
        : (previous as EstimatingKernel<NativeLanes> ?? new()).Use(this);
}
