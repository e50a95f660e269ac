using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Outcomes;

/// <summary>The two costs of a rollout so far, in days. Lower is better.</summary>
internal sealed class Objectives(Floor floor, Ledger ledger)
{
    /// <summary>What being late at all costs.</summary>
    private const double LatePenaltyDays = 10;

    private readonly LotType[] types = floor.Tables.LotTypes;
    private readonly LotTotals[] totals = new LotTotals[floor.Tables.LotTypes.Length];
    private readonly long[] violations = new long[floor.Tables.LotTypes.Length];

    /// <summary>By lot type: cycle time over raw process time before the snapshot; 0 where no lot finished.</summary>
    public double[] FlowFactors { get; } = new double[floor.Tables.LotTypes.Length];

    /// <summary>
    /// The priority-weighted mean of waiting and lateness over every lot that has been in the fab since the snapshot.
    /// An unfinished lot goes on at its type's flow factor, so parking it can only raise the cost, and a queue-time window
    /// that has run out counts though it is still open.
    /// </summary>
    public double Flow(FlowWeights weights)
    {
        ledger.Finished.CopyTo(totals, 0);
        ledger.QueueTimeViolations.CopyTo(violations, 0);
        foreach (ref readonly Lot lot in floor.Lots.AsSpan(0, floor.SlotsUsed))
        {
            if (lot.Phase != LotPhase.Vacant)
            {
                double raw = floor.Tables.Routes.RawProcessSeconds(types[lot.Type].Product, lot.Wafers);
                double factor = FlowFactors[lot.Type] > 0 || raw == 0 ? FlowFactors[lot.Type] : (lot.Due - lot.Release) / raw;
                totals[lot.Type].Add(lot, floor.Now + factor * RemainingSeconds(lot), raw);
                violations[lot.Type] += lot.IsOverdue(floor.Now) ? 1 : 0;
            }
        }

        double cost = 0, weight = 0;
        for (int type = 0; type < types.Length; type++)
        {
            LotTotals lots = totals[type];
            double lotWeight = Weight(type) * weights.FactorOf(types[type]);
            cost += lotWeight * (weights.Waiting * (lots.CycleDays - lots.RawProcessDays)
                + weights.Lateness * Penalty(lots)
                + weights.QueueTime * violations[type]);
            weight += lotWeight * lots.Lots;
        }

        return weight == 0 ? 0 : cost / weight;
    }

    /// <summary>
    /// The cost as Tassel et al. computed it: by lot type, the mean penalty of finished lots plus that of unfinished ones.
    /// </summary>
    public double Paper()
    {
        Array.Clear(totals);
        foreach (ref readonly Lot lot in floor.Lots.AsSpan(0, floor.SlotsUsed))
        {
            if (lot.Phase != LotPhase.Vacant)
            {
                // Their code uses the mean cycle time in days as if it were a flow factor.
                LotTotals finished = ledger.Finished[lot.Type];
                totals[lot.Type].Add(lot, floor.Now + finished.CycleDays / Math.Max(1, finished.Lots) * RemainingSeconds(lot), 0);
            }
        }

        double cost = 0;
        for (int type = 0; type < types.Length; type++)
        {
            cost += Weight(type) * (MeanPenalty(ledger.Finished[type]) + MeanPenalty(totals[type]));
        }

        return cost;
    }

    /// <summary>The flow factors for a snapshot taken now.</summary>
    public double[] MeasureFlowFactors() =>
        [.. ledger.Finished.Select((lots, type) => lots.RawProcessDays > 0 ? lots.CycleDays / lots.RawProcessDays : FlowFactors[type])];

    private static double Penalty(in LotTotals lots) => LatePenaltyDays * lots.LateLots + lots.LateDays;

    private static double MeanPenalty(in LotTotals lots) => Penalty(lots) / Math.Max(1, lots.Lots);

    private double Weight(int type) => Math.Max(1, types[type].Priority);

    private double RemainingSeconds(in Lot lot) => floor.Steps[lot.Step].Remaining.For(lot.Wafers);
}
