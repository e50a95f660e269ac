using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Outcomes;

/// <summary>Turns the engine's sums into a <see cref="RolloutResult"/>.</summary>
internal static class Results
{
    /// <summary>Adds to each group the time that its tools have booked but not yet spent, times <paramref name="sign"/>.</summary>
    public static void AddTimeAhead(Floor floor, Span<GroupState> groups, int sign)
    {
        double now = floor.Now;
        foreach (ref readonly Tool tool in floor.Tools.AsSpan())
        {
            ref GroupState group = ref groups[tool.Group];
            double repair = Math.Max(0, tool.RepairedAt - now);
            group.DownSeconds += sign * (repair + Math.Clamp(tool.Until - now - repair, 0, tool.MaintenanceSeconds));
            group.BusySeconds += sign * Math.Max(0, tool.HoldsUntil - now - repair);
            group.SetupSeconds += sign * Math.Max(0, tool.SetupUntil - now);
        }
    }

    public static RolloutResult Summarise(Floor floor, Ledger ledger, Objectives objectives, double elapsedSeconds)
    {
        int completed = ledger.Finished.Sum(lots => lots.Lots);
        IEnumerable<Lot> inFab = floor.Lots.Take(floor.SlotsUsed).Where(lot => lot.Phase != LotPhase.Vacant);
        return new()
        {
            FlowCost = objectives.Flow(FlowWeights.Standard),
            PaperCost = objectives.Paper(),
            CompletedLots = completed,
            FinalWip = floor.Wip,
            OldestLotDays = inFab.Select(lot => floor.Now - lot.Release).DefaultIfEmpty().Max() / Duration.Day,
            CycleTimeDays = Ratio(ledger.Finished.Sum(lots => lots.CycleDays), completed),
            OnTimePercent = Ratio(100.0 * ledger.Finished.Sum(lots => lots.Lots - lots.LateLots), completed),
            QueueTimeViolationPercent = Ratio(100.0 * ledger.QueueTimeViolations.Sum(), ledger.QueueTimeWindows) ?? 0,
            LotTypes = [.. ledger.Finished.Zip(floor.Tables.LotTypes, Summarise)],
            ToolGroups = ToolGroups(floor, elapsedSeconds),
            CycleTimeCounts = [.. ledger.CycleTimeCounts],
            CycleTimeBinDays = ledger.CycleTimeBinDays,
        };
    }

    private static LotTypeResult Summarise(LotTotals lots, LotType type) =>
        new(type.Name, lots.Lots, Ratio(lots.CycleDays, lots.Lots), Ratio(100.0 * (lots.Lots - lots.LateLots), lots.Lots));

    private static ToolGroupResult[] ToolGroups(Floor floor, double elapsedSeconds)
    {
        GroupState[] spent = [.. floor.Groups];
        AddTimeAhead(floor, spent, -1);
        return [.. floor.Tables.Fab.Definition.ToolGroups.Zip(spent, (group, time) =>
        {
            double all = group.Tools * elapsedSeconds, available = Math.Max(0, all - time.DownSeconds);
            return new ToolGroupResult(
                group.Name,
                Ratio(100 * available, all) ?? 100,
                Ratio(100 * time.BusySeconds, available) ?? 0,
                Ratio(100 * time.SetupSeconds, all) ?? 0);
        })];
    }

    private static double? Ratio(double sum, double count) => count > 0 ? sum / count : null;
}
