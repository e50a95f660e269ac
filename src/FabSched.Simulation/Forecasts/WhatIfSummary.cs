using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Forecasts;

/// <summary>Sums up one what-if's futures, each paired with the unchanged fab's on the same seed.</summary>
internal sealed class WhatIfSummary
{
    private readonly ForecastStart start;
    private readonly ForecastSettings settings;
    private readonly Future[] futures, unchanged;

    /// <summary>The pairs that say what happens past the horizon. A future that was cut short has only borrowed that.</summary>
    private readonly (Future Changed, Future Unchanged)[] whole;

    public WhatIfSummary(ForecastStart start, ForecastSettings settings, Future[] futures, Future[] unchanged)
    {
        (this.start, this.settings, this.futures, this.unchanged) = (start, settings, futures, unchanged);
        bool anyIsCut = futures.Concat(unchanged).Any(future => future.IsCut);
        whole = [.. futures.Zip(unchanged).Where(pair => !anyIsCut || pair.First.Starts is not null)];
    }

    /// <param name="whatIf">The changes.</param>
    /// <param name="changed">The fab under them.</param>
    /// <param name="before">The lots in the unchanged fab.</param>
    public WhatIfForecast Of(WhatIf whatIf, ChangedFab changed, IReadOnlyList<LotForecast> before)
    {
        FutureSummary summary = new(start, settings, futures);
        Dictionary<int, int> priorities = whatIf.Changes.OfType<Change.Priority>().GroupBy(change => change.Lot, change => change.Value)
            .ToDictionary(lot => lot.Key, lot => lot.Last());
        Dictionary<string, int> tools = changed.After.Fab.Definition.ToolGroups.ToDictionary(group => group.Name, group => group.Tools);
        int[] others = [.. Enumerable.Range(0, start.Lots.Count).Except(priorities.Keys)];
        IEnumerable<LotForecast> lots = summary.Lots().Zip(start.Listing, (lot, id) => lot with
        {
            Priority = priorities.GetValueOrDefault(id, lot.Priority),
            FinishDifferenceDays = FinishesIn(futures, id) && FinishesIn(unchanged, id) ? Delay(futures.Zip(unchanged), [id]) : null,
        });
        WhatIfForecast result = new(
            whatIf.Name,
            "",
            Difference(futures.Zip(unchanged), future => future.Outs.Sum())!,
            Difference(whole, future => start.Lots.Where((lot, id) => future.IsLate(id, lot)).Count())!,
            [.. lots],
            summary.Days(),
            [.. summary.ToolGroups().Select(group => group with { Tools = tools[group.Name] })])
        {
            Orders = [.. changed.Orders.Quotes.Select((quote, index) => Quote(quote, index, changed.Orders.LotsOf(index)))],
            Expedited = [.. priorities.Keys.Select(Expedited)],
            Weeks = summary.Weeks(),
            NewStarts = summary.NewStarts(),
            DelayDays = Delay(whole, others),
            CycleTimeDays = Difference(whole, future => future.Starts?.Sum(own => own.Timed) is > 0 and var timed
                ? future.Starts.Sum(own => own.CycleDays) / timed
                : null),
            ShortWafers = Difference(whole, future => future.Starts?.Sum(own => own.Wafers - own.OnTimeWafers)),
        };

        // A mean leaves out the lots that never finish, which are the very ones that a change holds up most.
        int pushedOut = others.Count(id => FinishesIn(unchanged, id) && !FinishesIn(futures, id));
        return new WhatIfWords(result, before, settings.Clocks).Said(whatIf.Changes.OfType<Change.Plan>().Any(), pushedOut);
    }

    private static PairedDifference? Difference(IEnumerable<(Future Changed, Future Unchanged)> pairs, Func<Future, double?> figure) =>
        PairedDifference.Between(pairs.Select(pair => figure(pair.Changed)), pairs.Select(pair => figure(pair.Unchanged)));

    private OrderForecast Quote(Change.Quote quote, int index, int lots) => new()
    {
        Product = start.Tables.Fab.Definition.Products[quote.Product].Name,
        Wafers = quote.Wafers,
        Lots = lots,
        Start = start.At((quote.StartSeconds - start.NowSeconds) / Duration.Day),
        Finish = new FutureSpread(start, futures).Times(future => future.Quotes[index].FinishDays),
        WafersOut = new FutureSpread(start, futures).Of(future => future.Quotes[index].Wafers),
    };

    private ExpeditedLot Expedited(int id)
    {
        Quantiles<DateTime?> Finish(Future[] all, IEnumerable<Future> followed) =>
            new FutureSpread(start, FinishesIn(all, id) ? all : [.. followed]).Times(
                future => future.Scraps(id) ? double.NaN : Finishes(future, id) ? future.FinishDays[id] : double.PositiveInfinity);
        return new()
        {
            Id = start.Ids[id],
            Finish = Finish(futures, whole.Select(pair => pair.Changed)),
            FinishBefore = Finish(unchanged, whole.Select(pair => pair.Unchanged)),
        };
    }

    /// <summary>Within the horizon, wherever it is not scrapped.</summary>
    private bool FinishesIn(Future[] all, int id) => Array.TrueForAll(all, own => own.FinishDays[id] <= settings.Days || own.Scraps(id));

    /// <summary>Whether the future simulated the lot's finish, and did not guess it.</summary>
    private bool Finishes(Future future, int id) => future.FinishDays[id] <= Math.Max(settings.Days, future.Days);

    /// <summary>The lots' mean finish less that in the unchanged fab, in days. A lot counts where both of a pair finish it.</summary>
    private PairedDifference? Delay(IEnumerable<(Future Changed, Future Unchanged)> pairs, int[] ids)
    {
        double? Mean(Future own, Future other) =>
            ids.Where(id => Finishes(own, id) && Finishes(other, id)).Average(id => (double?)own.FinishDays[id]);
        return PairedDifference.Between(
            pairs.Select(pair => Mean(pair.Changed, pair.Unchanged)), pairs.Select(pair => Mean(pair.Unchanged, pair.Changed)));
    }
}
