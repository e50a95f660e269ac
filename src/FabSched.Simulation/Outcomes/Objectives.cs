using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Outcomes;

/// <summary>The two costs of a rollout so far, in days. Lower is better.</summary>
internal sealed class Objectives(Floor floor, Ledger ledger)
{
    /// <summary>The fixed penalty for a late lot, on top of its days late.</summary>
    private const double LatePenaltyDays = 10;

    private readonly LotType[] types = floor.Tables.LotTypes;
    private readonly LotTotals[] totals = new LotTotals[floor.Tables.LotTypes.Length];
    private readonly long[] violations = new long[floor.Tables.LotTypes.Length];

    /// <summary>See <see cref="Ledger.FlowFactors"/>.</summary>
    public double[] FlowFactors => ledger.FlowFactors;

    /// <summary>
    /// The flow cost: mean waiting and lateness over all lots in the fab since the snapshot, weighted by priority. An unfinished lot is
    /// assumed to go on at its type's flow factor, so leaving it waiting can only raise the cost. A queue-time window that has run out
    /// counts even if it is still open. Scrapping a lot never lowers its cost.
    /// </summary>
    public double Flow(FlowWeights weights)
    {
        ledger.Finished.CopyTo(totals, 0);
        ledger.QueueTimeViolations.CopyTo(violations, 0);
        foreach (ref readonly Lot lot in floor.Lots.AsSpan(0, floor.SlotsUsed))
        {
            if (lot.Phase != LotPhase.Vacant)
            {
                ledger.AddUnfinished(ref totals[lot.Type], lot, floor.Now);
                violations[lot.Type] += lot.IsOverdue(floor.Now) ? 1 : 0;
            }
        }

        double cost = 0, weight = 0;
        for (int type = 0; type < types.Length; type++)
        {
            LotTotals lots = totals[type];
            lots.Add(ledger.Scrapped[type]);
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
            cost += Weight(type) * (MeanPenalty(ledger.Finished[type]) + MeanPenalty(totals[type]) + ScrapPenalty(type));
        }

        return cost;
    }

    /// <summary>The flow factors for a snapshot taken now.</summary>
    public double[] MeasureFlowFactors() =>
        [.. ledger.Finished.Select((lots, type) => lots.RawProcessDays > 0 ? lots.CycleDays / lots.RawProcessDays : FlowFactors[type])];

    private static double Penalty(in LotTotals lots) => LatePenaltyDays * lots.LateLots + lots.LateDays;

    private static double MeanPenalty(in LotTotals lots) => Penalty(lots) / Math.Max(1, lots.Lots);

    /// <summary>The paper has no scrap. This spreads the penalties of scrapped lots over all the lots that left.</summary>
    private double ScrapPenalty(int type) =>
        Penalty(ledger.Scrapped[type]) / Math.Max(1, ledger.Scrapped[type].Lots + ledger.Finished[type].Lots);

    private double Weight(int type) => Math.Max(1, types[type].Priority);

    private double RemainingSeconds(in Lot lot) => floor.Steps[lot.Step].Remaining.For(lot.Wafers);
}
