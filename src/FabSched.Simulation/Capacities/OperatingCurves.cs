using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Problems;
using FabSched.Simulation.WhatIfs;
using static System.FormattableString;

namespace FabSched.Simulation.Capacities;

/// <summary>Every dispatcher's result at one factor on today's starts.</summary>
internal sealed record Load(double Starts, IReadOnlyList<DispatcherResult> Results, Outlook Outlook);

/// <summary>Each dispatcher's cycle time against starts, and the starts that it allows at today's cycle time.</summary>
internal sealed class OperatingCurves
{
    private readonly Load[] loads;
    private readonly Load today;

    /// <param name="loads">From the fewest starts to the most, today's included.</param>
    public OperatingCurves(Load[] loads)
    {
        (this.loads, today) = (loads, loads.Single(load => load.Starts == 1));
        Curves = [.. today.Results.Select((_, dispatcher) => CurveOf(dispatcher))];
    }

    public OperatingCurve[] Curves { get; }

    /// <summary>
    /// Whether today has a steady cycle time. If not, it depends on the days simulated, and is no basis for a comparison.
    /// </summary>
    public bool IsSteadyToday => Today is { PilesUpAt: null, CycleTimeDays.Mean: not null } && today.Outlook.Draining is null;

    private OperatingPoint Today => PointOf(today, 0);

    /// <summary>
    /// The starts at which the curve reaches a cycle time, by linear interpolation. Points from the first pile-up on are ignored, because
    /// their cycle time is still rising.
    /// </summary>
    public static (double? Starts, bool IsLowerBound) Sustained(IEnumerable<OperatingPoint> points, double? days)
    {
        List<OperatingPoint> steady = [.. points.TakeWhile(point => point.PilesUpAt is null)];
        int within = steady.FindLastIndex(point => point.CycleTimeDays.Mean <= days);
        if (within < 0)
        {
            return (null, false);
        }

        (double starts, double last) = (steady[within].Starts, steady[within].CycleTimeDays.Mean!.Value);
        return steady.ElementAtOrDefault(within + 1) is { CycleTimeDays.Mean: { } beyond } next
            ? (starts + (next.Starts - starts) * (days - last) / (beyond - last), false)
            : (starts, last < days);
    }

    public IEnumerable<string> Sentences()
    {
        const string NoWorth = "The fab has no steady cycle time, so a dispatcher's gain cannot be given in wafers.";
        string under = $"Today, under {Phrase.Dispatcher(Curves[0].Dispatcher)},";
        return Today switch
        {
            { CycleTimeDays.Mean: null } => [$"{under} no lot finishes in the days that are counted."],
            { PilesUpAt: { } group } => [$"{under} the fab cannot keep up: lots pile up at {group}.", NoWorth],
            _ when !IsSteadyToday => [$"{under} the fab runs out of orders.", NoWorth],
            { CycleTimeDays.Mean: var days, WafersPerWeek.Mean: var wafers } =>
            [
                Invariant($"{under} a lot takes {days:F1} days and {wafers:N0} wafers come out each week."),
                .. Curves.Zip(today.Results, Gain).Skip(1),
            ],
        };
    }

    public IEnumerable<string> Warnings()
    {
        if (today.Outlook.Draining is null && loads.FirstOrDefault(load => load.Outlook.Draining is not null) is { Starts: var starts })
        {
            yield return Invariant($"From {100 * starts:0.#}% of today's starts the orders run out, so those loads do not count.");
        }

        if (Today.PilesUpAt is not null && loads[0].Starts < 1)
        {
            yield return "Every simulation begins with today's backlog, so the cycle times at fewer starts may be too high. " +
                "For a steady curve, lower the setting 'starts' until the fab keeps up.";
        }
    }

    /// <summary>A point of a curve. It counts as piling up also if the planned load says so, since a short run may not show that.</summary>
    private static OperatingPoint PointOf(Load load, int dispatcher) => new()
    {
        Starts = load.Starts,
        CycleTimeDays = load.Results[dispatcher].CycleTimeDays with { Difference = null },
        WafersPerWeek = load.Results[dispatcher].WafersPerWeek! with { Difference = null },
        OnTimePercent = load.Results[dispatcher].OnTimePercent with { Difference = null },
        PilesUpAt = load.Results[dispatcher].PilesUpAt ?? load.Outlook.OverloadedGroup,
    };

    private static string Gain(OperatingCurve curve, DispatcherResult today)
    {
        string name = Phrase.Dispatcher(curve.Dispatcher);
        if (curve is not { SustainedStarts: { } starts, ExtraWafersPerWeek: { } wafers })
        {
            return $"{Phrase.Capital(name)} is slower than that at every level of starts that was tried.";
        }

        if (today is { CycleTimeDays.Difference.IsWorthAWarning: false, PilesUpAt: null })
        {
            return $"{Phrase.Capital(name)} makes no clear difference to that cycle time.";
        }

        string share = Invariant($"{Math.Abs(100 * (starts - 1)):F1}% {(starts < 1 ? "fewer" : "more")} starts");
        return Invariant($"At the same cycle time, {name} allows {share}, or {Math.Abs(wafers):N0} wafers a week") +
            (curve.IsLowerBound ? ", and may do better." : ".");
    }

    private OperatingCurve CurveOf(int dispatcher)
    {
        IEnumerable<OperatingPoint> fed = loads.TakeWhile(load => load.Outlook.Draining is null).Select(load => PointOf(load, dispatcher));
        (double? starts, bool isLowerBound) = IsSteadyToday ? Sustained(fed, Today.CycleTimeDays.Mean) : (null, false);
        return new()
        {
            Dispatcher = today.Results[dispatcher].Dispatcher,
            Points = [.. loads.Select(load => PointOf(load, dispatcher))],
            SustainedStarts = starts,
            IsLowerBound = isLowerBound,
            ExtraWafersPerWeek = (starts - 1) * Today.WafersPerWeek.Mean,
        };
    }
}
