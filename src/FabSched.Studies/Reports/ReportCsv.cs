using FabSched.Simulation.Comparisons;

namespace FabSched.Studies.Reports;

/// <summary>A report's figures as CSV files with one observation a row, ready for a pivot table.</summary>
internal static class ReportCsv
{
    /// <summary>The files that only some comparisons have.</summary>
    public static readonly string[] Optional = ["what-ifs.csv", "features.csv", "tool-loads.csv", "shortages.csv"];

    private static readonly string[] StatisticColumns = ["measure", "mean", "sd", "difference", "differenceLow", "differenceHigh"];

    private static readonly Measure[] Every = [.. Measure.All, .. Measure.OfFlow, .. Measure.OfMishaps];

    private static readonly string[] GroupColumns =
    [
        "toolGroup", "availabilityPercent", "utilizationPercent", "setupPercent", "area", "meanQueueLots", "waitingDays", "noToolDays",
        "batchDays", "dedicationDays", "minimumRunDays", "qualificationDays", "reticleDays", "closedDays",
    ];

    public static IEnumerable<(string Name, byte[] Content)> Files(Report report)
    {
        Evaluation evaluation = report.Evaluation;
        yield return Sheet(Report.CsvFile, StatisticColumns, Measures);
        yield return Sheet(
            "seeds.csv", ["seed", "warmupSeed", .. Every.Select(measure => measure.Field)], result => Seeds(evaluation, result));
        yield return Sheet("lot-types.csv", ["lotType", .. StatisticColumns], result => result.LotTypes.SelectMany(LotType));
        yield return Sheet("tool-groups.csv", GroupColumns, ToolGroups);
        yield return Sheet(
            "wip.csv", ["day", "wip"], result => evaluation.WipDays.Zip(result.Wip, (day, wip) => new object?[] { day, wip }));
        yield return Sheet("cycle-times.csv", ["fromDays", "lots"], CycleTimes);
        if (evaluation.Results[0].Tools.Count > 0)
        {
            yield return Sheet("tool-loads.csv", ["tool", "toolGroup", "availabilityPercent", "utilizationPercent"], Tools);
        }
        if (evaluation.Results.Any(result => result.Shortages.Count > 0))
        {
            yield return Sheet("shortages.csv", ["toolGroup", "recipe", "reticle", "waitingDays"], Shortages);
        }
        if (evaluation.WhatIfs.Count > 0)
        {
            yield return ("what-ifs.csv", CsvSheet.ToBytes(
                ["whatIf", "dispatcher", .. StatisticColumns],
                from whatIf in evaluation.WhatIfs
                from result in whatIf.Results
                from cells in Measures(result)
                select (object?[])[whatIf.Name, result.Dispatcher, .. cells]));
        }
        if (report.Curve.Count > 0)
        {
            yield return ("learning-curve.csv", CsvSheet.ToBytes(
                ["generation", "populationCost", "validationCost"],
                report.Curve.Select(point => new object?[] { point.Generation, point.PopulationCost, point.ValidationCost })));
        }
        if (report.Policies.Any(policy => policy.Features.Count > 0))
        {
            yield return ("features.csv", CsvSheet.ToBytes(
                ["dispatcher", "feature", "decisionsChangedPercent"],
                from policy in report.Policies
                from feature in policy.Features
                select new object?[] { policy.Name, feature.Name, feature.ChangedPercent }));
        }

        (string, byte[]) Sheet(string name, string[] header, Func<DispatcherResult, IEnumerable<object?[]>> rows)
        {
            IEnumerable<object?[]> named = evaluation.Results.SelectMany(rows, (result, row) => (object?[])[result.Dispatcher, .. row]);
            return (name, CsvSheet.ToBytes(["dispatcher", .. header], named));
        }
    }

    private static IEnumerable<object?[]> Measures(DispatcherResult result) =>
        Every.Select(measure => Cells(measure.Field, measure.Of(result)));

    private static object?[] Cells(string measure, Statistic figure) =>
        [measure, figure.Mean, figure.Sd, figure.Difference?.Mean, figure.Difference?.Low, figure.Difference?.High];

    private static IEnumerable<object?[]> Seeds(Evaluation evaluation, DispatcherResult result) =>
        Enumerable.Range(0, result.FlowCost.Values?.Count ?? evaluation.Settings.Seeds).Select(index => (object?[])
        [
            evaluation.Settings.FirstSeed + index,
            evaluation.Settings.WarmupSeed + evaluation.Settings.SnapshotOf(index),
            .. Every.Select(measure => measure.Of(result).Values!.ElementAtOrDefault(index)),
        ]);

    private static object?[][] LotType(LotTypeStatistics type) =>
    [
        [type.Name, .. Cells(Measure.CompletedLots.Field, type.CompletedLots)],
        [type.Name, .. Cells(Measure.CycleTime.Field, type.CycleTimeDays)],
        [type.Name, .. Cells(Measure.OnTime.Field, type.OnTimePercent)],
    ];

    private static IEnumerable<object?[]> ToolGroups(DispatcherResult result) => result.ToolGroups.Select(group => (object?[])
    [
        group.Name, group.AvailabilityPercent.Mean, group.UtilizationPercent.Mean, group.SetupPercent.Mean, group.Area,
        group.MeanQueueLots?.Mean, group.WaitingDays?.Mean, group.NoToolDays?.Mean, group.BatchDays?.Mean, group.DedicationDays?.Mean,
        group.MinimumRunDays?.Mean, group.QualificationDays?.Mean, group.ReticleDays?.Mean, group.ClosedDays?.Mean,
    ]);

    private static IEnumerable<object?[]> Tools(DispatcherResult result) => result.Tools.Select(tool => (object?[])
        [tool.Name, tool.ToolGroup, tool.AvailabilityPercent.Mean, tool.UtilizationPercent.Mean]);

    private static IEnumerable<object?[]> Shortages(DispatcherResult result) =>
        result.Shortages.Select(shortage => new object?[] { shortage.ToolGroup, shortage.Recipe, shortage.Reticle, shortage.WaitingDays });

    private static IEnumerable<object?[]> CycleTimes(DispatcherResult result) =>
        result.CycleTimes.Lots.Select((lots, bin) => new object?[] { bin * result.CycleTimes.BinDays, lots });
}
