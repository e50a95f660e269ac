using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Outcomes;

/// <summary>Turns the engine's sums into a <see cref="RolloutResult"/>.</summary>
internal static class Results
{
    /// <summary>
    /// Adds to each group the time that it has booked but not yet spent, less what its lots have waited without its being booked,
    /// times <paramref name="sign"/>.
    /// </summary>
    public static void AddTimeAhead(Floor floor, Span<GroupState> groups, int sign)
    {
        double now = floor.Now;
        foreach (ref readonly Tool tool in floor.Tools.AsSpan())
        {
            ref GroupState group = ref groups[tool.Group];
            double repair = Math.Max(0, tool.RepairedAt - now);
            group.DownSeconds += sign * (repair + Math.Clamp(tool.Until - now - repair, 0, tool.MaintenanceSeconds));
            group.BusySeconds += sign * Math.Max(0, tool.EmptyAt - now - repair);
            group.SetupSeconds += sign * Math.Max(0, tool.SetupUntil - now);
        }

        foreach (ref readonly Lot lot in floor.Lots.AsSpan(0, floor.SlotsUsed))
        {
            groups[floor.Steps[lot.Step].Group].WaitingSeconds -= lot.Phase == LotPhase.Waiting ? sign * (now - lot.Arrival) : 0;
        }
    }

    public static RolloutResult Summarise(Floor floor, Ledger ledger, Objectives objectives, QueueCauses causes, double elapsedSeconds)
    {
        int completed = ledger.Finished.Sum(lots => lots.Lots);
        IEnumerable<Lot> inFab = floor.LotsInFab();
        int overdue = floor.Tables.Model.KeepsPublishedFigures ? 0 : inFab.Count(lot => lot.IsOverdue(floor.Now));
        ToolGroupResult[] groups = ToolGroups(floor, causes, elapsedSeconds, completed);
        return new()
        {
            Flow = Flow(floor, ledger, groups, elapsedSeconds),
            FlowCost = objectives.Flow(FlowWeights.Standard),
            PaperCost = objectives.Paper(),
            CompletedLots = completed,
            FinalWip = floor.Wip,
            OldestLotDays = inFab.Select(lot => floor.Now - lot.Release).DefaultIfEmpty().Max() / Duration.Day,
            CycleTimeDays = Ratio(ledger.Finished.Sum(lots => lots.CycleDays), completed),
            OnTimePercent = Ratio(100.0 * ledger.Finished.Sum(lots => lots.Lots - lots.LateLots), completed),
            QueueTimeViolationPercent = Ratio(100.0 * (ledger.QueueTimeViolations.Sum() + overdue), ledger.QueueTimeWindows + overdue) ?? 0,
            LotTypes = [.. ledger.Finished.Zip(floor.Tables.LotTypes, Summarise)],
            ToolGroups = groups,
            CycleTimeCounts = [.. ledger.CycleTimeCounts],
            CycleTimeBinDays = ledger.CycleTimeBinDays,
        };
    }

    private static LotTypeResult Summarise(LotTotals lots, LotType type) =>
        new(type.Name, lots.Lots, Ratio(lots.CycleDays, lots.Lots), Ratio(100.0 * (lots.Lots - lots.LateLots), lots.Lots));

    private static FlowFigures Flow(Floor floor, Ledger ledger, ToolGroupResult[] groups, double elapsedSeconds)
    {
        JobTime time = ledger.Time;
        time.AddUnderWay(floor, +1);
        double lotDays = ledger.Finished.Sum(lots => lots.Lots) * Duration.Day, days = elapsedSeconds / Duration.Day;
        return new(
            WaitingDays: lotDays > 0 ? groups.Sum(group => group.Queue!.WaitingDays) : null,
            ProcessingDays: Ratio(time.OnTools - time.InSetups, lotDays),
            SetupDays: Ratio(time.InSetups, lotDays),
            MovingDays: Ratio(time.Moving, lotDays),
            XFactor: Ratio(ledger.Finished.Sum(lots => lots.CycleDays), ledger.Finished.Sum(lots => lots.RawProcessDays)),
            CycleTimeP95Days: ledger.CycleTimeQuantileDays(0.95),
            MovesPerDay: Ratio(time.Moves, days),
            WafersPerWeek: Ratio(7.0 * ledger.FinishedWafers, days));
    }

    private static ToolGroupResult[] ToolGroups(Floor floor, QueueCauses causes, double elapsedSeconds, int completed)
    {
        GroupState[] spent = [.. floor.Groups];
        AddTimeAhead(floor, spent, -1);
        return [.. floor.Tables.Fab.Definition.ToolGroups.Select((group, index) =>
        {
            GroupState time = spent[index];
            double waited = Math.Max(0, time.WaitingSeconds);
            double? days = Ratio(waited / Duration.Day, completed);
            double all = group.Tools * elapsedSeconds, available = Math.Max(0, all - time.DownSeconds);
            return new ToolGroupResult(
                group.Name,
                Ratio(100 * available, all) ?? 100,
                Ratio(100 * time.BusySeconds, available) ?? 0,
                Ratio(100 * Math.Max(0, time.SetupSeconds), all) ?? 0)
            {
                Queue = new(
                    group.Area,
                    Ratio(waited, elapsedSeconds) ?? 0,
                    days,
                    days * causes.Share(index, QueueCause.NoTool),
                    days * causes.Share(index, QueueCause.Batch),
                    days * causes.Share(index, QueueCause.Dedication),
                    days * causes.Share(index, QueueCause.Setup)),
            };
        })];
    }

    private static double? Ratio(double sum, double count) => count > 0 ? sum / count : null;
}
