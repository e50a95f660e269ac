using FabSched.Simulation.Problems;
using static System.FormattableString;

namespace FabSched.Simulation.Comparisons;

/// <summary>A result, and what a sentence calls it.</summary>
internal sealed record Side(string Name, DispatcherResult Result)
{
    public static Side Of(DispatcherResult result) => new(Phrase.Dispatcher(result.Dispatcher), result);

    /// <summary>For the dispatcher that a training calls policy.</summary>
    public static Side OfTrained(DispatcherResult result) => new($"the {result.Dispatcher}", result);
}

/// <summary>Says what one dispatcher gains or loses against another, in the figures that a fab's manager follows.</summary>
internal sealed class Gains(Side subject, Side? rival)
{
    /// <summary>"5.1 days". A time under one day gets a second decimal.</summary>
    public static string Days(double days) => Math.Abs(days) >= 1 ? Invariant($"{days:F1} days") : Invariant($"{days:F2} days");

    public string CycleTime()
    {
        string name = Phrase.Capital(subject.Name);
        if (subject.Result.CycleTimeDays.Mean is not { } days)
        {
            return $"Under {subject.Name}, no lot finished in the simulated days.";
        }

        string has = $"{name} has a cycle time of {Days(days)}";
        return (Gap(Measure.CycleTime), rival?.Result.CycleTimeDays.Mean) switch
        {
            (null, _) or (_, null) => $"{has}.",
            ({ IsNone: true }, _) => $"{has}, the same as {rival!.Name}.",
            ({ Low: null }, { } theirs) => $"{has} on one seed, against {Days(theirs)} under {rival!.Name}.",
            ({ IsClear: false }, _) => $"{has}, with no clear difference from {rival!.Name}.",
            (var gap, { } theirs) => $"{name} {(gap.Mean < 0 ? "cuts" : "lengthens")} cycle time by {Days(Math.Abs(gap.Mean))} " +
                Invariant($"({100 * Math.Abs(gap.Mean) / theirs:0.#}%) against {rival!.Name}, to {Days(days)}."),
        };
    }

    /// <summary>Wafers out, the on-time share and queue-time overruns. Overruns are left out if neither side has any.</summary>
    public IEnumerable<string> OtherFigures()
    {
        (Measure Measure, string Name, string Unit)[] all =
        [
            (Measure.Wafers, "output", " wafers a week"),
            (Measure.OnTime, "the on-time share", "%"),
            (Measure.QueueTimeViolations, "the share of queue-time overruns", "%"),
        ];
        List<string> unclear = [];
        foreach ((Measure measure, string name, string unit) in all.Where(figure => IsWorthShowing(figure.Measure)))
        {
            string own = measure.Format(measure.Of(subject.Result).Mean) + unit;
            if (Gap(measure) is not { } gap)
            {
                yield return $"{Phrase.Capital(name)} is {own}.";
            }
            else if (gap.IsWorthAWarning && !gap.IsNone)
            {
                string before = measure.Format(measure.Of(rival!.Result).Mean) + (unit == "%" ? unit : "");
                yield return $"{Phrase.Capital(name)} {(gap.Mean > 0 ? "rises" : "falls")} from {before} to {own}.";
            }
            else
            {
                unclear.Add($"{name} ({own})");
            }
        }

        if (unclear is not [])
        {
            yield return $"There is no clear change in {Phrase.List(unclear)}.";
        }
    }

    public bool IsWorthShowing(Measure measure) => measure.Of(subject.Result).Mean is { } mean
        && (measure != Measure.QueueTimeViolations || mean > 0 || (rival is not null && measure.Of(rival.Result).Mean > 0));

    /// <summary>The subject's figure minus the rival's, seed by seed.</summary>
    public PairedDifference? Gap(Measure measure) => rival is null ? null : measure.Between(subject.Result, rival.Result);

    /// <summary>Explains why the subject has a lower cost than the fastest of the others. Empty if none of them needs explaining.</summary>
    public IEnumerable<string> WhySlowerWins(IEnumerable<DispatcherResult> others, EvaluationSettings settings)
    {
        (Measure cost, DispatcherResult own) = (Measure.CostOf(settings), subject.Result);
        DispatcherResult? faster = others
            .Where(other => cost.Of(other).Mean > cost.Of(own).Mean)
            .Where(other => Measure.CycleTime.Between(own, other) is { IsWorthAWarning: true, Mean: > 0 })
            .MinBy(other => other.CycleTimeDays.Mean);
        if (faster is null)
        {
            yield break;
        }

        (bool Holds, string Text)[] advantages =
        [
            (own.OnTimePercent.Mean > faster.OnTimePercent.Mean && (cost == Measure.PaperCost || settings.LatenessWeight > 0), "late lots"),
            (own.QueueTimeViolationPercent.Mean < faster.QueueTimeViolationPercent.Mean && cost == Measure.FlowCost
                && settings.QueueTimeWeight > 0, "queue-time overruns"),
            (own.FinalWip.Mean < faster.FinalWip.Mean, "unfinished lots"),
        ];
        string fewer = Phrase.List(advantages.Where(advantage => advantage.Holds).Select(advantage => advantage.Text));
        string lead = cost.Between(faster, own) is { IsClear: true } ? "wins on" : "has a lower";
        yield return $"{Phrase.Capital(subject.Name)} is slower than {Phrase.Dispatcher(faster.Dispatcher)}, but {lead} {cost.Name}" +
            (fewer == "" ? ", which also counts each lot's priority and its days late." : $", because it has fewer {fewer}.");
    }
}
