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
        new("No qualified tool", "means that a tool is idle, but is not qualified for the lot's recipe.", group => group.QualificationDays),
        new("Reticle", "means that a tool is idle, but every copy of the lot's reticle is in use.", group => group.ReticleDays),
        new("Closed hours", "means that a tool is idle, but starts no job at this hour.", group => group.ClosedDays),
    ];

    private const int BottleneckCount = 10;

    /// <summary>False if no lot finished.</summary>
    public bool IsKnown => results.All(result => result.WaitingDays?.Mean is not null);

    /// <summary>A fab whose tools are all alike has only the first four.</summary>
    public IEnumerable<Cause> CausesHere =>
        Causes.Where((cause, place) => place < 4 || results[0].ToolGroups.Any(group => cause.Days(group)?.Mean > 0));

    /// <summary>Under the first dispatcher.</summary>
    public double HoldDays => results[0].HoldDays?.Mean ?? 0;

    /// <summary>The parts of a lot's time, which add up to its cycle time.</summary>
    public IEnumerable<Measure> Parts =>
        Measure.OfTime.Where(measure => measure != Measure.Hold || Measure.MishapsIn(results).Contains(measure));

    /// <summary>The places of the groups that cost a lot the most days under the first dispatcher.</summary>
    public IEnumerable<int> Costliest => results[0].ToolGroups.Index()
        .OrderByDescending(group => group.Item.WaitingDays?.Mean).Take(BottleneckCount).Select(group => group.Index);

    /// <summary>Under the first dispatcher, the costliest first.</summary>
    public IEnumerable<IGrouping<string, ToolGroupStatistics>> Areas => results[0].ToolGroups
        .GroupBy(group => group.Area ?? "").OrderByDescending(area => area.Sum(group => group.WaitingDays?.Mean));

    public TextTable Split() => ByDispatcher("Where a lot's time goes", [.. Parts, Measure.XFactor]);

    public TextTable Output() => ByDispatcher(
        "What comes out", [Measure.CycleTimeP95, Measure.Moves, Measure.Wafers, .. Measure.MishapsIn(results).Except([Measure.Hold])]);

    /// <summary>Empty for a fab whose tools are all alike.</summary>
    public TextTable Shortages()
    {
        TextTable table = new(
            "The days that a lot waits beside an idle tool, for the recipes and reticles that cost most time",
            ["Lots wait for", "Tool group", .. results.Select(result => result.Label())])
        {
            LabelColumns = 2,
        };
        foreach (Shortage first in results[0].Shortages.Take(BottleneckCount))
        {
            table.Add(
            [
                first.Recipe is null ? $"the reticle {first.Reticle}" : $"a tool for {first.Recipe}",
                first.ToolGroup,
                .. results.Select(result => result.Shortages.Where(own => own with { WaitingDays = first.WaitingDays } == first))
                    .Select(own => $"{own.Sum(shortage => shortage.WaitingDays):F3}"),
            ]);
        }

        return table;
    }

    /// <summary>The busiest under the first dispatcher come first.</summary>
    public TextTable Tools(int most = int.MaxValue)
    {
        TextTable table = new(
            $"Utilisation of {(most < results[0].Tools.Count ? "the busiest tools" : "each tool")}, in percent",
            ["Tool", "Tool group", "Available, %", .. results.Select(result => result.Label())])
        {
            LabelColumns = 2,
        };
        foreach ((int place, ToolStatistics tool) in results[0].Tools.Index()
            .OrderByDescending(each => each.Item.UtilizationPercent.Mean).Take(most))
        {
            IEnumerable<string> cells = results.Select(result => $"{result.Tools[place].UtilizationPercent.Mean:F1}");
            table.Add([tool.Name, tool.ToolGroup, $"{tool.AvailabilityPercent.Mean:F1}", .. cells]);
        }

        return table;
    }

    public TextTable Bottlenecks()
    {
        TextTable table = new(
            "The groups where lots wait longest: days for each lot, with utilisation in brackets",
            ["Tool group", "Area", "Main cause", .. results.Select(result => result.Label())])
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

        if (HoldDays > 0)
        {
            table.Add(["On hold", "", "hold", .. results.Select(result => $"{result.HoldDays?.Mean:F2}")]);
        }

        return table;
    }

    private TextTable ByDispatcher(string title, Measure[] measures)
    {
        TextTable table = new(title, ["Dispatcher", .. measures.Select(measure => measure.Label)]);
        foreach (DispatcherResult result in results)
        {
            table.Add([result.Label(), .. measures.Select(measure => measure.Format(measure.Of(result).Mean))]);
        }

        return table;
    }
}
