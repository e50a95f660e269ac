using System.Runtime.CompilerServices;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Queueing;

internal enum RuleKind
{
    Fifo,
    CriticalRatio,
    ShortestStep,
    ShortestRemaining,
    EarliestDue,
    LeastSlack,
    OperationDue,
    Own,
}

/// <summary>
/// A lot's key under a built-in rule. While the lot waits, the key is a straight line in time, so it is computed once, on arrival.
/// </summary>
internal readonly record struct RuleKey(double Offset, double Slope = 0)
{
    /// <summary>Replaces a raw process time of zero, to avoid a division by zero.</summary>
    private const double ShortestSeconds = 1e-3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static RuleKey Of(RuleKind rule, in Lot lot, in Step step, FabTables tables)
    {
        double remaining = step.Remaining.For(lot.Wafers);
        return rule switch
        {
            RuleKind.Fifo => new(lot.Arrival),
            RuleKind.CriticalRatio => CriticalRatio(lot, remaining),
            RuleKind.ShortestStep => new(step.Mean.For(lot.Wafers)),
            RuleKind.ShortestRemaining => new(remaining),
            RuleKind.EarliestDue => new(lot.Due),
            RuleKind.LeastSlack => new(lot.Due - remaining),
            RuleKind.OperationDue => new(OperationDue(lot, ShareLeft(lot, step, tables))),
            _ => tables.Groups.At(step.Group).RanksByCriticalRatio ? CriticalRatio(lot, remaining) : new(lot.Arrival),
        };
    }

    /// <summary>The share of the route's raw process time that is still to come, this step included.</summary>
    public static double ShareLeft(in Lot lot, in Step step, FabTables tables) =>
        step.Remaining.For(lot.Wafers) / double.MaxNative(ShortestSeconds, tables.Routes.RawProcessSeconds(step.Product, lot.Wafers));

    public static double OperationDue(in Lot lot, double shareLeft) => lot.Due - (lot.Due - lot.Release) * shareLeft;

    public double At(double now) => Offset + Slope * now;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static RuleKey CriticalRatio(in Lot lot, double remaining)
    {
        double perSecond = 1 / double.MaxNative(ShortestSeconds, remaining);
        return new(lot.Due * perSecond, -perSecond);
    }
}
