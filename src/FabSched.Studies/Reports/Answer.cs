using FabSched.Simulation;
using FabSched.Simulation.Comparisons;

namespace FabSched.Studies.Reports;

/// <summary>What a comparison means for a fab, in days, wafers and lots on time: one result, held against one other.</summary>
internal sealed class Answer
{
    private readonly (string Name, DispatcherResult Result) subject;
    private readonly (string Name, DispatcherResult Result)? rival;

    /// <summary>How many the subject was picked from.</summary>
    private readonly int choices = 1;

    /// <summary>
    /// A training is about its policy and the best rule. What-ifs are about the one that moves the first dispatcher's cycle time
    /// most. Any other comparison is about the lowest cost, against the first dispatcher or, if that is the same, the next lowest.
    /// </summary>
    public Answer(Evaluation evaluation, bool isTraining = false)
    {
        Measure cost = Measure.CostOf(evaluation.Settings);
        IReadOnlyList<DispatcherResult> results = evaluation.Results;
        if (evaluation.WhatIfs.MaxBy(whatIf => Math.Abs(whatIf.Results[0].CycleTimeDays.Difference?.Mean ?? 0)) is { } greatest)
        {
            subject = ($"{greatest.Name} under {results[0].Dispatcher}", greatest.Results[0]);
            (rival, choices) = (("the fab as it is", results[0]), evaluation.WhatIfs.Count);
            return;
        }

        DispatcherResult[] ranked = [.. results.OrderBy(result => cost.Of(result).Mean)];
        DispatcherResult chosen = isTraining ? results[0] : ranked[0];
        DispatcherResult? other = isTraining ? ranked.FirstOrDefault(result => Rules.Find(result.Dispatcher) is not null)
            : ReferenceEquals(chosen, results[0]) ? ranked.ElementAtOrDefault(1)
            : results[0];
        subject = (chosen.Dispatcher, chosen);
        rival = other is null ? null : (other.Dispatcher, other);
        choices = isTraining ? 1 : Math.Max(1, results.Count - 1);
    }

    public static IEnumerable<Measure> Measures => [Measure.CycleTime, Measure.Wafers, Measure.OnTime];

    public string Headline
    {
        get
        {
            if (subject.Result.CycleTimeDays.Mean is not { } days)
            {
                return $"With {subject.Name}, no lot finished in the days simulated.";
            }

            string time = Gap(Measure.CycleTime) switch
            {
                null => "",
                { IsClear: true } gap => $", {Days(Math.Abs(gap.Mean))} {(gap.Mean < 0 ? "less" : "more")} than with {rival?.Name}",
                { IsNone: true } => $", the same as with {rival?.Name}",
                { Low: null } => $" on one seed, against {rival?.Result.CycleTimeDays.Mean:F1} with {rival?.Name}",
                _ => $", with no clear difference from {rival?.Name}",
            };
            string onTime = Gap(Measure.OnTime) is { IsClear: true } ? $", against {rival?.Result.OnTimePercent.Mean:F1}%" : "";
            return $"With {subject.Name}, a lot takes {days:F1} days{time}, " +
                $"and {subject.Result.OnTimePercent.Mean:F1}% are on time{onTime}.{Reservation}";
        }
    }

    private string Reservation =>
        subject.Result.PilesUpAt is { } group ? $" Lots pile up at {group}, so these figures would go on getting worse."
        : rival is var (name, result) && result.PilesUpAt is { } other ? $" With {name}, lots pile up at {other}."
        : rival is var (_, rest) && Measure.CycleTime.MayBeLuck(subject.Result, rest, choices)
            ? " It was picked from several on the same seeds, so confirm it on others."
        : "";

    public IEnumerable<Tile> Tiles => Measures.Select(measure =>
        new Tile(measure.Label.Replace(", d", ", days"), measure.Format(measure.Of(subject.Result).Mean), Remark(measure)));

    private static string Days(double days) => days >= 1 ? $"{days:F1} days" : $"{days:F2} days";

    private PairedDifference? Gap(Measure measure) => rival is { Result: var other } ? measure.Between(subject.Result, other) : null;

    private string Remark(Measure measure) => Gap(measure) switch
    {
        null => $"with {subject.Name}",
        { IsNone: true } => $"the same as with {rival?.Name}",
        { Low: null } gap => $"{measure.Signed(gap.Mean)} against {rival?.Name}, on one seed",
        var gap => $"{(gap.IsClear ? measure.Signed(gap.Mean) : "no clear change")} against {rival?.Name} " +
            $"(95% interval {measure.Interval(gap)})",
    };
}
