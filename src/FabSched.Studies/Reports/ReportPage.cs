using FabSched.Learning.Scoring;
using FabSched.Simulation.Comparisons;
using OxyPlot;

namespace FabSched.Studies.Reports;

/// <summary>The HTML report: the verdict first, then the evidence.</summary>
internal sealed class ReportPage
{
    private const int FeaturesShown = 10;

    private readonly Report report;
    private readonly Evaluation evaluation;
    private readonly EvaluationTables tables;
    private readonly HtmlPage page;

    private ReportPage(Report report)
    {
        this.report = report;
        evaluation = report.Evaluation;
        tables = new(evaluation);
        page = new($"FabSched report: {evaluation.Fab}");
    }

    private IReadOnlyList<DispatcherResult> Results => evaluation.Results;

    public static string Write(Report report)
    {
        ReportPage writer = new(report);
        writer.AddVerdict();
        writer.AddDifferences();
        writer.AddLotTypes();
        writer.AddLearningCurve();
        writer.AddWip();
        writer.AddCycleTimes();
        writer.AddBottlenecks();
        writer.AddQueueTimes();
        writer.AddFeatures();
        return writer.page.ToString();
    }

    private void AddVerdict()
    {
        page.Add("h1", evaluation.Verdict);
        page.Add("p", tables.Protocol(), "note");
        page.AddTable(tables.Means());
        foreach (string warning in evaluation.Warnings)
        {
            page.Add("p", $"Warning: {warning}", "warning");
        }
    }

    private void AddDifferences()
    {
        if (Results.Count < 2)
        {
            return;
        }

        Measure cost = Measure.CostOf(evaluation.Settings);
        AddSection("Differences", "On each seed all met the same breakdowns. A difference is clear when its interval excludes zero.");
        (string, double, double)[] rows =
        [
            .. from result in Results.Skip(1)
               let gap = cost.Of(result).Difference!
               select (result.Dispatcher, gap.Mean, gap.High - gap.Mean ?? 0),
        ];
        string title = $"{cost.Label} less that of {Results[0].Dispatcher} (lower is better)";
        page.AddChart(Charts.Intervals(title, rows), $"{title}, with 95% intervals");
        page.AddTable(tables.Differences(cost));
        page.AddTable(tables.AllDifferences());
    }

    private void AddLotTypes()
    {
        AddSection("Lot types", "These figures cover finished lots only, so read them together with lots done and the oldest lot.");
        page.AddTable(tables.LotTypes());
    }

    private void AddLearningCurve()
    {
        if (report.Curve.Count > 0)
        {
            AddSection("Learning curve", "The population meets new seeds each generation. Validation, on fixed seeds, picks the policy.");
            page.AddChart(Charts.LearningCurve(report.Curve), "Training cost by generation");
        }
    }

    private void AddWip()
    {
        AddSection("WIP over time", "Lots in the fab, as a mean over the seeds. If a line keeps rising, the fab cannot keep up.");
        var lines = Results.Select(result =>
            (result.Dispatcher, evaluation.WipDays.Zip(result.Wip, (day, wip) => new DataPoint(day, wip))));
        page.AddChart(Charts.Lines("Days after the warm-up", "Lots in the fab", lines), "Lots in the fab over time");
    }

    private void AddCycleTimes()
    {
        AddSection("Spread of cycle times", "The finished lots of all seeds. Each product and priority tends to make a peak of its own.");
        int[] used = [.. Results.SelectMany(result => result.CycleTimes.Lots.Index().Where(bin => bin.Item > 0).Select(bin => bin.Index))];
        if (used.Length == 0)
        {
            page.Add("p", "No lot finished.");
            return;
        }

        int first = Math.Max(0, used.Min() - 1), last = used.Max() + 1;
        CycleTimeSpread bins = Results[0].CycleTimes;
        var lines = Results.Select(result => (result.Dispatcher, Shares(result.CycleTimes)));
        string axis = $"Cycle time in days, in bins of {bins.BinDays}";
        page.AddChart(Charts.Lines(axis, "Share of lots, %", lines), "The spread of cycle times");
        if (last == bins.Lots.Count)
        {
            page.Add("p", "The last bin also holds every lot that took longer.", "note");
        }

        IEnumerable<DataPoint> Shares(CycleTimeSpread spread)
        {
            double percentPerLot = 100.0 / Math.Max(1, spread.Lots.Sum());
            return spread.Lots
                .Select((lots, bin) => new DataPoint((bin + 0.5) * spread.BinDays, lots * percentPerLot))
                .Take(first..(last + 1));
        }
    }

    private void AddBottlenecks()
    {
        AddSection("Bottleneck tool groups", "Utilisation is busy time, setups included, as a share of available time.");
        IEnumerable<ToolGroupStatistics> groups = tables.Bottlenecks().Select(index => Results[0].ToolGroups[index]);
        string title = $"Utilisation under {Results[0].Dispatcher}, %";
        page.AddChart(Charts.Bars(title, [.. groups.Select(group => (group.Name, group.UtilizationPercent.Mean ?? 0))]), title);
        page.AddTable(tables.BottleneckUtilization());
    }

    private void AddQueueTimes()
    {
        AddSection("Queue-time violations", "Some steps must start within a set window after an earlier one.");
        (string Name, double Percent)[] bars =
            [.. Results.Select(result => (result.Dispatcher, result.QueueTimeViolationPercent.Mean ?? 0))];
        if (bars.All(bar => bar.Percent == 0))
        {
            page.Add("p", "No window was overrun.");
            return;
        }
        page.AddChart(Charts.Bars("Windows overrun, %", bars), "Queue-time violations by dispatcher");
    }

    private void AddFeatures()
    {
        foreach (PolicyProfile policy in report.Policies)
        {
            AddSection($"Features that drive {policy.Name}", "How often another lot would win if the feature were equal for all lots.");
            FeatureImportance[] strongest = [.. policy.Features.Take(FeaturesShown)];
            string title = "Decisions changed, %";
            (string, double)[] bars = [.. strongest.Select(feature => (feature.Name, feature.ChangedPercent))];
            page.AddChart(Charts.Bars(title, bars), $"{title}, by feature");
            string caption = $"The strongest {strongest.Length} of {policy.Features.Count}";
            TextTable table = new(caption, "Feature", "Meaning", title) { LabelColumns = 2 };
            foreach (FeatureImportance feature in strongest)
            {
                table.Add(feature.Name, feature.Meaning, $"{feature.ChangedPercent:F1}");
            }
            page.AddTable(table);
            if (policy.Formula is not null)
            {
                page.AddCode(policy.Formula, $"The formula of {policy.Name}");
            }
        }
    }

    private void AddSection(string heading, string explanation)
    {
        page.Add("h2", heading);
        page.Add("p", explanation, "note");
    }
}
