using FabSched.Learning.Features;
using FabSched.Learning.PyTorch;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Validation;

/// <summary>The tables of Tassel et al. (2023) for one scenario and horizon, under the paper's model.</summary>
internal sealed class PaperComparison : PublishedComparison
{
    private const double LimitPercent = 5;
    private const string Authors = "authors";
    private const string CycleTime = "cycle_time_days";
    private const string OnTime = "on_time_percent";
    private const string Cost = "paper_cost";

    private readonly PublishedFigure[] published;

    private PaperComparison(
        string scenario, Fab fab, IReadOnlyList<Dispatcher> dispatchers, EvaluationSettings settings, PublishedFigure[] published)
        : base($"{scenario} against the paper, {settings.Days} days", fab, dispatchers, settings)
    {
        this.published = published;
        IEnumerable<string> lotTypes = published.Where(figure => figure.Metric != Cost).Select(figure => figure.LotType);
        RequireKnown("lot type", lotTypes, fab.Definition.LotTypes.Select(type => type.Name));
        if (!published.Any(figure => figure.Metric == Cost) || !published.Any(figure => figure.Metric == CycleTime))
        {
            throw new InputException($"The paper's results for {scenario} over {settings.Days} days need both {Cost} and {CycleTime}.");
        }
    }

    /// <summary>One for each horizon in the tables, with the dispatchers named in <paramref name="only"/>, or else with all.</summary>
    public static IEnumerable<PaperComparison> Of(
        ReferenceFolder reference, string scenario, Fab fab, EvaluationSettings settings, IReadOnlyCollection<string>? only = null)
    {
        IReadOnlyList<PublishedFigure> figures = reference.PaperResults(scenario);
        string[] names = [.. figures.Select(figure => figure.Dispatcher).Distinct()];
        if (only?.Except(names).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"The paper's results have {string.Join(", ", names)}, and not '{unknown}'.", "dispatchers");
        }

        IEnumerable<PublishedFigure> chosen = figures.Where(figure => only?.Contains(figure.Dispatcher) ?? true);
        return chosen.GroupBy(figure => figure.Days).Select(horizon => new PaperComparison(
            scenario,
            fab,
            [.. horizon.Select(figure => figure.Dispatcher).Distinct().Select(Open)],
            settings with { Model = "paper", Objective = "paper", Days = horizon.Key },
            [.. horizon]));

        Dispatcher Open(string name) => name == Authors
            ? StateDict.Load(reference.AuthorsWeights(scenario), FeatureSet.Paper.Names, fab.Areas).ToDispatcher(Authors)
            : Rules.Find(name) ?? throw new InputException($"The paper's results name '{name}', which is neither a rule nor {Authors}.");
    }

    public override Agreement Judge(Evaluation evaluation)
    {
        Pair[] cycleTimes = Pairs(evaluation, CycleTime, (result, type) => LotType(result, type).CycleTimeDays);
        Pair[] onTimes = Pairs(evaluation, OnTime, (result, type) => LotType(result, type).OnTimePercent);
        Pair[] costs = Pairs(evaluation, Cost, (result, _) => result.PaperCost);
        List<Check> checks =
        [
            .. Worst("Worst cycle time error", cycleTimes.Select(pair => pair.Gap), LimitPercent),
            .. Worst("Worst cost error", costs.Select(pair => pair.Gap), LimitPercent),
        ];
        if (costs.Length > 1)
        {
            string ours = Order(costs.OrderBy(pair => pair.Ours)), theirs = Order(costs.OrderBy(pair => pair.Theirs.Mean));
            checks.Add(new("Order by cost", ours, theirs, ours == theirs));
        }

        return new(
            [
                Table("Cycle time in days", cycleTimes, Measure.CycleTime),
                Table("On time in percent, with the error in points", onTimes, Measure.OnTime),
                Table("Cost", costs, Measure.PaperCost),
                new EvaluationTables(evaluation).Means(),
            ],
            checks);

        static LotTypeStatistics LotType(DispatcherResult result, string name) => result.LotTypes.First(type => type.Name == name);

        static string Order(IEnumerable<Pair> pairs) => string.Join(", ", pairs.Select(pair => pair.Theirs.Dispatcher));
    }

    private Pair[] Pairs(Evaluation evaluation, string metric, Func<DispatcherResult, string, Statistic> figure) =>
    [
        .. from theirs in published
           where theirs.Metric == metric
           let result = evaluation.Results.First(result => result.Dispatcher.Equals(theirs.Dispatcher, StringComparison.OrdinalIgnoreCase))
           let subject = metric == Cost ? theirs.Dispatcher : $"{theirs.LotType}, {theirs.Dispatcher}"
           select new Pair(Relative(subject, figure(result, theirs.LotType), theirs.Mean) with { IsRelative = metric != OnTime }, theirs),
    ];

    /// <summary>A row for each lot type, and for each dispatcher our figure, the paper's and the error.</summary>
    private static TextTable Table(string title, Pair[] pairs, Measure measure)
    {
        string[] names = [.. pairs.Select(pair => pair.Theirs.Dispatcher).Distinct()];
        TextTable table = new(title, ["Lot type", .. names.SelectMany(name => new[] { name, "Paper", "Error" })]);
        foreach (IGrouping<string, Pair> row in pairs.GroupBy(pair => pair.Theirs.LotType))
        {
            IEnumerable<string> cells = names.SelectMany(name => Cells(row.FirstOrDefault(pair => pair.Theirs.Dispatcher == name)));
            table.Add([row.Key == "" ? "All" : row.Key, .. cells]);
        }
        return table;

        string[] Cells(Pair? pair) =>
            pair is null ? ["", "n/a", ""] : [measure.Format(pair.Ours), measure.Format(pair.Theirs.Mean), $"{pair.Gap}"];
    }

    private sealed record Pair(Gap Gap, PublishedFigure Theirs)
    {
        public double? Ours => Gap.Ours.Mean;
    }
}
