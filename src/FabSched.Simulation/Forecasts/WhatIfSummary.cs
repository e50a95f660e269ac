using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Forecasts;

/// <summary>Sums up one what-if's futures, each paired with the unchanged fab's on the same seed.</summary>
internal sealed class WhatIfSummary(ForecastStart start, ForecastSettings settings, Future[] futures, Future[] unchanged)
{
    public WhatIfForecast Of(WhatIf whatIf, FabDefinition changed)
    {
        FutureSummary summary = new(start, settings, futures);
        Dictionary<int, int> priorities = whatIf.Changes.OfType<Change.Priority>().GroupBy(change => change.Lot, change => change.Value)
            .ToDictionary(lot => lot.Key, lot => lot.Last());
        Dictionary<string, int> tools = changed.ToolGroups.ToDictionary(group => group.Name, group => group.Tools);
        PairedDifference outs = Difference(future => future.Outs.Sum());
        PairedDifference late = Difference(future => start.Lots.Where((lot, id) => future.IsLate(id, lot)).Count());
        IEnumerable<LotForecast> lots = summary.Lots().Zip(start.Listing, (lot, id) => lot with
        {
            Priority = priorities.GetValueOrDefault(id, lot.Priority),
            FinishDifferenceDays = AlwaysFinishes(id) ? Delay([id], 1) : null,
        });
        return new(
            whatIf.Name,
            string.Join(' ', Finishes([.. priorities.Keys]).Append($"Lots out: {Signed(outs)}. Late lots among today's: {Signed(late)}.")),
            outs,
            late,
            [.. lots],
            summary.Days(),
            [.. summary.ToolGroups().Select(group => group with { Tools = tools[group.Name] })]);
    }

    /// <summary>What each lot with a new priority gains, and what the others pay.</summary>
    private IEnumerable<string> Finishes(List<int> named)
    {
        foreach (int id in named)
        {
            yield return AlwaysFinishes(id)
                ? $"{start.Ids[id]} finishes {Shift([id])}."
                : $"{start.Ids[id]} may finish beyond the horizon. Its chance of being late goes from {Late(unchanged)} to "
                    + $"{Late(futures)}.";

            string Late(Future[] some) => $"{100.0 * some.Count(future => future.IsLate(id, start.Lots[id])) / some.Length:F0}%";
        }

        if (Enumerable.Range(0, start.Lots.Count).Except(named).Where(AlwaysFinishes).ToArray() is [_, ..] rest)
        {
            string which = named.Count > 0 ? "other lots" : "lots";
            yield return $"The {which} that finish within the horizon ({rest.Length:N0}) do so {Shift(rest)}.";
        }

        // The mean above leaves out the very lots that a change holds up most.
        int left = Enumerable.Range(0, start.Lots.Count).Except(named).Count(id => FinishesIn(unchanged, id) && !FinishesIn(futures, id));
        if (left > 0)
        {
            yield return $"{left:N0} {(left == 1 ? "lot" : "lots")} may no longer finish within the horizon.";
        }
    }

    private static string Signed(PairedDifference change) => $"{change.Mean:+0.0;-0.0;0}" + change switch
    {
        { Low: 0, High: 0 } or { Low: null } => "",
        _ => $" ({change.Low:+0.0;-0.0;0} to {change.High:+0.0;-0.0;0}{(change.IsClear ? "" : ", so not clear")})",
    };

    private string Shift(int[] ids)
    {
        PairedDifference hours = Delay(ids, perDay: 24);
        if (hours is { Mean: 0, IsClear: false })
        {
            return "at the same time";
        }

        PairedDifference size = hours.Mean > 0 ? hours : new(-hours.Mean, -hours.High, -hours.Low);
        string interval = size.Low is null ? "" : $" ({size.Low:F1} to {size.High:F1}{(size.IsClear ? "" : ", so not clear")})";
        return $"{size.Mean:F1} hours {(hours.Mean > 0 ? "later" : "sooner")} on average{interval}";
    }

    private bool FinishesIn(Future[] all, int id) => all.All(future => future.FinishDays[id] <= settings.Days || future.Scraps(id));

    /// <summary>Wherever it is not scrapped, and in at least one pair of futures.</summary>
    private bool AlwaysFinishes(int id) =>
        FinishesIn(futures, id) && FinishesIn(unchanged, id)
        && futures.Zip(unchanged).Any(pair => !pair.First.Scraps(id) && !pair.Second.Scraps(id));

    /// <summary>The lots' mean finish less that in the unchanged fab. A lot counts where neither future of a pair scraps it.</summary>
    private PairedDifference Delay(int[] ids, double perDay)
    {
        IEnumerable<double?> Means(Future[] own, Future[] other) => own.Zip(other, (future, pair) =>
            perDay * ids.Where(id => !future.Scraps(id) && !pair.Scraps(id)).Average(id => (double?)future.FinishDays[id]));
        return PairedDifference.Between(Means(futures, unchanged), Means(unchanged, futures))!;
    }

    private PairedDifference Difference(Func<Future, double?> figure) =>
        PairedDifference.Between(futures.Select(figure), unchanged.Select(figure))!;
}
