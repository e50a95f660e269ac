using System.Globalization;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Outcomes;

namespace FabSched.Studies.Reports;

/// <summary>An evaluation as tables, the same in the terminal and in the report.</summary>
internal sealed class EvaluationTables(Evaluation evaluation)
{
    private const int BottleneckCount = 10;

    private IReadOnlyList<DispatcherResult> Results => evaluation.Results;

    /// <summary>How the figures were obtained, in a sentence.</summary>
    public string Protocol()
    {
        EvaluationSettings settings = evaluation.Settings;
        string[] parts =
        [
            $"{evaluation.Fab}, {settings.Model} model",
            settings.QueueTimeFirst ? "queue-time lots first" : "",
            settings.Starts == 1 ? "" : $"lot starts × {settings.Starts} throughout",
            $"{settings.Days} days on {Numbered("seed", settings.FirstSeed, settings.Seeds)}",
            $"after {settings.Warmup} days of warm-up on {Numbered("seed", settings.WarmupSeed, settings.Snapshots)}",
            settings.Settle == 0 ? "" : $"and {settings.Settle} uncounted days under each dispatcher",
            settings.ToFlowWeights() == FlowWeights.Standard ? "" : Weights(settings),
            $"starting with {Results[0].Wip[0]:N0} lots in the fab",
        ];
        return string.Join(", ", parts.Where(part => part != "")) + ".";
    }

    private static string Weights(EvaluationSettings settings) =>
        $"with a flow cost of waiting × {settings.WaitingWeight} + lateness × {settings.LatenessWeight} + " +
        $"{settings.QueueTimeWeight} days an overrun{(settings.Favour is null ? "" : $" that favours {settings.Favour}")}";

    public TextTable Means()
    {
        TextTable table = new("Means over the seeds", ["Dispatcher", .. Measure.All.Select(measure => measure.Label)]);
        foreach (DispatcherResult result in Results)
        {
            table.Add([result.Dispatcher, .. Measure.All.Select(measure => measure.Format(measure.Of(result).Mean))]);
        }
        return table;
    }

    /// <summary>Each dispatcher's difference from the first in one measure.</summary>
    public TextTable Differences(Measure measure)
    {
        DispatcherResult first = Results[0];
        TextTable table = new(
            $"Difference in {measure.Name} from {first.Dispatcher}, paired by seed",
            "Dispatcher", "Reading", "Difference", "95% interval", "Relative")
        {
            LabelColumns = 2,
        };
        foreach (DispatcherResult result in Results.Skip(1))
        {
            PairedDifference? gap = measure.Of(result).Difference;
            double? percent = measure.Of(first).Mean is > 0 and double mean ? 100 * gap?.Mean / mean : null;
            string relative = percent is null ? "n/a" : $"{Signed(percent, 1)}%";
            table.Add(result.Dispatcher, Reading(gap), Signed(gap?.Mean, measure.Decimals), Interval(gap, measure), relative);
        }
        return table;
    }

    /// <summary>Every measure's difference from the first dispatcher, each with its interval.</summary>
    public TextTable AllDifferences()
    {
        TextTable table = new(
            $"Every difference from {Results[0].Dispatcher}, with its 95% interval",
            ["Dispatcher", .. Measure.All.Select(measure => measure.Label)]);
        foreach (DispatcherResult result in Results.Skip(1))
        {
            table.Add([result.Dispatcher, .. Measure.All.Select(measure => Cell(measure, measure.Of(result).Difference))]);
        }
        return table;

        static string Cell(Measure measure, PairedDifference? gap) => gap is { Low: not null }
            ? $"{(gap.IsClear ? Signed(gap.Mean, measure.Decimals) : "not clear")}\n({Interval(gap, measure)})"
            : Signed(gap?.Mean, measure.Decimals);
    }

    /// <summary>The paper's table: on-time share and cycle time for each lot type, then its cost.</summary>
    public TextTable LotTypes()
    {
        TextTable table = new("By lot type, mean ± sd", ["Lot type", "Measure", .. Results.Select(result => result.Dispatcher)])
        {
            LabelColumns = 2,
        };
        foreach ((int index, LotTypeStatistics type) in Results[0].LotTypes.Index())
        {
            AddRow(type.Name, Measure.OnTime, result => result.LotTypes[index].OnTimePercent);
            AddRow(type.Name, Measure.CycleTime, result => result.LotTypes[index].CycleTimeDays);
        }
        AddRow("All", Measure.PaperCost, Measure.PaperCost.Of);
        return table;

        void AddRow(string name, Measure measure, Func<DispatcherResult, Statistic> figure) =>
            table.Add([name, measure.Label, .. Results.Select(result => MeanAndSd(measure, figure(result)))]);
    }

    /// <summary>The positions of the tool groups that are busiest under the first dispatcher.</summary>
    public IEnumerable<int> Bottlenecks() =>
        Results[0].ToolGroups.Index()
            .OrderByDescending(group => group.Item.UtilizationPercent.Mean)
            .Take(BottleneckCount)
            .Select(group => group.Index);

    public TextTable BottleneckUtilization()
    {
        TextTable table = new(
            "Utilisation in percent, with time in setups in brackets",
            ["Tool group", "Available, %", .. Results.Select(result => result.Dispatcher)]);
        foreach (int index in Bottlenecks())
        {
            ToolGroupStatistics[] groups = [.. Results.Select(result => result.ToolGroups[index])];
            IEnumerable<string> cells = groups.Select(group => $"{group.UtilizationPercent.Mean:F1} ({group.SetupPercent.Mean:F1})");
            table.Add([groups[0].Name, $"{groups[0].AvailabilityPercent.Mean:F1}", .. cells]);
        }
        return table;
    }

    /// <summary>WIP at a few moments, and the time per decision, which varies from run to run and so stays out of files.</summary>
    public TextTable WipAndSpeed()
    {
        int last = evaluation.WipDays.Count - 1;
        int[] samples = [.. Enumerable.Range(0, 5).Select(quarter => quarter * last / 4).Distinct()];
        TextTable table = new(
            "WIP over time, and running time per decision",
            ["Dispatcher", .. samples.Select(sample => $"Day {evaluation.WipDays[sample]}"), "µs per decision"]);
        foreach (DispatcherResult result in Results)
        {
            string speed = result.MicrosecondsPerDecision is { } microseconds ? $"{microseconds:N2}" : "n/a";
            table.Add([result.Dispatcher, .. samples.Select(sample => $"{result.Wip[sample]:N0}"), speed]);
        }
        return table;
    }

    private static string Reading(PairedDifference? gap) => gap switch
    {
        null or { Low: null } => "too few seeds",
        { IsClear: false } => "no clear difference",
        { Mean: < 0 } => "clearly lower",
        _ => "clearly higher",
    };

    private static string Interval(PairedDifference? gap, Measure measure) =>
        gap is { Low: not null } ? $"{Signed(gap.Low, measure.Decimals)} to {Signed(gap.High, measure.Decimals)}" : "n/a";

    private static string Signed(double? value, int decimals) =>
        value is { } number ? (number > 0 ? "+" : "") + number.ToString($"N{decimals}", CultureInfo.InvariantCulture) : "n/a";

    private static string MeanAndSd(Measure measure, Statistic figure) =>
        measure.Format(figure.Mean) + (figure.Sd is null ? "" : $" ± {measure.Format(figure.Sd)}");

    private static string Numbered(string noun, long first, int count) =>
        count == 1 ? $"{noun} {first}" : $"{noun}s {first} to {first + count - 1}";
}
