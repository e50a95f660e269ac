using System.Collections.Concurrent;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Stages;
using FabSched.Simulation.Tables;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Forecasts;

/// <summary>A forecast as pure steps, which a host may run in any order and on any machine. Threads may share it.</summary>
internal sealed class ForecastSteps
{
    /// <summary>A limit on lots × days simulated. SMT2020 takes about two microseconds for each.</summary>
    private const long MostLotDays = 2_000_000_000;

    /// <summary>A limit on the figures kept in memory, at four bytes each.</summary>
    private const long MostFigures = 50_000_000;

    private readonly ForecastStart start;
    private readonly Dispatcher dispatcher;
    private readonly SimulatorPool simulators;
    private readonly (WhatIf WhatIf, ChangedFab Fab, SimulatorPool Simulators)[] scenarios;
    private readonly ConcurrentDictionary<FabTables, int[][]> lastOrders = [];
    private readonly Following following;
    private readonly HashSet<int> expedited;

    /// <exception cref="InputException">A setting is out of range, or the state does not fit the fab.</exception>
    public ForecastSteps(Fab fab, StateDocument? state, Dispatcher dispatcher, ForecastSettings settings)
    {
        ModelOptions options = settings.Validate().Options.Or(state?.Options ?? default).Or(ModelOptions.Usual);
        Zone? zone = (settings.Zone ?? state?.Zone) is { } name ? Zone.Named(name) : null;
        this.dispatcher = dispatcher;
        start = ForecastStart.Of(fab.In(zone), options.ToModel(), state is null ? null : state with { Zone = zone?.Id });
        zone ??= start.Zone;
        Settings = settings with { Options = options, Zone = zone.IsUtc ? null : zone.Id, Plans = PlanFiles.Hashes(settings.Plans) };
        OrderChangeReader orders = new(start.Tables.Fab.Definition, settings.Plans, (start.Time, zone));
        WhatIf[] whatIfs = WhatIf.ParseAll(Settings.WhatIf, start.Tables.Fab, start.Tables.Model, new(start.Ids, start.ToolIds), orders);
        following = new(start, Settings, whatIfs);
        expedited = [.. whatIfs.SelectMany(whatIf => whatIf.Changes).OfType<Change.Priority>().Select(change => change.Lot)];
        RequireModestSize(fab.Definition);
        simulators = new(start.Tables.Fab, start.Tables.Model);
        scenarios =
        [
            .. from whatIf in whatIfs
               let changed = new ChangedFab(whatIf, start.Tables, start.NowSeconds, start.NowSeconds)
               select (whatIf, changed, new SimulatorPool(changed.After.Fab, changed.After.Model)),
        ];
    }

    /// <summary>With what the state settles filled in.</summary>
    public ForecastSettings Settings { get; }

    public Forecast Run(IStages stages)
    {
        Future[][] bySeed = stages.Run(Stage("futures", 0, Settings.Seeds, following.AtFirst));
        int first = following.AtFirst, needed = following.Needed([.. bySeed.Select(seed => seed[0])]);
        if (needed > first)
        {
            // A stored future cannot be taken up again, so these seeds run once more from the start.
            stages.Run(Stage("followed-futures", first, needed - first, needed)).CopyTo(bySeed, first);
        }

        return Summarise([.. Enumerable.Range(0, Settings.Scenarios).Select(at => following.Complete([.. bySeed.Select(own => own[at])]))]);
    }

    private static string Lots(double count) => Phrase.Count(Math.Round(count, MidpointRounding.AwayFromZero), "lot");

    /// <summary>The seeds from one position on. Those before the position <paramref name="followed"/> are followed.</summary>
    private StudyStage<Future[]> Stage(string name, int first, int seeds, int followed) =>
        new(name, Settings.Model!, seeds, (task, stop) => simulators.Use(own => Run(first + task, first + task < followed, own, stop)))
        {
            Label = ("Forecasting", "futures"),
            DaysPerTask = Settings.Days * Settings.Scenarios,
            IsBrief = true,
        };

    /// <summary>The futures of one seed, by its position among the seeds: the unchanged fab's, and then each what-if's.</summary>
    private Future[] Run(int index, bool isFollowed, Simulator simulator, CancellationToken cancellation)
    {
        long seed = Settings.FirstSeed + index;
        Snapshot snapshot = start.Draw(simulator, dispatcher, seed);
        Reach reach = new(isFollowed, Settings.StopAtHorizon ? 0 : (double)MostLotDays / (Settings.Seeds * Settings.Scenarios), expedited);
        List<Future> futures = [Record(simulator, snapshot, orders: null)];
        foreach ((_, ChangedFab changed, SimulatorPool pool) in scenarios)
        {
            futures.Add(pool.Use(own => Record(own, changed.Carry(snapshot, seed), changed.Orders)));
        }

        return [.. futures];

        Future Record(Simulator own, Snapshot today, ChangedOrders? orders)
        {
            own.Restore(today, dispatcher, seed);
            LotFates fates = new(own.Engine, start, lastOrders.GetOrAdd(own.Tables, DeadEnds.LastOrders));
            return new FutureRecorder(own, fates, new(own.Engine.Floor, orders, Settings), Settings).Run(reach, cancellation);
        }
    }

    /// <param name="futures">By scenario, then seed.</param>
    private Forecast Summarise(Future[][] futures)
    {
        FutureSummary summary = new(start, Settings, futures[0]);
        (LotForecast[] lots, DayForecast[] days) = (summary.Lots(), summary.Days());
        string[] own = [.. summary.DeadEnds(), .. Unfinished(futures[0])];
        IEnumerable<string> ofWhatIfs = scenarios.SelectMany((scenario, index) =>
            new FutureSummary(start, Settings, futures[index + 1]).DeadEnds().Concat(Unfinished(futures[index + 1])).Except(own)
                .Select(warning => $"With {scenario.WhatIf.Name}: {warning}"));
        int followed = futures[0].Count(future => future.Starts is not null);
        return new()
        {
            Fab = start.Tables.Fab.Name,
            Dispatcher = dispatcher.Name,
            Settings = Settings,
            Time = start.Time,
            Summary = Describe(lots, days[^1]),
            Assumptions = start.Assumptions,
            Warnings = [.. start.Warnings, .. own, .. ofWhatIfs, .. Doubts(lots, followed, futures)],
            Skipped = start.Skipped,
            Lots = lots,
            Days = days,
            Weeks = summary.Weeks(),
            NewStarts = summary.NewStarts(),
            FollowedFutures = followed,
            ToolGroups = summary.ToolGroups(),
            Maintenance = summary.Maintenance(),
            WhatIfs =
            [
                .. scenarios.Select((scenario, index) =>
                    new WhatIfSummary(start, Settings, futures[index + 1], futures[0]).Of(scenario.WhatIf, scenario.Fab, lots)),
            ],
        };
    }

    private string Describe(LotForecast[] lots, DayForecast last) =>
        $"By {Settings.Clocks.Show(last.End)}, expect {Lots(last.CumulativeOuts.P50)} to come out (80% range: {last.CumulativeOuts.P10:N0} "
        + $"to {last.CumulativeOuts.P90:N0}). Of the {Lots(lots.Length)} in the fab, expect "
        + $"{lots.Sum(lot => lot.LateProbability):N0} to be late."
        + (lots.Sum(lot => lot.ScrapProbability) is > 0 and var scrap
            ? $" On average {scrap:0.0#} of them are scrapped, which counts as late."
            : "")
        + (lots.Count(lot => lot.DueIsDrawn) is > 0 and var drawn ? $" The due date is drawn for {Lots(drawn)}." : "");

    /// <summary>New starts and quoted orders that some future left in the fab.</summary>
    private static IEnumerable<string> Unfinished(Future[] futures)
    {
        if (futures.Any(future => future.Starts?.Any(own => own.Unfinished > 0) == true))
        {
            yield return "Some new starts are stuck, or far too slow to follow to their end. They count as late, and the cycle time of "
                + "new starts is higher than shown.";
        }

        if (futures.Count(future => future.Quotes.Any(quote => quote.FinishDays >= Future.Never)) is > 0 and var open)
        {
            yield return $"In {open:N0} of {Phrase.Count(futures.Length, "future")} the order has no finish. Either the simulation "
                + "stopped first, or a lot of the order is stuck, or all its lots are scrapped.";
        }
    }

    private IEnumerable<string> Doubts(LotForecast[] lots, int followed, Future[][] futures)
    {
        const int LeastSeeds = 20;
        if (lots.Count(lot => lot.LateIsProjected) is > 0 and var projected)
        {
            yield return futures[0].Any(future => future.IsCut)
                ? $"For {Lots(projected)} the chance of being late is rough, because only {followed:N0} of {Settings.Seeds:N0} futures "
                    + "were followed past the horizon. Add --follow-all to settle it, which takes longer."
                : $"For {Lots(projected)} the chance of being late is a guess from the pace so far. The simulation stopped "
                    + "before the finish and before the due date.";
        }

        foreach (string warning in OfScenarios(futures))
        {
            yield return warning;
        }

        if (Settings.Seeds < LeastSeeds)
        {
            yield return $"With fewer than {LeastSeeds} seeds, the ranges are rough and may be too narrow.";
        }
    }

    /// <summary>Orders that run out or overload the fab, and what-ifs that change nothing.</summary>
    private IEnumerable<string> OfScenarios(Future[][] futures)
    {
        IEnumerable<string> Ahead(ChangedFab? changed) =>
            new Outlook(start.Tables.Fab.Definition, changed, start.NowSeconds, Settings.Days).Warnings;
        string[] unchanged = [.. Ahead(null)];
        return unchanged.Concat(
            from each in scenarios.Index()
            let today = simulators.Use(scratch => start.Draw(scratch, dispatcher, Settings.FirstSeed).State)
            let idle = new IdleChanges(each.Item.Fab, Settings.Days, [dispatcher], today)
            let isSame = futures[0].Zip(futures[each.Index + 1], AreAlike).All(same => same)
            from warning in idle.Warnings(isSame).Concat(Ahead(each.Item.Fab).Except(unchanged)).Concat(EndsEarly(each.Item.Fab))
            select $"With {each.Item.WhatIf.Name}: {warning}");

        static bool AreAlike(Future one, Future other) => one.FinishDays.SequenceEqual(other.FinishDays)
            && one.Outs.SequenceEqual(other.Outs) && one.Wip.SequenceEqual(other.Wip) && one.Queues.SequenceEqual(other.Queues)
            && one.MaintenanceDays.SequenceEqual(other.MaintenanceDays) && one.Quotes.Length == other.Quotes.Length;
    }

    /// <summary>A starts plan that outlasts the horizon may still end before its lots are due.</summary>
    private IEnumerable<string> EndsEarly(ChangedFab changed)
    {
        FabDefinition fab = changed.After.Fab.Definition with { Orders = changed.Orders.Planned };
        double horizon = start.NowSeconds / Duration.Day + Settings.Days;
        double allowance = fab.Orders.Select(order => order.AllowanceSeconds).DefaultIfEmpty().Max() / Duration.Day;
        if (changed.All<Change.Plan>().Any() && OrderBook.WarningBetween(fab, horizon, horizon + allowance) is not null)
        {
            yield return "The plan ends before its last lots are due. They finish in a fab that is emptying, so their cycle time is too "
                + "short if more starts will follow.";
        }
    }

    private void RequireModestSize(FabDefinition fab)
    {
        long lots = start.Lots.Count, seeds = Settings.Seeds * Settings.Scenarios, days = Settings.DayCount;
        long figures = seeds * (2 * lots + 2 * start.Tables.Windows.Count
            + days * (fab.ToolGroups.Count + 2 * fab.Products.Count + 1));
        Require(lots * seeds * days, MostLotDays, "Lots × seeds × days");
        Require(figures, MostFigures, "The number of figures that the futures hold");

        static void Require(long size, long limit, string what)
        {
            if (size > limit)
            {
                throw new InputException(
                    $"{what} is {size:N0}, above the limit of {limit:N0}. Use fewer seeds, days or what-ifs.", "seeds");
            }
        }
    }
}
