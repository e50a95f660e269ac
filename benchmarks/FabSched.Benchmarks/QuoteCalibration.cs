using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Benchmarks;

/// <summary>
/// Takes states along one rollout, and quotes an order of every product at each. The truth is that rollout going on with the orders.
/// It runs only the futures with the orders, since those of the unchanged fab have no bearing on a quote's date.
/// </summary>
/// <param name="fab">The true fab.</param>
/// <param name="fitted">A model that was fitted to a history of it, to quote from in its place.</param>
/// <param name="dispatcher">Runs both.</param>
/// <param name="wafers">In each order.</param>
internal sealed class QuoteCalibration(Fab fab, Fab? fitted, Dispatcher dispatcher, int wafers)
{
    private const long TrueSeed = 1_000_000;
    private const double DaysApart = 30;

    private static readonly SimulationModel Model = SimulationModel.Testbed;
    private static readonly ForecastSettings Settings = new() { Days = 0.1 };

    public void Run(int moments, int seeds)
    {
        Simulator truth = new(fab, Model);
        truth.Restore(EvaluationSteps.WarmUp(fab, new(), 0, default), dispatcher, TrueSeed);
        truth.Run(Math.Max(0, (fitted?.FittedOn?.Until - fab.Definition.DateOf(truth.Engine.Floor.Now))?.TotalDays ?? 0));
        List<(int Moment, bool IsEarly, bool IsLate, double ErrorDays, double Days)> scores = [];
        for (int moment = 0; moment < moments; moment++)
        {
            truth.Run(DaysApart);
            StateDocument state = new StateWriter(truth.Engine, inWholeSeconds: true).Write();
            ForecastStart start = ForecastStart.Of(fitted ?? fab, Model, fitted is null ? state : AsAnyModelReadsIt(state));
            double[] actual = Actual(truth.TakeSnapshot(), start.Time, TrueSeed + 1 + moment);
            Future[] futures = Futures(start, moment * seeds, seeds);
            foreach ((int order, double days) in actual.Index())
            {
                Quantiles<double> said = new FutureSpread(start, futures).Of(future => future.Quotes[order].FinishDays, value => value);
                scores.Add((moment, days < said.P10, days > said.P90, Math.Abs(days - said.P50), days));
            }
        }

        Statistic held = Statistic.Of(scores.GroupBy(score => score.Moment)
            .Select(moment => (double?)moment.Average(score => score.IsEarly || score.IsLate ? 0 : 100)));
        Console.WriteLine($"{scores.Count:N0} orders, {held.Mean:F1}% ± {2 * held.Sd / Math.Sqrt(moments):F1} in their 80% range; "
            + $"{scores.Count(score => score.IsEarly)} sooner and {scores.Count(score => score.IsLate)} later");
        Console.WriteLine($"  the median is off by {scores.Average(own => own.ErrorDays):F2} of {scores.Average(own => own.Days):F1} days");
    }

    /// <summary>A fitted model has its own names for setups and calendars, so those are left to be drawn.</summary>
    private static StateDocument AsAnyModelReadsIt(StateDocument state) => state with
    {
        Fab = null,
        SkipInvalid = true,
        Lots = [.. state.Lots.Select(lot => lot with { Dedications = null, QueueTimeDeadline = null })],
        Tools = [.. state.Tools!.Select(tool => tool with { Setup = null, SetupUntil = null, MinimumRunLeft = null, Maintenance = null })],
    };

    private ChangedFab WithOrders(FabTables tables, DateTime time, double nowSeconds)
    {
        string text = string.Join(',', fab.Definition.Products.Select(product => $"order:{product.Name}={wafers}"));
        OrderChangeReader orders = new(tables.Fab.Definition, plans: null, (time, Zone.Utc));
        return new(WhatIf.ParseAll([text], tables.Fab, Model, orders: orders)[0], tables, nowSeconds, nowSeconds);
    }

    private Future[] Futures(ForecastStart start, int firstSeed, int seeds)
    {
        ChangedFab changed = WithOrders(start.Tables, start.Time, start.NowSeconds);
        (Simulator scratch, Simulator simulator) = (new(start.Tables.Fab, Model), changed.NewSimulator());
        return [.. Enumerable.Range(firstSeed, seeds).Select(seed =>
        {
            simulator.Restore(changed.Carry(start.Draw(scratch, dispatcher, seed), seed), dispatcher, seed);
            LotFates fates = new(simulator.Engine, start, DeadEnds.LastOrders(simulator.Tables));
            return new FutureRecorder(simulator, fates, new(simulator.Engine.Floor, changed.Orders, Settings), Settings)
                .Run(new(IsFollowed: true, double.MaxValue, new HashSet<int>()), default);
        })];
    }

    /// <summary>By product: the days until the last lot of its order is out. The lots are found by their names.</summary>
    /// <remarks>Each moment needs its own seed. On one seed, the quoted lots would meet the same holds and rework every time.</remarks>
    private double[] Actual(Snapshot now, DateTime time, long seed)
    {
        ChangedFab changed = WithOrders(FabTables.Of(fab, Model), time, now.State.Now);
        Simulator simulator = changed.NewSimulator();
        simulator.Restore(changed.Carry(now, seed), dispatcher, seed);
        QuoteWatch watch = new(simulator.Engine.Floor);
        simulator.Engine.Floor.Observer = watch;
        do
        {
            simulator.Run(1);
        }
        while (simulator.Engine.Floor.LotsInFab().Any(lot => watch.IsQuoted(lot)));
        return [.. watch.LastSeconds.Select(seconds => (seconds - now.State.Now) / Duration.Day)];
    }

    private sealed class QuoteWatch(Floor floor) : Observer
    {
        public double[] LastSeconds { get; } = new double[floor.Tables.Routes.FirstStep.Length];

        public bool IsQuoted(in Lot lot) =>
            lot.Order > 0 && floor.Tables.Orders[lot.Order - 1].Name.StartsWith("Quote_", StringComparison.Ordinal);

        public override void OnFinish(in Lot lot)
        {
            if (IsQuoted(lot))
            {
                LastSeconds[floor.Steps[lot.Step].Product] = floor.Now;
            }
        }
    }
}
