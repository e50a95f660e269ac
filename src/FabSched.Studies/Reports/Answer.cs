using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Problems;

namespace FabSched.Studies.Reports;

/// <summary>The headline and the large figures with which the report of a comparison opens.</summary>
internal sealed class Answer
{
    private readonly Evaluation evaluation;
    private readonly Side subject;
    private readonly Side? rival;
    private readonly Gains gains;

    /// <summary>The number of candidates from which the subject was picked.</summary>
    private readonly int choices;

    /// <summary>
    /// A training compares its policy with the best rule. With what-ifs, the large figures are for the one that changes cycle time
    /// most. Otherwise the winner is compared with the first dispatcher, or with the runner-up if the first one won.
    /// </summary>
    public Answer(Evaluation evaluation, bool isTraining = false)
    {
        this.evaluation = evaluation;
        Measure cost = Measure.CostOf(evaluation.Settings);
        IReadOnlyList<DispatcherResult> results = evaluation.Results;
        if (evaluation.WhatIfs.MaxBy(whatIf => Math.Abs(whatIf.Results[0].CycleTimeDays.Difference?.Mean ?? 0)) is { } greatest)
        {
            subject = new($"'{greatest.Name}'", greatest.Results[0]);
            (rival, choices) = (new("the unchanged fab", results[0]), evaluation.WhatIfs.Count);
        }
        else
        {
            DispatcherResult[] ranked = [.. results.OrderBy(result => cost.Of(result).Mean)];
            DispatcherResult? other = isTraining ? ranked.FirstOrDefault(result => Rules.Find(result.Dispatcher) is not null)
                : ReferenceEquals(ranked[0], results[0]) ? ranked.ElementAtOrDefault(1)
                : results[0];
            subject = isTraining ? Side.OfTrained(results[0]) : Side.Of(ranked[0]);
            (rival, choices) = (other is null ? null : Side.Of(other), isTraining ? 1 : Math.Max(1, results.Count - 1));
        }

        gains = new(subject, rival);
    }

    public IEnumerable<Measure> Measures =>
        new[] { Measure.CycleTime, Measure.Wafers, Measure.OnTime, Measure.QueueTimeViolations }
            .Where(measure => measure != Measure.QueueTimeViolations || gains.IsWorthShowing(measure));

    public string Headline => string.Join(' ', evaluation.WhatIfs.Count > 0
        ? [.. WhatIfSentences(), .. Reservation()]
        : (string[])[gains.CycleTime(), .. gains.WhySlowerWins(evaluation.Results, evaluation.Settings), .. Reservation()]);

    public IEnumerable<Tile> Tiles => Measures.Select(measure =>
        new Tile(measure.Label.Replace(", d", ", days"), measure.Format(measure.Of(subject.Result).Mean), Remark(measure)));

    /// <summary>Covers every what-if, under the first dispatcher. Those with no clear effect share one sentence.</summary>
    private IEnumerable<string> WhatIfSentences()
    {
        DispatcherResult unchanged = evaluation.Results[0];
        yield return new Gains(Side.Of(unchanged), null).CycleTime();
        List<string> unclear = [];
        foreach (WhatIfResult whatIf in evaluation.WhatIfs)
        {
            if (whatIf.Results[0].CycleTimeDays.Difference is { IsWorthAWarning: true, IsNone: false } gap)
            {
                yield return $"'{whatIf.Name}' {(gap.Mean < 0 ? "saves" : "adds")} {Gains.Days(Math.Abs(gap.Mean))}" +
                    (gap.Low is null ? " on one seed." : ".");
            }
            else
            {
                unclear.Add($"'{whatIf.Name}'");
            }
        }

        if (unclear is not [])
        {
            yield return $"{Phrase.List(unclear)} {(unclear.Count == 1 ? "makes" : "make")} no clear difference.";
        }
    }

    private IEnumerable<string> Reservation() =>
        subject.Result.PilesUpAt is { } group ? [$"With {subject.Name}, lots pile up at {group}, so the figures will keep getting worse."]
        : rival?.Result.PilesUpAt is { } other ? [$"With {rival.Name}, lots pile up at {other}."]
        : rival is not null && Measure.CycleTime.MayBeLuck(subject.Result, rival.Result, choices)
            ? [$"{Phrase.Capital(subject.Name)} is one of several that were tried, so it may stand out by luck. Confirm it on other seeds."]
        : [];

    private string Remark(Measure measure) => $"with {subject.Name}" + gains.Gap(measure) switch
    {
        null => "",
        { IsNone: true } => $": the same as with {rival?.Name}",
        { Low: null } gap => $": {measure.Signed(gap.Mean)} against {rival?.Name}, on one seed",
        var gap => $": {(gap.IsClear ? measure.Signed(gap.Mean) : "no clear change")} against {rival?.Name} " +
            $"(95% interval {measure.Interval(gap)})",
    };
}
