using System.Text.Json;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.State;

namespace FabSched.Benchmarks;

/// <summary>One lot of one moment: what was forecast, what the usual estimate says, and when it really finished.</summary>
internal sealed record ScoredLot(int Moment, LotForecast Forecast, DateTime Usual, DateTime Finish, DateTime Due, DateTime Horizon)
{
    /// <summary>An end of the range that is beyond the horizon holds whatever else is.</summary>
    public bool IsInRange => Finish >= (Forecast.Finish.P10 ?? Horizon) && Finish <= (Forecast.Finish.P90 ?? DateTime.MaxValue);
}

/// <summary>Takes states along one rollout, as <c>request</c> does, and scores forecasts from them against what it then did.</summary>
internal sealed class ForecastCalibration
{
    private const long TrueSeed = 1_000_000;

    private readonly Fab fab;
    private readonly Dispatcher dispatcher;
    private readonly List<(StateDocument State, Dictionary<string, double> RawLeftSeconds)> moments = [];
    private readonly Dictionary<string, (DateTime Time, string Type)> finishes = [];
    private readonly Dictionary<string, double> xFactors;

    public ForecastCalibration(Fab fab, Dispatcher dispatcher, int count, double daysApart)
    {
        (this.fab, this.dispatcher) = (fab, dispatcher);
        Simulator simulator = new(fab, SimulationModel.Testbed);
        simulator.Restore(EvaluationSteps.WarmUp(fab, new(), 0, default), dispatcher, TrueSeed);
        Floor floor = simulator.Engine.Floor;
        floor.Observer = new FinishWatch(floor, finishes);
        while (moments.Count < count)
        {
            simulator.Run(daysApart);
            moments.Add((
                new StateWriter(simulator.Engine, inWholeSeconds: true).Write(),
                floor.LotsInFab().ToDictionary(lot => floor.NameOf(lot), lot => floor.Steps[lot.Step].Remaining.For(lot.Wafers))));
        }

        while (!moments[^1].State.Lots.All(lot => finishes.ContainsKey(lot.Id)))
        {
            simulator.Run(1);
        }

        // The usual estimate is given the best case: each lot type's true X-factor over this very rollout.
        xFactors = simulator.Engine.Ledger.Finished.Zip(floor.Tables.LotTypes)
            .ToDictionary(type => type.Second.Name, type => type.First.CycleDays / type.First.RawProcessDays);
    }

    public static void Run(string fabPath, string rule, int moments, double daysApart, ForecastSettings settings, bool stepsOnly)
    {
        ForecastCalibration calibration = new(fabPath == "demo" ? Fab.Demo : Fab.Load(fabPath), Rules.Find(rule)!, moments, daysApart);
        List<ScoredLot> lots = calibration.Score(settings, stepsOnly);
        ScoredLot[] dated = [.. lots.Where(lot => lot.Forecast.Finish.P50 is not null)];
        Statistic held = Statistic.Of(lots.GroupBy(lot => lot.Moment).Select(moment => (double?)Percent(moment, lot => lot.IsInRange)));
        Console.WriteLine($"{(stepsOnly ? "Steps only" : "Whole state")}: {lots.Count:N0} lots, {dated.Length:N0} with a median");
        Console.WriteLine($"  in the 80% range: {Percent(lots, lot => lot.IsInRange):F1}% ± {2 * held.Sd / Math.Sqrt(moments):F1}");
        Console.WriteLine($"  mean error in days: median {ErrorDays(dated, lot => lot.Forecast.Finish.P50!.Value):F2}, "
            + $"usual estimate {ErrorDays(dated, lot => lot.Usual):F2}");
        foreach (var bin in lots.GroupBy(lot => Math.Min(4, (int)(5 * lot.Forecast.LateProbability))).OrderBy(bin => bin.Key))
        {
            Console.WriteLine($"  said {100 * bin.Average(lot => lot.Forecast.LateProbability):F1}% late, "
                + $"were {Percent(bin, lot => lot.Finish > lot.Due):F1}%, of {bin.Count():N0}");
        }
    }

    public static double Percent(IEnumerable<ScoredLot> lots, Func<ScoredLot, bool> holds) => lots.Average(lot => holds(lot) ? 100.0 : 0);

    public static double ErrorDays(IEnumerable<ScoredLot> lots, Func<ScoredLot, DateTime> estimate) =>
        lots.Average(lot => Math.Abs((estimate(lot) - lot.Finish).TotalDays));

    public List<ScoredLot> Score(ForecastSettings settings, bool stepsOnly) => [.. moments.SelectMany((moment, index) =>
    {
        StateDocument whole = moment.State;
        StateDocument sent = !stepsOnly ? whole : new()
        {
            Time = whole.Time,
            Lots = [.. whole.Lots.Select(lot => new LiveLot { Id = lot.Id, Product = lot.Product, Step = lot.Step })],
        };
        LiveState state = LiveState.Parse(JsonSerializer.SerializeToUtf8Bytes(sent, StrictJson.Options));
        Forecast forecast = Forecaster.Run(fab, state, dispatcher, settings with { FirstSeed = index * settings.Seeds });
        return forecast.Lots.Zip(whole.Lots, (lot, given) => new ScoredLot(
            index,
            lot,
            forecast.Time.AddSeconds(moment.RawLeftSeconds[lot.Id] * xFactors[finishes[lot.Id].Type]),
            finishes[lot.Id].Time,
            given.Due!.Value.In(Zone.Utc),
            forecast.Time.AddSeconds(settings.Days * Duration.Day)));
    })];

    private sealed class FinishWatch(Floor floor, Dictionary<string, (DateTime, string)> finishes) : Observer
    {
        public override void OnFinish(in Lot lot) =>
            finishes[floor.NameOf(lot)] = (floor.Tables.Fab.Definition.DateOf(floor.Now), floor.Tables.LotTypes[lot.Type].Name);
    }
}
