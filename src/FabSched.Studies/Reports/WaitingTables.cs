using FabSched.Simulation.Comparisons;

namespace FabSched.Studies.Reports;

/// <summary>Why a lot waits at a tool group.</summary>
internal sealed record Cause(string Name, string Meaning, Func<ToolGroupStatistics, Statistic?> Days);

/// <summary>Where the time goes, the same in the terminal and in the report. Days are for each finished lot.</summary>
internal sealed class WaitingTables(IReadOnlyList<DispatcherResult> results)
{
    public static readonly IReadOnlyList<Cause> Causes =
    [
        new("No tool free", "means that every tool which could take the lot is busy or down.", group => group.NoToolDays),
        new("Batch", "means that a tool is idle until enough lots have gathered to run together.", group => group.BatchDays),
        new("Dedication", "means that the lot must go back to one particular tool, though another is idle.", group => group.DedicationDays),
        new("Minimum run", "means that an idle tool keeps its setup for other lots.", group => group.MinimumRunDays),
    ];

    private const int BottleneckCount = 10;

    /// <summary>Not so if no lot finished.</summary>
    public bool IsKnown => results.All(result => result.WaitingDays?.Mean is not null);

    /// <summary>The places of the groups that cost a lot the most days under the first dispatcher.</summary>
    public IEnumerable<int> Costliest => results[0].ToolGroups.Index()
        .OrderByDescending(group => group.Item.WaitingDays?.Mean).Take(BottleneckCount).Select(group => group.Index);

    /// <summary>Under the first dispatcher, the costliest first.</summary>
    public IEnumerable<IGrouping<string, ToolGroupStatistics>> Areas => results[0].ToolGroups
        .GroupBy(group => group.Area ?? "").OrderByDescending(area => area.Sum(group => group.WaitingDays?.Mean));

    public TextTable Split()
    {
        TextTable table = new("Where a lot's time goes", ["Dispatcher", .. Measure.OfFlow.Select(measure => measure.Label)]);
        foreach (DispatcherResult result in results)
        {
            table.Add([result.Dispatcher, .. Measure.OfFlow.Select(measure => measure.Format(measure.Of(result).Mean))]);
        }

        return table;
    }

    public TextTable Bottlenecks()
    {
        TextTable table = new(
            "The days that a lot waits at the costliest groups, with their utilisation in brackets",
            ["Tool group", "Area", "Main cause", .. results.Select(result => result.Dispatcher)])
        {
            LabelColumns = 3,
        };
        foreach (int place in Costliest)
        {
            ToolGroupStatistics[] groups = [.. results.Select(result => result.ToolGroups[place])];
            table.Add(
            [
                groups[0].Name, groups[0].Area ?? "", Causes.MaxBy(cause => cause.Days(groups[0])?.Mean)!.Name.ToLowerInvariant(),
                .. groups.Select(group => $"{group.WaitingDays?.Mean:F2} ({group.UtilizationPercent.Mean:F0}%)"),
            ]);
        }

        return table;
    }
}
