using FabSched.Simulation.Clocks;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Forecasts;

/// <summary>Says what one what-if of a forecast does.</summary>
/// <param name="whatIf">With all its figures.</param>
/// <param name="before">The lots in the unchanged fab.</param>
/// <param name="zone">That of the dates.</param>
internal sealed class WhatIfWords(WhatIfForecast whatIf, IReadOnlyList<LotForecast> before, Zone zone)
{
    private const int MostInHeadline = 3;

    /// <summary>The what-if with its headline and its summary.</summary>
    /// <param name="isPlan">Whether it has a starts plan, which is about the new starts above all.</param>
    /// <param name="pushedOut">The lots that always finish within the horizon in the unchanged fab, and here do not.</param>
    public WhatIfForecast Said(bool isPlan, int pushedOut)
    {
        string[] asked = [.. whatIf.Orders.Select(Quote), .. whatIf.Expedited.Select(Expedited)];
        string? starts = Shift("New starts take", whatIf.CycleTimeDays, "longer", "less", "New starts take as long as before.");
        string subject = whatIf.Expedited.Count > 0 ? "The other lots in the fab finish" : "The lots in the fab finish";
        string? delay = Shift(subject, whatIf.DelayDays, "later", "sooner", $"{subject} when they would have.");
        string? pushed = pushedOut > 0 ? $"{Phrase.Count(pushedOut, "lot")} may no longer finish within the horizon." : null;
        string counts = $"Lots out: {Signed(whatIf.Outs)}. Late lots among today's: {Signed(whatIf.LateLots)}.";
        string? shortfall = whatIf.ShortWafers is { IsNone: false } wafers ? $"Late wafers among new starts: {Signed(wafers)}." : null;
        string[] effects = [.. (isPlan ? [starts, pushed, delay] : (string?[])[pushed, delay, starts]).OfType<string>(), counts];
        return whatIf with
        {
            Headline = asked is [] ? effects[0] : string.Join(' ', asked.Take(MostInHeadline)),
            Summary = string.Join(' ', [.. asked, .. effects, shortfall]).TrimEnd(),
        };
    }

    private static string Signed(PairedDifference change) => $"{change.Mean:+0.0;-0.0;0}" + change switch
    {
        { Low: 0, High: 0 } or { Low: null } => "",
        _ => $" ({change.Low:+0.0;-0.0;0} to {change.High:+0.0;-0.0;0}{(change.IsClear ? "" : ", so not clear")})",
    };

    private static string? Shift(string subject, PairedDifference? days, string more, string less, string same)
    {
        if (days is null or { Mean: 0, IsClear: false })
        {
            return days is null ? null : same;
        }

        (double factor, string unit) = Math.Abs(days.Mean) < 2 ? (24, "hours") : (1, "days");
        (double low, double high) = (factor * days.Low.GetValueOrDefault(), factor * days.High.GetValueOrDefault());
        string size = $"{subject} {Math.Abs(factor * days.Mean):F1} {unit} {(days.Mean > 0 ? more : less)} on average";
        return days.Low is null ? $"{size}."
            : days.IsClear ? $"{size} (95% interval: {(days.Mean > 0 ? low : -high):F1} to {(days.Mean > 0 ? high : -low):F1})."
            : $"{subject} between {-low:F1} {unit} {less} and {high:F1} {unit} {more} on average, so the effect is not clear.";
    }

    private static string Chance(LotForecast lot) => $"{(lot.LateIsProjected ? "about " : "")}{100 * lot.LateProbability:F0}%";

    private string Quote(OrderForecast order)
    {
        string subject = $"The order of {Phrase.Count(order.Wafers, "wafer")} of {order.Product}";
        return order.Finish.P50 is null ? $"{subject} is not out when the simulation stops."
            : $"{subject} is out by {Dated(order.Finish)}."
                + (order.WafersOut.P10 < order.Wafers && order.Finish.P90 is not null
                    ? $" After scrap, {order.WafersOut.P10:N0} to {order.WafersOut.P90:N0} of its wafers are left."
                    : "");
    }

    private string Expedited(ExpeditedLot lot)
    {
        (LotForecast now, LotForecast was) = (whatIf.Lots.First(own => own.Id == lot.Id), before.First(own => own.Id == lot.Id));
        string finish = lot.Finish.P50 is null ? "has not finished when the simulation stops"
            : $"finishes on {Dated(lot.Finish)}{(lot.FinishBefore.P50 is { } old ? $" instead of {zone.Show(old)}" : "")}";
        string late = Chance(now) == Chance(was) ? $"stays at {Chance(now)}" : $"goes from {Chance(was)} to {Chance(now)}";
        return $"{lot.Id} {finish}. Its chance of being late {late}.";
    }

    private string Dated(Quantiles<DateTime?> time) => $"{zone.Show(time.P50!.Value)} "
        + $"(80% range: {zone.Show(time.P10!.Value)} to {(time.P90 is { } last ? zone.Show(last) : "an unknown date")})";
}
