using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Validation;

/// <summary>The testbed's reference run in AutoSched: two years from the initial lots under the fab's own rule.</summary>
internal sealed class AutoSchedComparison : PublishedComparison
{
    private const double CycleTimeLimitPercent = 4;
    private const double UtilizationLimitPoints = 1;
    private const double AvailabilityLimitPoints = 0.3;
    private const int ToolGroupsShown = 5;

    private readonly IReadOnlyList<PublishedLotType> lotTypes;
    private readonly IReadOnlyList<PublishedToolGroup> toolGroups;

    /// <summary>Takes the seeds from <paramref name="settings"/>, and the rest from the published run.</summary>
    public AutoSchedComparison(ReferenceFolder reference, string scenario, Fab fab, EvaluationSettings settings)
        : base($"{scenario} against AutoSched", fab, [Rules.Own], settings with { Model = "testbed", Warmup = 0, Days = 730 })
    {
        lotTypes = reference.AutoSchedLots(scenario);
        toolGroups = reference.AutoSchedTools(scenario);
        RequireKnown("lot type", lotTypes.Select(type => type.Name), fab.Definition.LotTypes.Select(type => type.Name));
        RequireKnown("tool group", toolGroups.Select(group => group.Name), fab.Definition.ToolGroups.Select(group => group.Name));
    }

    public override Agreement Judge(Evaluation evaluation)
    {
        DispatcherResult result = evaluation.Results[0];
        LotPair[] lots = [.. lotTypes.Select(theirs => Pair(result.LotTypes.First(ours => ours.Name == theirs.Name), theirs))];
        ToolPair[] tools =
            [.. toolGroups.Select(theirs => new ToolPair(result.ToolGroups.First(ours => ours.Name == theirs.Name), theirs))];
        return new(
            [LotTable(lots), ToolTable(tools)],
            [
                .. Worst("Worst cycle time error", lots.Select(lot => lot.CycleTime), CycleTimeLimitPercent),
                Mean("Mean utilisation error", tools.Select(tool => tool.UtilizationError), UtilizationLimitPoints),
                Mean("Mean availability error", tools.Select(tool => tool.AvailabilityError), AvailabilityLimitPoints),
            ]);
    }

    private LotPair Pair(LotTypeStatistics ours, PublishedLotType theirs) =>
        new(ours, theirs, Relative(ours.Name, ours.CycleTimeDays, theirs.CycleTimeDays));

    private static string Signed(double points) => $"{points:+0.0;-0.0;0.0}";

    private static Check Mean(string name, IEnumerable<double> errors, double limitPoints)
    {
        double mean = errors.Average(Math.Abs);
        return new(name, $"{mean:F2} points", $"{limitPoints:F1} points", mean <= limitPoints);
    }

    private static TextTable LotTable(LotPair[] lots)
    {
        TextTable table = new("Lot types", "Lot type", "Cycle time, d", "AutoSched", "Error", "On time, %", "AutoSched");
        foreach (LotPair lot in lots)
        {
            table.Add(
                lot.Ours.Name,
                Measure.CycleTime.Format(lot.Ours.CycleTimeDays.Mean),
                Measure.CycleTime.Format(lot.Theirs.CycleTimeDays),
                $"{lot.CycleTime}",
                Measure.OnTime.Format(lot.Ours.OnTimePercent.Mean),
                Measure.OnTime.Format(lot.Theirs.OnTimePercent));
        }
        return table;
    }

    private static TextTable ToolTable(ToolPair[] tools)
    {
        TextTable table = new(
            $"The tool groups with the largest utilisation errors, of {tools.Length}",
            "Tool group", "Utilisation, %", "AutoSched", "Error", "Availability, %", "AutoSched", "Error");
        foreach (ToolPair tool in tools.OrderByDescending(tool => Math.Abs(tool.UtilizationError)).Take(ToolGroupsShown))
        {
            table.Add(
                tool.Ours.Name,
                $"{tool.Ours.UtilizationPercent.Mean:F1}",
                $"{tool.Theirs.UtilizationPercent:F1}",
                Signed(tool.UtilizationError),
                $"{tool.Ours.AvailabilityPercent.Mean:F1}",
                $"{tool.Theirs.AvailabilityPercent:F1}",
                Signed(tool.AvailabilityError));
        }
        return table;
    }

    private sealed record LotPair(LotTypeStatistics Ours, PublishedLotType Theirs, Gap CycleTime);

    private sealed record ToolPair(ToolGroupStatistics Ours, PublishedToolGroup Theirs)
    {
        public double UtilizationError => Ours.UtilizationPercent.Mean!.Value - Theirs.UtilizationPercent;

        public double AvailabilityError => Ours.AvailabilityPercent.Mean!.Value - Theirs.AvailabilityPercent;
    }
}
