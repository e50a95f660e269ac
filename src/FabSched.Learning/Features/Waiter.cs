using System.Runtime.CompilerServices;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>The inputs of a waiting lot's changing features. They are computed once, when the lot joins its queue.</summary>
/// <param name="Prospect">The inputs of the features that are not straight lines in time.</param>
/// <param name="CriticalRatio">The key of the rule <c>cr</c>.</param>
/// <param name="PerSecondLeft">The factor that turns operation slack into <see cref="Feature.SlackRatio"/>.</param>
/// <param name="Loaded">See <see cref="StepOutlook.Loaded"/>.</param>
/// <param name="IsDedicated">Whether the lot must use one tool here.</param>
/// <param name="StartsDedication">Whether the lot will have to come back to the tool that it takes.</param>
internal readonly record struct Waiter(
    Prospect Prospect, RuleKey CriticalRatio, float PerSecondLeft, float Loaded, bool IsDedicated, bool StartsDedication);

/// <summary>The deadlines of a waiting lot, and the tool that it is heading for.</summary>
/// <param name="OperationDue">When this step is due.</param>
/// <param name="QueueTimeDeadline">Infinite outside a window.</param>
/// <param name="ToolAhead">The lot's dedicated tool, if it comes soon enough to count.</param>
/// <param name="IsToolNear">Whether that is within <see cref="RouteOutlook.Reach"/>.</param>
internal readonly record struct Prospect(double OperationDue, double QueueTimeDeadline, int ToolAhead, bool IsToolNear)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Prospect Of(Floor floor, int slot, in Lot lot, double shareLeft, DedicationAhead ahead) => new(
        RuleKey.OperationDue(lot, shareLeft),
        Branchless.Keep(lot.QueueTimeStep == Step.None, double.PositiveInfinity) + lot.QueueTimeDeadline,
        floor.Eligibility.DedicatedTool(slot, ahead.Slot),
        ahead.IsNear);
}
