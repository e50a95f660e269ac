using FabSched.Learning.Features;
using FabSched.Learning.Kernel;

namespace FabSched.Learning.Estimates;

/// <summary>
/// A network whose kernel estimates attention in long queues, to avoid most exact scores. Other folders use only this class.
/// </summary>
internal sealed class EstimatedNetwork(FoldedNetwork network) : FoldedPolicy
{
    private readonly Lazy<Leverage> leverage = new(() => new(network));

    public FoldedNetwork Network => network;

    public Leverage Leverage => leverage.Value;

    /// <summary>
    /// Uses estimates only for the paper's features. An estimate builds on the last decision, and rich features change too fast.
    /// </summary>
    public static FoldedPolicy WhereItPays(FoldedPolicy policy, FeatureSet features) =>
        policy is FoldedNetwork { Attends: true } network && !features.IsRich ? new EstimatedNetwork(network) : policy;

    public override PolicyKernel CreateKernel(PolicyKernel? previous = null) => FoldedNetwork.HasWideLanes
        ? (previous as EstimatingKernel<WideLanes> ?? new()).Use(this)
        : (previous as EstimatingKernel<NativeLanes> ?? new()).Use(this);
}
