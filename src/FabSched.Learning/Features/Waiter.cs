using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Learning.Features;

/// <summary>What a waiting lot's changing features are made from. It is worked out as the lot joins its queue.</summary>
/// <param name="OperationDue">When this step is due.</param>
/// <param name="QueueTimeDeadline">Infinite outside a window.</param>
/// <param name="CriticalRatio">As the rule has it.</param>
/// <param name="PerSecondLeft">What turns slack into its ratio.</param>
/// <param name="Loaded">See <see cref="StepOutlook.Loaded"/>.</param>
/// <param name="ToolAhead">The lot's dedicated tool, if it comes soon enough to count.</param>
/// <param name="IsToolNear">Whether that is within <see cref="RouteOutlook.Reach"/>.</param>
/// <param name="IsDedicated">Whether the lot must use one tool here.</param>
/// <param name="StartsDedication">Whether the lot will have to come back to the tool that it takes.</param>
internal readonly record struct Waiter(
    double OperationDue,
    double QueueTimeDeadline,
    RuleKey CriticalRatio,
    float PerSecondLeft,
    float Loaded,
    int ToolAhead,
    bool IsToolNear,
    bool IsDedicated,
    bool StartsDedication)
{
    /// <summary>Whether all its unsteady features are 0 until its step is due.</summary>
    public bool IsPlain => ToolAhead == Tool.None & QueueTimeDeadline == double.PositiveInfinity;
}
