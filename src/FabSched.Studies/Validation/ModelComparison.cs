using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Validation;

/// <summary>Any AutoSched model against its own reports: the same days, under the fab's own rule, group by group.</summary>
internal sealed class ModelComparison : PublishedComparison
{
    private const double CycleTimeLimitPercent = 3;
    private const double OnTimeLimitPoints = 15;
    private const double ShareLimitPoints = 3;
    private const double QueueLimitPercent = 40;

    /// <summary>A mean over fewer finished lots, or a shorter queue, is shown and not checked.</summary>
    private const int LeastLots = 100;
    private const double LeastQueueLots = 10;

    private readonly AutoSchedReports reports;
    private readonly List<(ReportedLots Theirs, int[] LotTypes)> lots;

    public ModelComparison(Fab fab, AutoSchedReports reports, EvaluationSettings settings)
        : base(
            $"{fab.Name} against AutoSched's {reports.Period}",
            fab,
            [Rules.Own],
            settings with { Model = "testbed", Warmup = reports.WarmupDays, Days = reports.Days })
    {
        this.reports = reports;
        RequireKnown("tool group", reports.Groups.Select(group => group.Name), fab.Definition.ToolGroups.Select(group => group.Name));
        lots = Match(reports.Orders, TypesOfOrder) is [_, ..] byOrder ? byOrder : Match(reports.Parts, TypesOfPart);
    }

    public override Agreement Judge(Evaluation evaluation)
    {
        DispatcherResult result = evaluation.Results[0];
        List<LotRow> lotRows = [.. lots.Select(entry => Compare(entry.Theirs, [.. entry.LotTypes.Select(type => result.LotTypes[type])]))];
        LotRow[] whole = reports.Whole is { } all
            ? [Compare(all with { Name = "All lots" }, result.CompletedLots.Mean, result.CycleTimeDays, result.OnTimePercent)]
            : [];
        GroupRow[] groups = [.. CompareGroups(result)];
        IEnumerable<Gap> cycleTimes = lotRows.Concat(whole).Where(row => row.IsChecked).Select(row => row.CycleTime);
        IEnumerable<Gap> queues = groups.Where(row => !row.Dedicates).Select(row => row.Queue).OfType<Gap>();
        return new(
            [GroupTable(groups), LotTable([.. lotRows, .. whole])],
            [
                .. Worst("Worst cycle time error", cycleTimes, CycleTimeLimitPercent),
                .. Worst("On-time share", whole.Select(row => row.OnTime).OfType<Gap>(), OnTimeLimitPoints),
                .. Worst("Worst utilisation error", groups.Select(row => row.Utilization).OfType<Gap>(), ShareLimitPoints),
                .. Worst("Worst setup error", groups.Select(row => row.Setup).OfType<Gap>(), ShareLimitPoints),
                .. Worst("Worst downtime error", groups.Select(row => row.Down).OfType<Gap>(), ShareLimitPoints),
                .. Worst("Worst queue error", queues.Where(queue => queue.Theirs > LeastQueueLots), QueueLimitPercent),
            ]);
    }

    private static List<(ReportedLots, int[])> Match(IEnumerable<ReportedLots> reported, Func<string, IEnumerable<int>> types) =>
        [.. reported.Select(theirs => (theirs, Types: types(theirs.Name).ToArray())).Where(entry => entry.Types.Length > 0)];

    private IEnumerable<int> TypesOfOrder(string order) =>
        Fab.OrderLabels?.Contains(order) == true ? Fab.OrderLabels[order] : TypesWhere(type => order == type.Name);

    private IEnumerable<int> TypesOfPart(string part) => TypesWhere(type => Fab.Definition.Products[type.Product].Name == part);

    private IEnumerable<int> TypesWhere(Func<LotType, bool> fits) =>
        Fab.Definition.LotTypes.Index().Where(type => fits(type.Item)).Select(type => type.Index);

    /// <summary>Lot types of one fab rise and fall together, so their spreads are averaged like their means.</summary>
    private LotRow Compare(ReportedLots theirs, LotTypeStatistics[] types)
    {
        double finished = types.Sum(type => type.CompletedLots.Mean ?? 0);
        return Compare(theirs, finished, Pooled(type => type.CycleTimeDays), Pooled(type => type.OnTimePercent));

        Statistic Pooled(Func<LotTypeStatistics, Statistic> figure) => finished == 0 ? new() : new()
        {
            Mean = types.Sum(type => figure(type).Mean * type.CompletedLots.Mean) / finished,
            Sd = types.Sum(type => figure(type).Sd * type.CompletedLots.Mean) / finished,
        };
    }

    private LotRow Compare(ReportedLots theirs, double? finished, Statistic cycleTimeDays, Statistic onTimePercent) => new(
        Relative(theirs.Name, cycleTimeDays, theirs.CycleTimeDays),
        Points(theirs.Name, onTimePercent, theirs.OnTimePercent),
        IsChecked: finished is 0 or >= LeastLots);

    private IEnumerable<GroupRow> CompareGroups(DispatcherResult result)
    {
        HashSet<int> dedicating = [.. Fab.Definition.Products.SelectMany(product => product.Steps)
            .Where(step => step.DedicatesStep is not null).Select(step => step.ToolGroup)];
        return from theirs in reports.Groups
               join entry in Fab.Definition.ToolGroups.Index() on theirs.Name equals entry.Item.Name
               where !entry.Item.IsDelay
               let ours = result.ToolGroups[entry.Index]
               let available = ours.AvailabilityPercent
               select new GroupRow(
                   theirs.Name,
                   dedicating.Contains(entry.Index),
                   Points(theirs.Name, Times(ours.UtilizationPercent, available.Mean / 100), theirs.UtilizationPercent),
                   Points(theirs.Name, ours.SetupPercent, theirs.SetupPercent),
                   Points(theirs.Name, available with { Mean = 100 - available.Mean }, theirs.DownPercent),
                   (theirs.QueueLots, ours.MeanQueueLots) is ({ } queue, { } waiting) ? Relative(theirs.Name, waiting, queue) : null);
    }

    private Gap? Points(string subject, Statistic ours, double? theirs) => theirs is { } known ? Absolute(subject, ours, known) : null;

    private static Statistic Times(Statistic figure, double? factor) => new() { Mean = figure.Mean * factor, Sd = figure.Sd * factor };

    private static TextTable LotTable(LotRow[] rows)
    {
        TextTable table = new("Lots", "Lots", "Cycle time, d", "AutoSched", "Error", "On time, %", "AutoSched", "Error");
        foreach (LotRow row in rows)
        {
            string name = row.CycleTime.Subject + (row.IsChecked ? "" : " (too few to check)");
            table.Add([name, .. Cells(row.CycleTime, "F2"), .. Cells(row.OnTime, "F1")]);
        }
        return table;
    }

    private static TextTable GroupTable(GroupRow[] rows)
    {
        string[] figures = ["Busy, %", "Setup, %", "Down, %", "Lots waiting"];
        TextTable table = new(
            "Tool groups, in shares of all time, the largest difference in lots waiting last",
            ["Tool group", .. figures.SelectMany(figure => (string[])[figure, "AutoSched", "Error"])]);
        foreach (GroupRow row in rows.OrderBy(row => Math.Abs(row.Queue?.Ours.Mean - row.Queue?.Theirs ?? 0)))
        {
            IEnumerable<string> cells = ((Gap?[])[row.Utilization, row.Setup, row.Down, row.Queue]).SelectMany(gap => Cells(gap, "F1"));
            table.Add([row.Name + (row.Dedicates ? " (dedicated)" : ""), .. cells]);
        }
        return table;
    }

    private static string[] Cells(Gap? gap, string format) =>
        gap is null ? ["", "n/a", ""] : [gap.Ours.Mean?.ToString(format, null) ?? "n/a", gap.Theirs.ToString(format, null), $"{gap}"];

    private sealed record LotRow(Gap CycleTime, Gap? OnTime, bool IsChecked);

    /// <summary>AutoSched's queue leaves out lots that wait for a dedicated tool, so such a group's is not checked.</summary>
    private sealed record GroupRow(string Name, bool Dedicates, Gap? Utilization, Gap? Setup, Gap? Down, Gap? Queue);
}
