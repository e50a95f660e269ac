using System.Collections.Concurrent;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;
using FabSched.Simulation.Stages;
using FabSched.Simulation.Tables;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Forecasts;

/// <summary>A forecast as pure steps, which a host may run in any order and on any machine. Threads may share it.</summary>
internal sealed class ForecastSteps
{
    /// <summary>Bounds the work: SMT2020 takes about two microseconds for each.</summary>
    private const long MostLotDays = 2_000_000_000;

    /// <summary>Bounds the memory, at four bytes for each.</summary>
    private const long MostFigures = 50_000_000;

    private readonly ForecastStart start;
    private readonly Dispatcher dispatcher;
    private readonly SimulatorPool simulators;
    private readonly (WhatIf WhatIf, ChangedFab Fab, SimulatorPool Simulators)[] scenarios;
    private readonly ConcurrentDictionary<FabTables, int[][]> lastOrders = [];

    /// <exception cref="InputException">A setting is out of range, or the state does not fit the fab.</exception>
    public ForecastSteps(Fab fab, StateDocument? state, Dispatcher dispatcher, ForecastSettings settings)
    {
        ModelOptions options = settings.Validate().Options.Or(state?.Options ?? default).Or(ModelOptions.Usual);
        Zone? zone = (settings.Zone ?? state?.Zone) is { } name ? Zone.Named(name) : null;
        this.dispatcher = dispatcher;
        start = ForecastStart.Of(fab.In(zone), options.ToModel(), state is null ? null : state with { Zone = zone?.Id });
        zone ??= start.Zone;
        Settings = settings with { Options = options, Zone = zone.IsUtc ? null : zone.Id };
        WhatIf[] whatIfs = WhatIf.ParseAll(Settings.WhatIf, start.Tables.Fab, start.Tables.Model, new(start.Ids, start.ToolIds));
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

    public Forecast Run(IStages stages) => Summarise(stages.Run(
        new StudyStage<Future[]>("futures", Settings.Model!, Settings.Seeds, (index, stop) => simulators.Use(own => Run(index, own, stop)))
        {
            Label = ("Forecasting", "futures"),
            DaysPerTask = Settings.Days * Settings.Scenarios,
            IsBrief = true,
        }));

    /// <summary>The futures of one seed, by its position among the seeds: the unchanged fab's, and then each what-if's.</summary>
    private Future[] Run(int index, Simulator simulator, CancellationToken cancellation)
    {
        long seed = Settings.FirstSeed + index;
        Snapshot snapshot = start.Draw(simulator, dispatcher, seed);
        List<Future> futures = [Run(simulator, snapshot, seed, cancellation)];
        foreach ((_, ChangedFab changed, SimulatorPool pool) in scenarios)
        {
            futures.Add(pool.Use(own => Run(own, changed.Carry(snapshot, seed), seed, cancellation)));
        }

        return [.. futures];
    }

    private Forecast Summarise(Future[][] bySeed)
    {
        Future[] Of(int scenario) => [.. bySeed.Select(seed => seed[scenario])];
        FutureSummary summary = new(start, Settings, Of(0));
        (LotForecast[] lots, DayForecast[] days) = (summary.Lots(), summary.Days());
        string[] deadEnds = [.. summary.DeadEnds()];
        IEnumerable<string> newDeadEnds = scenarios.SelectMany((scenario, index) =>
            new FutureSummary(start, Settings, Of(index + 1)).DeadEnds().Except(deadEnds)
                .Select(end => $"With {scenario.WhatIf.Name}: {end}"));
        return new()
        {
            Fab = start.Tables.Fab.Name,
            Dispatcher = dispatcher.Name,
            Settings = Settings,
            Time = start.Time,
            Summary = Describe(lots, days[^1]),
            Assumptions = start.Assumptions,
            Warnings = [.. start.Warnings, .. deadEnds, .. newDeadEnds, .. Doubts(lots, bySeed)],
            Skipped = start.Skipped,
            Lots = lots,
            Days = days,
            ToolGroups = summary.ToolGroups(),
            Maintenance = summary.Maintenance(),
            WhatIfs =
            [
                .. scenarios.Select((scenario, index) =>
                    new WhatIfSummary(start, Settings, Of(index + 1), Of(0)).Of(scenario.WhatIf, scenario.Fab.After.Fab.Definition)),
            ],
        };
    }

    private Future Run(Simulator simulator, Snapshot snapshot, long seed, CancellationToken cancellation)
    {
        simulator.Restore(snapshot, dispatcher, seed);
        LotFates fates = new(simulator.Engine, start, lastOrders.GetOrAdd(simulator.Tables, DeadEnds.LastOrders));
        double lotDays = Settings.StopAtHorizon ? 0 : (double)MostLotDays / (Settings.Seeds * Settings.Scenarios);
        return new FutureRecorder(simulator, fates, Settings).Run(lotDays, cancellation);
    }

    private string Describe(LotForecast[] lots, DayForecast last) =>
        $"By {Settings.Clocks.Show(last.End)}, expect {Lots(last.CumulativeOuts.P50)} to come out (80% range: {last.CumulativeOuts.P10:N0} "
        + $"to {last.CumulativeOuts.P90:N0}). Of the {Lots(lots.Length)} in the fab, expect "
        + $"{lots.Sum(lot => lot.LateProbability):N0} to be late, with {Lots(lots.Count(lot => lot.LateProbability > 0.5))} "
        + "more likely late than not."
        + (lots.Sum(lot => lot.ScrapProbability) is > 0 and var scrap
            ? $" On average {scrap:0.0#} of them are scrapped, which counts as late."
            : "")
        + (lots.Count(lot => lot.DueIsDrawn) is > 0 and var drawn ? $" The due date is drawn for {Lots(drawn)}." : "");

    private static string Lots(double count) => $"{count:N0}" is var shown and not "1" ? $"{shown} lots" : "1 lot";

    private IEnumerable<string> Doubts(LotForecast[] lots, Future[][] bySeed)
    {
        const int LeastSeeds = 20;
        if (lots.Count(lot => lot.LateIsProjected) is > 0 and var projected)
        {
            yield return $"For {Lots(projected)} the chance of being late is a guess from the pace so far. The simulation stopped "
                + "before the finish and before the due date.";
        }

        foreach (string warning in OfScenarios(bySeed))
        {
            yield return warning;
        }

        if (Settings.Seeds < LeastSeeds)
        {
            yield return $"With fewer than {LeastSeeds} seeds, the ranges are rough and may be too narrow.";
        }
    }

    /// <summary>Orders that run out or overload the fab, and what-ifs that change nothing.</summary>
    private IEnumerable<string> OfScenarios(Future[][] bySeed)
    {
        IEnumerable<string> Ahead(ChangedFab? changed) =>
            new Outlook(start.Tables.Fab.Definition, changed, start.NowSeconds, Settings.Days).Warnings;
        string[] unchanged = [.. Ahead(null)];
        return unchanged.Concat(
            from each in scenarios.Index()
            let today = simulators.Use(scratch => start.Draw(scratch, dispatcher, Settings.FirstSeed).State)
            let idle = new IdleChanges(each.Item.Fab, Settings.Days, [dispatcher], today)
            let isSame = bySeed.All(seed => AreAlike(seed[0], seed[each.Index + 1]))
            from warning in idle.Warnings(isSame).Concat(Ahead(each.Item.Fab).Except(unchanged))
            select $"With {each.Item.WhatIf.Name}: {warning}");

        static bool AreAlike(Future one, Future other) => one.FinishDays.SequenceEqual(other.FinishDays)
            && one.Outs.SequenceEqual(other.Outs) && one.Wip.SequenceEqual(other.Wip) && one.Queues.SequenceEqual(other.Queues)
            && one.MaintenanceDays.SequenceEqual(other.MaintenanceDays);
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
