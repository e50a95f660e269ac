using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;

namespace FabSched.Simulation.Forecasts;

/// <summary>Takes quantiles and shares across the futures of one scenario.</summary>
internal sealed class FutureSummary(ForecastStart start, ForecastSettings settings, IReadOnlyList<Future> futures)
{
    private readonly FabDefinition fab = start.Tables.Fab.Definition;
    private readonly FutureSpread across = new(start, futures);
    private readonly ILookup<int, string> deadEnds = futures.SelectMany(future => future.DeadEnds)
        .SelectMany(end => end.Lots, (end, id) => (id, end.Cause)).ToLookup(lot => lot.id, lot => lot.Cause);

    public LotForecast[] Lots()
    {
        Dictionary<int, int> overruns = futures.SelectMany(future => future.Overruns).CountBy(id => id).ToDictionary();
        return [.. start.Listing.Select(id => Lot(id, start.Lots[id], overruns.GetValueOrDefault(id)))];
    }

    /// <summary>A sentence for each cause that keeps lots from ever finishing, but for those that the state itself shows.</summary>
    public IEnumerable<string> DeadEnds() =>
        from same in futures.SelectMany(future => future.DeadEnds).GroupBy(end => end.Cause).OrderBy(end => end.Key, IdOrder.Natural)
        let ids = same.SelectMany(end => end.Lots).Distinct().Select(id => start.Ids[id]).ToArray()
        let isCertain = same.Sum(end => end.Lots.Length) == ids.Length * futures.Count
        let often = same.Count() < futures.Count ? $"in {same.Count():N0} of {futures.Count:N0} futures" : "in some futures"
        select $"These lots never finish{(isCertain ? "" : $" {often}")}, because {same.Key}: {StateDoubts.Some(ids)}.";

    public DayForecast[] Days()
    {
        int products = fab.Products.Count;
        Dictionary<Future, double> outsSoFar =
            new(futures.Select(future => KeyValuePair.Create(future, 0.0)), ReferenceEqualityComparer.Instance);
        return [.. Enumerable.Range(0, settings.DayCount).Select(day =>
        {
            double Total(int[] byProduct) => new ArraySegment<int>(byProduct, day * products, products).Sum();
            ProductOuts Of(Product product, int index) => new(
                product.Name,
                Spread(future => future.Outs[day * products + index]),
                Spread(future => future.WaferOuts[day * products + index]));
            return new DayForecast(
                day + 1,
                start.At(Math.Min(day + 1, settings.Days)),
                Spread(future => Total(future.Outs)),
                Spread(future => Total(future.WaferOuts)),
                Spread(future => outsSoFar[future] += Total(future.Outs)),
                Spread(future => future.Wip[day]),
                [.. fab.Products.Select(Of)]);
        })];
    }

    public WeekForecast[] Weeks()
    {
        int products = fab.Products.Count;
        Future[] dated = [.. futures.Where(future => future.DueWafers is not [])];
        FutureSpread? due = dated is [] ? null : new(start, dated);
        return [.. Enumerable.Range(0, settings.WeekCount).SelectMany(week => fab.Products.Select((product, index) =>
        {
            double Sum(int[] byPeriod, int first, int end) =>
                Enumerable.Range(first, Math.Min(end, byPeriod.Length / products) - first).Sum(at => byPeriod[at * products + index]);
            return new WeekForecast
            {
                Week = week + 1,
                End = start.At(Math.Min(7 * (week + 1), settings.Days)),
                Product = product.Name,
                Outs = Spread(future => Sum(future.Outs, 7 * week, 7 * (week + 1))),
                WaferOuts = Spread(future => Sum(future.WaferOuts, 7 * week, 7 * (week + 1))),
                DueWafers = due?.Of(future => Sum(future.DueWafers, week, week + 1)).P50,
                ShortWafers = due?.Of(future => Math.Max(0, Sum(future.DueWafers, 0, week + 1) - Sum(future.WaferOuts, 0, 7 * (week + 1)))),
            };
        }))];
    }

    public StartsForecast[] NewStarts()
    {
        Future[] followed = [.. futures.Where(future => future.Starts is not null)];
        FutureSpread spread = new(start, followed);
        return
        [
            .. from product in fab.Products.Index()
               let all = followed.Select(future => future.Starts![product.Index]).ToArray()
               where all.Any(own => own.Lots > 0)
               select new StartsForecast
               {
                   Product = product.Item.Name,
                   Lots = Math.Round(all.Average(own => own.Lots), 2),
                   Wafers = Math.Round(all.Average(own => own.Wafers), 2),
                   CycleTimeDays = all.Any(own => own.Timed > 0)
                       ? spread.Of(future => future.Starts![product.Index].CycleDays / future.Starts[product.Index].Timed)
                       : null,
                   LateProbability = Math.Round(1 - all.Average(own => own.OnTimeLots) / all.Average(own => own.Lots), 4),
                   ShortWafers = spread.Of(future => future.Starts![product.Index].Wafers - future.Starts[product.Index].OnTimeWafers),
               },
        ];
    }

    public ToolGroupForecast[] ToolGroups() =>
    [
        .. from entry in fab.ToolGroups.Index()
           where !entry.Item.IsDelay
           let queue = Enumerable.Range(0, settings.DayCount).Select(
               day => Spread(future => future.Queues[day * fab.ToolGroups.Count + entry.Index]))
           select new ToolGroupForecast(entry.Item.Name, entry.Item.Tools, [.. queue]),
    ];

    /// <summary>The maintenance that starts within the coming days in at least half of the futures.</summary>
    public MaintenanceForecast[] Maintenance() =>
    [
        .. from index in futures.SelectMany(future => future.Maintained).Distinct().Order()
           let own = start.Tables.Calendars[index]
           let times = Times(future => Array.BinarySearch(future.Maintained, index) is >= 0 and var place
               ? future.MaintenanceDays[place]
               : double.PositiveInfinity)
           where times.P50 is not null
           orderby times.P50
           let tool = start.ToolIds[own.Tool] ?? start.Tables.ToolName(own.Tool)
           select new MaintenanceForecast(tool, fab.ToolGroups[own.Calendar.ToolGroup].Name, own.Calendar.Name, times),
    ];

    private LotForecast Lot(int id, LotState lot, int overruns)
    {
        double dueDays = lot.HasDates ? lot.DueSeconds / Duration.Day : across.Of(future => future.DueOf(id, lot), days => days).P50;
        bool isStuck = Completion.IsStuck(lot);
        return new()
        {
            Id = start.Ids[id],
            Product = fab.Products[lot.Product].Name,
            Step = fab.Products[lot.Product].Steps[lot.Step].Id,
            Priority = lot.Priority,
            Due = start.At(dueDays),
            DueIsDrawn = !start.HasDue[id],
            Finish = Times(future => future.Scraps(id) ? double.NaN : future.FinishDays[id]),
            ScrapProbability = start.MayBeScrapped[lot.Product] ? Share(futures.Count(future => future.Scraps(id))) : null,
            LateProbability = Share(futures.Count(future => future.IsLate(id, lot))),
            LateIsProjected = futures.Any(future => future.IsProjected(id, lot, settings.Days)),
            NeverFinishes = StateGaps.WhyStuck(lot) ?? (2 * deadEnds[id].Count() >= futures.Count
                ? deadEnds[id].CountBy(cause => cause).MaxBy(cause => cause.Value).Key
                : null),
            OverrunProbability = lot.QueueTimeDeadlineSeconds is not { } deadline ? null
                : isStuck || (deadline < 0 && lot.IsWaiting) ? 1
                : Share(overruns),
        };
    }

    private double Share(int count) => Math.Round((double)count / futures.Count, 4);

    private Quantiles<DateTime?> Times(Func<Future, double> days) => across.Times(days, settings.Days);

    private Quantiles<double> Spread(Func<Future, double> figure) => across.Of(figure);

    /// <summary>A quantile of sorted values. One more value would fall below the k-th of n with a chance of k ÷ (n + 1).</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double share)
    {
        double place = Math.Clamp(share * (sorted.Length + 1) - 1, 0, sorted.Length - 1);
        (double below, double above) = (sorted[(int)place], sorted[(int)Math.Ceiling(place)]);
        return below == above ? below : below + (place - (int)place) * (above - below);
    }
}
