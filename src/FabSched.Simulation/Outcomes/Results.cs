using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Outcomes;

/// <summary>Turns the engine's sums into a <see cref="RolloutResult"/>.</summary>
internal static class Results
{
    /// <summary>
    /// Corrects the totals at the start or end of a rollout. Busy, setup and down times are booked in advance, so this adds their future
    /// part. Waiting is booked when it ends, so this subtracts the waits under way. Both are multiplied by <paramref name="sign"/>.
    /// </summary>
    public static void AddTimeAhead(Floor floor, Span<GroupState> groups, Span<ToolTime> tools, int sign)
    {
        double now = floor.Now;
        for (int index = 0; index < tools.Length; index++)
        {
            ref Tool tool = ref floor.Tools[index];
            ref GroupState group = ref groups[tool.Group];
            double repair = Math.Max(0, tool.RepairedAt - now);
            double down = sign * (repair + Math.Clamp(tool.Until - now - repair, 0, tool.MaintenanceSeconds));
            double busy = sign * Math.Max(0, tool.EmptyAt - now - repair);
            (group.DownSeconds, group.BusySeconds) = (group.DownSeconds + down, group.BusySeconds + busy);
            (tools[index].DownSeconds, tools[index].BusySeconds) = (tools[index].DownSeconds + down, tools[index].BusySeconds + busy);
            group.SetupSeconds += sign * Math.Max(0, tool.SetupUntil - now);
        }

        foreach (ref readonly Lot lot in floor.Lots.AsSpan(0, floor.SlotsUsed))
        {
            groups[floor.Steps[lot.Step].Group].WaitingSeconds -= lot.Phase == LotPhase.Waiting ? sign * (now - lot.Arrival) : 0;
            if (lot.Phase == LotPhase.InProcess && lot.Tool < floor.Tools.Length && floor.Tools[lot.Tool] is { OutageIsCalled: true } tool)
            {
                tools[lot.Tool].PausedSeconds += sign * Math.Max(0, Math.Min(tool.RepairedAt, lot.LeavesTool) - now);
            }
        }
    }

    public static RolloutResult Summarise(Floor floor, Ledger ledger, Objectives objectives, QueueCauses causes, double elapsedSeconds)
    {
        int completed = ledger.Finished.Sum(lots => lots.Lots);
        IEnumerable<Lot> inFab = floor.LotsInFab();
        int overdue = floor.Tables.Model.KeepsPublishedFigures ? 0 : inFab.Count(lot => lot.IsOverdue(floor.Now));
        (GroupState[] spent, ToolTime[] spentByTool) = ([.. floor.Groups], [.. floor.ToolTimes]);
        AddTimeAhead(floor, spent, spentByTool, -1);
        ToolGroupResult[] groups = ToolGroups(floor, spent, causes, elapsedSeconds, LotsThrough(ledger));
        return new()
        {
            Flow = Flow(floor, ledger, groups, spentByTool, elapsedSeconds),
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
            Tools = [.. spentByTool.Index().Where(tool => floor.Tables.Groups[floor.Tools[tool.Index].Group].ToolsDiffer)
                .Select(SummariseTool)],
            BarredSteps = [.. floor.Steps.Where(step => causes.SharesOfStep(step.Index) != default).Select(SummariseStep)],
            CycleTimeCounts = [.. ledger.CycleTimeCounts],
            CycleTimeBinDays = ledger.CycleTimeBinDays,
        };

        ToolFigures SummariseTool((int Index, ToolTime Time) tool)
        {
            double available = Math.Max(0, elapsedSeconds - tool.Time.DownSeconds);
            return new(tool.Index, Ratio(100 * available, elapsedSeconds) ?? 100, Ratio(100 * tool.Time.BusySeconds, available) ?? 0);
        }

        BarredStep SummariseStep(Step step)
        {
            (double days, (double qualification, double reticle)) =
                (groups[step.Group].Queue!.WaitingDays ?? 0, causes.SharesOfStep(step.Index));
            return new(step.Index, days * qualification, days * reticle);
        }
    }

    /// <summary>
    /// The number of lots to divide total times by. Scrapped lots count in proportion to their time in the fab, so that the parts still add
    /// up to the cycle time of finished lots.
    /// </summary>
    private static double LotsThrough(Ledger ledger)
    {
        double finishedDays = ledger.Finished.Sum(lots => lots.CycleDays);
        return ledger.Finished.Sum(lots => lots.Lots) * (1 + (Ratio(ledger.ScrappedLotDays, finishedDays) ?? 0));
    }

    private static LotTypeResult Summarise(LotTotals lots, LotType type) =>
        new(type.Name, lots.Lots, Ratio(lots.CycleDays, lots.Lots), Ratio(100.0 * (lots.Lots - lots.LateLots), lots.Lots));

    private static FlowFigures Flow(Floor floor, Ledger ledger, ToolGroupResult[] groups, ToolTime[] spent, double elapsedSeconds)
    {
        JobTime time = ledger.Time;
        time.AddUnderWay(floor, +1);
        double paused = Math.Max(0, spent.Sum(tool => tool.PausedSeconds));
        int scrapped = ledger.Scrapped.Sum(lots => lots.Lots);
        double lotDays = LotsThrough(ledger) * Duration.Day, days = elapsedSeconds / Duration.Day;
        return new(
            WaitingDays: lotDays > 0 ? groups.Sum(group => group.Queue!.WaitingDays) : null,
            ProcessingDays: Ratio(time.OnTools - time.InSetups - paused, lotDays),
            SetupDays: Ratio(time.InSetups, lotDays),
            MovingDays: Ratio(time.Moving, lotDays),
            XFactor: Ratio(ledger.Finished.Sum(lots => lots.CycleDays), ledger.ExpectedProcessSeconds / Duration.Day),
            CycleTimeP95Days: ledger.CycleTimeQuantileDays(0.95),
            MovesPerDay: Ratio(time.Moves, days),
            WafersPerWeek: Ratio(7.0 * ledger.FinishedWafers, days))
        {
            RepairDays = Ratio(paused, lotDays),
            HoldDays = Ratio(time.OnHold, lotDays),
            ScrappedPercent = Ratio(100.0 * scrapped, scrapped + ledger.Finished.Sum(lots => lots.Lots)),
            LineYieldPercent = Ratio(100.0 * ledger.FinishedWafers, ledger.FinishedWafers + ledger.ScrappedWafers),
        };
    }

    private static ToolGroupResult[] ToolGroups(
        Floor floor, GroupState[] spent, QueueCauses causes, double elapsedSeconds, double completed)
    {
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
                    days * causes.Share(index, QueueCause.Setup))
                {
                    QualificationDays = time.HasBars ? days * causes.Share(index, QueueCause.Qualification) : null,
                    ReticleDays = time.HasBars ? days * causes.Share(index, QueueCause.Reticle) : null,
                    ClosedDays = time.HasBars ? days * causes.Share(index, QueueCause.Closed) : null,
                },
            };
        })];
    }

    private static double? Ratio(double sum, double count) => count > 0 ? sum / count : null;
}
