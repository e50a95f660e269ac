using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Outcomes;
using FabSched.Simulation.Problems;

namespace FabSched.Studies.Reports;

/// <summary>An evaluation as tables, the same in the terminal and in the report.</summary>
internal sealed class EvaluationTables(Evaluation evaluation)
{
    private const int BusiestCount = 10;

    /// <summary>The fab's own figures come first. The paper's cost is shown only in its model, or where it decides the verdict.</summary>
    public IReadOnlyList<Measure> Measures { get; } =
    [
        Measure.CycleTime, Measure.Wafers, Measure.OnTime, Measure.QueueTimeViolations,
        Measure.CompletedLots, Measure.FinalWip, Measure.OldestLot, Measure.FlowCost,
        .. evaluation.Settings is { Model: "paper" } or { Objective: "paper" } ? [Measure.PaperCost] : Array.Empty<Measure>(),
    ];

    public IEnumerable<Measure> AllMeasures => Measures.Union([.. Measure.OfFlow, .. Measure.MishapsIn(Results)]);

    private IReadOnlyList<DispatcherResult> Results => evaluation.Results;

    /// <summary>How the figures were obtained.</summary>
    public string Protocol()
    {
        EvaluationSettings settings = evaluation.Settings;
        string[] sentences =
        [
            $"The fab is {evaluation.Fab}, in the {settings.Model} model.",
            settings.QueueTimeFirst ? "Lots in a queue-time window go first." : "",
            settings.MaintenanceWindow == 0 ? "" : $"A maintenance may move by {100 * settings.MaintenanceWindow:0.##}% of its period.",
            settings.Starts == 1 ? "" : $"All starts are multiplied by {settings.Starts}.",
            $"The warm-up took {Phrase.Count(settings.Warmup, "day")} on {Numbered("seed", settings.WarmupSeed, settings.Snapshots)}.",
            settings.Settle == 0 ? "" : $"Each dispatcher then had {Phrase.Count(settings.Settle, "day")} to settle.",
            $"The figures cover the next {Phrase.Count(settings.Days, "day")} on {Numbered("seed", settings.FirstSeed, settings.Seeds)},",
            $"starting with {Phrase.Count(Math.Round(Results[0].Wip[0]), "lot")} in the fab.",
            settings.Precision is { } days ? Race(days) : "",
            settings.ToFlowWeights() == FlowWeights.Standard ? "" : Weights(settings),
        ];
        return string.Join(' ', sentences.Where(sentence => sentence != ""));
    }

    private string Race(double days)
    {
        string[] seeds =
        [
            .. Results.Select(result => $"{result.FlowCost.Values!.Count} for {Phrase.Dispatcher(result.Dispatcher)}"),
            .. evaluation.WhatIfs.Select(whatIf => $"{whatIf.Results.Max(result => result.FlowCost.Values!.Count)} for {whatIf.Name}"),
        ];
        return $"More seeds followed, to make each difference in cycle time exact to ±{days} days, unless its dispatcher clearly lost. " +
            $"The seeds came to {Phrase.List(seeds)}. The intervals allow for stopping early.";
    }

    private static string Weights(EvaluationSettings settings) =>
        $"Flow cost is waiting × {settings.WaitingWeight} + lateness × {settings.LatenessWeight} + " +
        $"{Phrase.Count(settings.QueueTimeWeight, "day")} for each overrun." +
        (settings.Favour is null ? "" : $" It favours {settings.Favour}.");

    public TextTable Means()
    {
        TextTable table = new("Means over the seeds", ["Dispatcher", .. Measures.Select(measure => measure.Label)]);
        foreach (DispatcherResult result in Results)
        {
            table.Add([result.Label(), .. Measures.Select(measure => measure.Format(measure.Of(result).Mean))]);
        }
        return table;
    }

    /// <summary>Each dispatcher's difference from the first in one measure.</summary>
    public TextTable Differences(Measure measure)
    {
        DispatcherResult first = Results[0];
        TextTable table = new(
            $"Difference in {measure.Name} from {Phrase.Dispatcher(first.Dispatcher)}, on the same seeds",
            "Dispatcher", "Reading", "Difference", "95% interval", "Relative")
        {
            LabelColumns = 2,
        };
        foreach (DispatcherResult result in Results.Skip(1))
        {
            PairedDifference? gap = measure.Of(result).Difference;
            double? percent = measure.Of(first).Mean is > 0 and double mean ? 100 * gap?.Mean / mean : null;
            string relative = percent is null or < -100 ? "n/a" : $"{MeasureText.Signed(percent, 1)}%";
            table.Add(result.Label(), Reading(gap), measure.Signed(gap?.Mean), measure.Interval(gap), relative);
        }
        return table;
    }

    /// <summary>A row for each measure, so that there may be many.</summary>
    public TextTable AllMeans() =>
        ByMeasure("Means over the seeds", Results, (measure, figure) => measure.Format(figure.Mean));

    public TextTable AllDifferences() => ByMeasure(
        $"Differences from {Phrase.Dispatcher(Results[0].Dispatcher)}, with their 95% intervals",
        [.. Results.Skip(1)],
        (measure, figure) => MeasureText.Change(figure.Difference, measure.Decimals));

    /// <summary>The paper's table: on-time share and cycle time for each lot type, then its cost where that is shown.</summary>
    public TextTable LotTypes()
    {
        TextTable table = new("By lot type, mean ± sd", ["Lot type", "Measure", .. Results.Select(result => result.Label())])
        {
            LabelColumns = 2,
        };
        foreach ((int index, LotTypeStatistics type) in Results[0].LotTypes.Index())
        {
            AddRow(type.Name, Measure.OnTime, result => result.LotTypes[index].OnTimePercent);
            AddRow(type.Name, Measure.CycleTime, result => result.LotTypes[index].CycleTimeDays);
        }
        if (Measures.Contains(Measure.PaperCost))
        {
            AddRow("All", Measure.PaperCost, Measure.PaperCost.Of);
        }

        return table;

        void AddRow(string name, Measure measure, Func<DispatcherResult, Statistic> figure) =>
            table.Add([name, measure.Label, .. Results.Select(result => MeanAndSd(measure, figure(result)))]);
    }

    /// <summary>The positions of the tool groups that are busiest under the first dispatcher.</summary>
    private IEnumerable<int> Busiest() =>
        Results[0].ToolGroups.Index()
            .OrderByDescending(group => group.Item.UtilizationPercent.Mean)
            .Take(BusiestCount)
            .Select(group => group.Index);

    public TextTable Utilization()
    {
        TextTable table = new(
            "The busiest groups: utilisation in percent, with time in setups in brackets",
            ["Tool group", "Available, %", .. Results.Select(result => result.Label())]);
        foreach (int index in Busiest())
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
            table.Add([result.Label(), .. samples.Select(sample => $"{result.Wip[sample]:N0}"), speed]);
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

    private static string MeanAndSd(Measure measure, Statistic figure) =>
        measure.Format(figure.Mean) + (figure.Sd is null ? "" : $" ± {measure.Format(figure.Sd)}");

    private static string Numbered(string noun, long first, int count) =>
        count == 1 ? $"{noun} {first}" : $"{noun}s {first} to {first + count - 1}";

    private TextTable ByMeasure(string title, IReadOnlyList<DispatcherResult> results, Func<Measure, Statistic, string> cell)
    {
        TextTable table = new(title, ["Measure", .. results.Select(result => result.Label())]);
        foreach (Measure measure in AllMeasures)
        {
            table.Add([measure.Label, .. results.Select(result => cell(measure, measure.Of(result)))]);
        }

        return table;
    }
}
