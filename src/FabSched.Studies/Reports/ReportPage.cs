using FabSched.Learning.Scoring;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Problems;
using FabSched.Studies.Drawing;
using OxyPlot;

namespace FabSched.Studies.Reports;

/// <summary>The HTML report of a comparison: the answer first, then its charts, and the long tables last.</summary>
internal sealed class ReportPage
{
    private const int FeaturesShown = 10;
    private const int ToolsShown = 10;
    private const int AreasShown = 15;

    private readonly Report report;
    private readonly Evaluation evaluation;
    private readonly EvaluationTables tables;
    private readonly WaitingTables waiting;
    private readonly HtmlPage page;

    private ReportPage(Report report)
    {
        this.report = report;
        evaluation = report.Evaluation;
        tables = new(evaluation);
        waiting = new(evaluation.Results);
        page = new($"FabSched report: {evaluation.Fab}");
    }

    private IReadOnlyList<DispatcherResult> Results => evaluation.Results;

    private string First => Phrase.Dispatcher(Results[0].Dispatcher);

    private Measure Cost => Measure.CostOf(evaluation.Settings);

    public static string Write(Report report)
    {
        ReportPage writer = new(report);
        writer.AddAnswer();
        writer.AddWhatIfs();
        writer.AddDifferences();
        writer.AddTimeSplit();
        writer.AddBottlenecks();
        writer.AddTools();
        writer.AddWip();
        writer.AddCycleTimes();
        writer.AddQueueTimes();
        writer.AddLearningCurve();
        writer.AddFeatures();
        writer.AddAllFigures();
        writer.AddSettings();
        return writer.page.ToString();
    }

    private void AddAnswer()
    {
        Answer answer = new(evaluation, isTraining: report.Training is not null);
        page.Add("h1", answer.Headline);
        string[] warnings = [.. evaluation.Warnings, .. WhatIfTables.Warnings(evaluation)];
        page.AddWarnings(warnings);
        page.Define(warnings is not [] ? [Glossary.Wip] : []);
        page.AddTiles(answer.Tiles);
        Mark[] changes =
        [
            .. from whatIf in evaluation.WhatIfs
               from each in whatIf.Results.Index()
               where each.Item.CycleTimeDays.Difference is not null
               let name = Results.Count > 1 ? $"{whatIf.Name}, {each.Item.Label()}" : whatIf.Name
               select Marks.Of(name, each.Item.CycleTimeDays.Difference!, Palette.Of(each.Index)),
        ];
        page.AddChart(
            changes is [] ? Charts.Bars("Days", ByDispatcher(Measure.CycleTime)) : Charts.Intervals("Days", changes),
            changes is [] ? "Cycle time by dispatcher" : $"The change in cycle time. Below zero, lots are faster. {Marks.Legend}");
        page.Define([.. answer.Measures.Select(Glossary.Of), Glossary.Dispatcher, .. Dispatchers(), Glossary.Seed, Glossary.Interval]);
    }

    private IEnumerable<Term> Dispatchers() =>
    [
        .. report.Training is not { } training ? [] : new Term[]
        {
            new("policy", "is the dispatcher that this training learned."),
            new("start", $"is that policy before training{(training.Imitated is { } rule ? $", when it only imitated '{rule}'" : "")}."),
        },
        .. report.Tested,
        .. report.Policies.Select(policy => new Term(policy.Name, "is a learned policy, which scores each waiting lot.")),
        .. Results.Select(result => result.Dispatcher).Append(report.Training?.Imitated ?? "").SelectMany(Glossary.OfDispatcher),
    ];

    private void AddWhatIfs()
    {
        if (evaluation.WhatIfs.Count > 0)
        {
            page.AddSection("What if", "Each what-if runs on the same seeds as the unchanged fab. Later sections show the unchanged fab.");
            page.AddList(evaluation.WhatIfs.Select(whatIf => whatIf.Summary));
            page.Define(Glossary.Of(Cost));
            page.AddTable(WhatIfTables.Changes(evaluation));
        }
    }

    private void AddDifferences()
    {
        if (Results.Count < 2)
        {
            return;
        }

        page.AddSection("Which dispatcher is best");
        page.Add("p", evaluation.Verdict);
        page.Define(Glossary.Of(Cost));
        Mark[] rows =
        [
            .. Results.Index().Skip(1)
                .Select(each => Marks.Of(each.Item.Label(), Cost.Of(each.Item).Difference!, Palette.Of(each.Index))),
        ];
        page.AddChart(
            Charts.Intervals("Difference", rows),
            $"{Cost.Label} compared with {First}. Below zero is better. {Marks.Legend}");
        page.AddTable(tables.Differences(Cost));
    }

    private void AddTimeSplit()
    {
        if (!waiting.IsKnown)
        {
            return;
        }

        Part[] parts =
        [
            .. waiting.Parts.Select((measure, place) =>
                new Part(measure.Name, Palette.Parts[place], [.. Results.Select(result => measure.Of(result).Mean ?? 0)])),
        ];
        page.AddSection(
            "Where the time goes",
            "How an average lot spends its days. The parts add up to the cycle time, unless WIP is rising or falling.");
        page.AddChart(Charts.Stacks("Days", [.. Results.Select(result => result.Label())], parts), "A lot's days");
        page.Define(Measure.OfFlow.Concat(Measure.MishapsIn(Results)).Select(Glossary.Of));
        page.AddTable(waiting.Split());
        page.AddTable(waiting.Output());
    }

    private void AddBottlenecks()
    {
        if (!waiting.IsKnown)
        {
            return;
        }

        page.AddSection("Where lots wait", "The groups where lots wait longest come first. They are not always the busiest groups.");
        AddWaits("tool group", waiting.Costliest.Select(place => Results[0].ToolGroups[place]).GroupBy(group => group.Name));
        page.Define([.. waiting.CausesHere.Select(cause => new Term(cause.Name, cause.Meaning)), Glossary.Utilisation]);
        AddWaits("area", waiting.Areas.Take(AreasShown));
        page.AddTable(waiting.Bottlenecks());
        if (Results[0].Shortages.Count > 0)
        {
            page.AddTable(waiting.Shortages());
        }

        void AddWaits(string kind, IEnumerable<IGrouping<string, ToolGroupStatistics>> rows)
        {
            // A hold belongs to no tool group, so it has a row of its own.
            double[] none = waiting.HoldDays > 0 ? [0] : [];
            Part[] parts =
            [
                .. WaitingTables.Causes.Select((cause, place) => new Part(
                    cause.Name.ToLowerInvariant(),
                    Palette.Parts[place],
                    [.. rows.Select(row => row.Sum(group => cause.Days(group)?.Mean ?? 0)), .. none])),
                new("hold", Palette.Parts[^1], [.. rows.Select(_ => 0.0), .. none.Select(_ => waiting.HoldDays)]),
            ];
            page.AddChart(
                Charts.Stacks("Days", [.. rows.Select(row => row.Key), .. none.Select(_ => "On hold")], parts, decimals: 2),
                $"Queueing by {kind} and cause, under {First}");
        }
    }

    private void AddTools()
    {
        if (Results[0].Tools.Count > 0)
        {
            page.AddSection("Each tool's load", "A group can have spare time while the few tools for one recipe are overloaded.");
            page.Define(Glossary.Utilisation);
            page.AddTable(waiting.Tools(ToolsShown));
            if (Results[0].Tools.Count > ToolsShown)
            {
                page.AddFolded(waiting.Tools());
            }
        }
    }

    private void AddWip()
    {
        page.AddSection("WIP over time", "If a line keeps rising, the fab cannot keep up.");
        page.Define(Glossary.Wip);
        IEnumerable<Line> lines = Lines(result => evaluation.WipDays.Zip(result.Wip, (day, wip) => new DataPoint(day, wip)));
        page.AddChart(Charts.Lines("Day", "Lots", lines), "Lots in the fab, as a mean over the seeds");
    }

    private void AddCycleTimes()
    {
        page.AddSection("Spread of cycle times", "Each product and priority tends to make a peak of its own.");
        int[] used = [.. Results.SelectMany(result => result.CycleTimes.Lots.Index().Where(bin => bin.Item > 0).Select(bin => bin.Index))];
        if (used.Length == 0)
        {
            page.Add("p", "No lot finished.");
            return;
        }

        int first = Math.Max(0, used.Min() - 1), last = used.Max() + 1;
        CycleTimeSpread bins = Results[0].CycleTimes;
        page.AddChart(
            Charts.Lines("Cycle time, days", "Share of lots, %", Lines(result => Shares(result.CycleTimes))),
            $"The finished lots of all seeds, in bins of {Phrase.Count(bins.BinDays, "day")}");
        if (last == bins.Lots.Count)
        {
            page.AddNote("The last bin also holds every lot that took longer.");
        }

        IEnumerable<DataPoint> Shares(CycleTimeSpread spread)
        {
            double percentPerLot = 100.0 / Math.Max(1, spread.Lots.Sum());
            return spread.Lots
                .Select((lots, bin) => new DataPoint((bin + 0.5) * spread.BinDays, lots * percentPerLot))
                .Take(first..(last + 1));
        }
    }

    private void AddQueueTimes()
    {
        page.AddSection("Queue-time overruns");
        page.Define(Glossary.QueueTimeWindow);
        Mark[] bars = ByDispatcher(Measure.QueueTimeViolations);
        if (bars.All(bar => bar.Value == 0))
        {
            page.Add("p", "No window was overrun.");
            return;
        }

        page.AddChart(Charts.Bars("Windows overrun, %", bars), "Queue-time overruns by dispatcher");
    }

    private void AddLearningCurve()
    {
        if (report.Curve.Count > 0)
        {
            page.AddSection("Learning curve");
            page.Define(Glossary.Generation, Glossary.Validation);
            page.AddChart(LearningCurves.Of(report.Curve), "Training cost by generation");
        }
    }

    private void AddFeatures()
    {
        foreach (PolicyProfile policy in report.Policies.Where(policy => policy.Features.Count > 0))
        {
            page.AddSection($"Features that drive '{policy.Name}'");
            page.Define(Glossary.Feature);
            FeatureImportance[] strongest = [.. policy.Features.Take(FeaturesShown)];
            const string Title = "Decisions changed, %";
            page.AddChart(
                Charts.Bars(Title, [.. strongest.Select(feature => new Mark(feature.Name, feature.ChangedPercent, Palette.Plain))]),
                "How often the policy would pick another lot if it ignored the feature");
            TextTable table = new($"The strongest {strongest.Length} of {policy.Features.Count}", "Feature", "Meaning", Title)
            {
                LabelColumns = 2,
            };
            foreach (FeatureImportance feature in strongest)
            {
                table.Add(feature.Name, feature.Meaning, $"{feature.ChangedPercent:F1}");
            }

            page.AddTable(table);
            if (policy.Formula is not null)
            {
                page.AddFolded($"The formula of '{policy.Name}'", policy.Formula);
            }
        }
    }

    private void AddAllFigures()
    {
        page.AddSection("All figures");
        page.Define([.. tables.AllMeasures.Select(Glossary.Of), Glossary.Utilisation]);
        page.AddTable(tables.AllMeans());
        if (Results.Count > 1)
        {
            page.AddTable(tables.AllDifferences());
        }

        page.AddFolded(tables.Utilization());

        page.AddSection(
            "Lot types",
            "These figures cover finished lots only, so check the oldest lot too. 'sd' is the standard deviation between seeds.");
        page.AddFolded(tables.LotTypes());
    }

    private void AddSettings()
    {
        page.AddSection("Settings", tables.Protocol());
        page.Define(Glossary.WarmUp);
        page.AddSettings(evaluation.Settings);
        foreach (PolicyProfile rule in report.Policies.Where(policy => policy.Features.Count == 0))
        {
            page.AddFolded($"The rule '{rule.Name}'", rule.Formula!);
        }

        if (report.Training is { } training)
        {
            string start = training.Imitated is { } rule ? $"began by imitating {Phrase.Dispatcher(rule)}" : "imitated no rule";
            page.AddNote($"The training {start}. Its settings were:");
            page.AddSettings(training.Settings);
        }
    }

    private Mark[] ByDispatcher(Measure measure) =>
        [.. Results.Select((result, place) => new Mark(result.Label(), measure.Of(result).Mean ?? 0, Palette.Of(place)))];

    private IEnumerable<Line> Lines(Func<DispatcherResult, IEnumerable<DataPoint>> points) =>
        Results.Select((result, place) => new Line(result.Label(), place, points(result)));
}
