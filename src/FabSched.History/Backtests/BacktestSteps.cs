using FabSched.History.Records;
using FabSched.History.Reruns;
using FabSched.History.Tracking;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Stages;

namespace FabSched.History.Backtests;

/// <summary>What one forecast of a backtest leaves, in a form that a host can store.</summary>
/// <param name="Forecast">Its row of the result.</param>
/// <param name="Finishes">Of the lots that were in the fab, and were neither scrapped nor lost from sight.</param>
/// <param name="Seeds">Each future's tally, until the next forecast.</param>
/// <param name="Warnings">About its state.</param>
internal sealed record ForecastRun(PastForecast Forecast, Finish[] Finishes, Tally[] Seeds, string[] Warnings);

/// <summary>Forecasts from past moments, knowing only the past and the starts, and scores each against what happened.</summary>
internal sealed class BacktestSteps
{
    /// <summary>Bounds the memory, and what a host stores.</summary>
    private const long MostTallies = 2_000_000;

    private readonly Fab fab;
    private readonly FabHistory history;
    private readonly Dispatcher dispatcher;
    private readonly ActualRun actual;
    private readonly Fab plan;
    private readonly double[] moments;

    /// <summary>Lets only one thread at a time cut the history at a past date, because each such copy is large.</summary>
    private readonly Lock readingPast = new();

    /// <exception cref="InputException">A setting is out of range, or the history is too short or does not suit the model.</exception>
    public BacktestSteps(Fab fab, FabHistory history, Dispatcher dispatcher, BacktestSettings settings)
    {
        (this.fab, this.history, this.dispatcher) = (fab, history, dispatcher);
        settings.Validate();
        actual = new(history, fab.Definition);
        (moments, plan) = (Moments.Of(fab, history, settings), StartsPlan.Of(fab, actual));
        Settings = settings with { From = $"{Clock.Date(moments[0]):yyyy-MM-dd'T'HH':'mm':'ss.FFF}Z" };
        long tallies = (long)moments.Length * settings.Seeds * fab.Definition.ToolGroups.Count;
        SettingChecks.Require(
            tallies <= MostTallies, "seeds", $"such that forecasts × seeds × tool groups is at most {MostTallies:N0}", $"{tallies:N0}");
    }

    /// <summary>With the time of the first forecast filled in.</summary>
    public BacktestSettings Settings { get; }

    public Backtest Run(IStages stages) => Summarise(stages.Run(
        new StudyStage<ForecastRun>("forecasts", Settings.ToModel().Name, moments.Length, Forecast)
        {
            Label = ("Forecasting from past moments", "forecasts"),
            DaysPerTask = Settings.Days * Settings.Seeds,
        }));

    private static string Describe(Score score, int forecasts, string[] drifted) =>
        (score.MeanErrorDays is null
            ? "No lot finished within the horizon, or was expected to."
            : $"The {(forecasts == 1 ? "forecast" : $"{forecasts} forecasts")} missed a lot's finish by {score.MeanErrorDays:0.00} days on "
                + $"average. The usual estimate missed it by {score.UsualErrorDays:0.00}.")
        + (score.InsidePercent is null ? "" : $" The 80% range held {score.InsidePercent:0}% of the finishes.")
        + (drifted is [] ? " No tool group has drifted from the model."
            : $" These tool groups have drifted from the model: {string.Join(", ", drifted.Take(5))}"
                + (drifted.Length > 5 ? $" and {drifted.Length - 5} more." : "."));

    private double Until(double time, double days) => Math.Min(history.End, time + days * Duration.Day);

    private ForecastRun Forecast(int index, CancellationToken cancellation)
    {
        (double time, double end) = (moments[index], Until(moments[index], Settings.Days));
        (Rerun rerun, UsualEstimate usual) = Prepare(time);
        double horizon = (end - time) / Duration.Day;
        double Days(Passage lot) => lot.Out > end ? horizon : (lot.Out - time) / Duration.Day;
        int Outs(IEnumerable<Passage> lots) => lots.Count(lot => lot.Fate == Fate.Finished && lot.Out > time && lot.Out <= end);

        // Each forecast has seeds of its own. With the same ones their breakdowns would be alike, and their sum too noisy.
        long firstSeed = Settings.FirstSeed + (long)index * Settings.Seeds;
        RerunFuture[] futures =
        [
            .. Enumerable.Range(0, Settings.Seeds)
                .Select(seed => rerun.Run(firstSeed + seed, end, Math.Min(end, Until(time, Settings.Every)), cancellation)),
        ];
        Finish[] finishes =
        [
            .. from lot in rerun.Start.Lots.Index()
               let real = actual.Passages[rerun.Lots[lot.Index]]
               where real.Out > time && (real.Fate == Fate.Finished || real.Out > end)
               let days = futures.Select(future => future.Passages[lot.Index]).Where(passage => passage.Fate != Fate.Scrapped)
                   .Select(Days).DefaultIfEmpty(horizon).Order().ToArray()
               select new Finish(
                   rerun.Start.Ids[lot.Index], lot.Item.Product, horizon,
                   FutureSummary.Quantile(days, 0.1), FutureSummary.Quantile(days, 0.5), FutureSummary.Quantile(days, 0.9),
                   Math.Min(horizon, usual.DaysLeft(lot.Item)), Days(real)),
        ];
        Contrast outs = Contrast.Of(Outs(actual.Passages.Values), futures.Select(future => (double?)Outs(future.Passages)));
        return new(
            new(Clock.Date(time), Math.Round(horizon, 2), rerun.Lots.Length, Math.Round(usual.XFactor, 3), outs, Score.Of(finishes)),
            finishes,
            [.. futures.Select(future => future.Tally)],
            [.. rerun.Warnings()]);
    }

    private (Rerun, UsualEstimate) Prepare(double time)
    {
        lock (readingPast)
        {
            FabHistory past = history.Until(time);
            return (new(actual, plan, Settings.ToModel(), dispatcher, past, knowsReleases: false), new(past, fab.Definition));
        }
    }

    private Backtest Summarise(ForecastRun[] runs)
    {
        Finish[] finishes = [.. runs.SelectMany(run => run.Finishes)];
        (Score score, GroupContrast[] groups) = (Score.Of(finishes), Groups(runs));
        double fittedDays = FittedDays.Between(fab, moments[0], Until(moments[^1], Settings.Days));
        return new()
        {
            Fab = fab.Name,
            Dispatcher = dispatcher.Name,
            Settings = Settings,
            Zone = history.Zone.Id,
            Summary = Describe(score, runs.Length, [.. groups.Where(group => group.Differs).Select(group => group.Name)]),
            Warnings = [.. Doubts(score, fittedDays), .. history.Warnings, .. runs.SelectMany(run => run.Warnings).Take(2)],
            IsFittedOnTheseDays = fittedDays > 0,
            Finishes = score.Finishes,
            Ranges = score.Ranges,
            InsidePercent = score.InsidePercent,
            EarlierPercent = score.EarlierPercent,
            LaterPercent = score.LaterPercent,
            MeanErrorDays = score.MeanErrorDays,
            UsualErrorDays = score.UsualErrorDays,
            BiasDays = score.BiasDays,
            Forecasts = [.. runs.Select(run => run.Forecast)],
            Products =
            [
                .. finishes.GroupBy(lot => lot.Product).OrderBy(lots => lots.Key)
                    .Select(lots => new ProductScore(fab.Definition.Products[lots.Key].Name, Score.Of(lots))),
            ],
            ToolGroups = groups,
            LeftOut = history.LeftOut,
        };
    }

    private GroupContrast[] Groups(ForecastRun[] runs)
    {
        actual.Between(moments[0], runs[^1].Seeds[0].Until, out int[] tools);
        Tally real = Tally.Sum([.. runs.Select(run => actual.Between(run.Seeds[0].From, run.Seeds[0].Until, out _))]);
        Tally[] seeds = [.. Enumerable.Range(0, Settings.Seeds).Select(seed => Tally.Sum([.. runs.Select(run => run.Seeds[seed])]))];
        return GroupContrast.Of(fab.Definition, real, tools, history.RecordsStates, seeds);
    }

    private IEnumerable<string> Doubts(Score score, double fittedDays)
    {
        const int LeastRanges = 100, LeastForecasts = 3, LeastInsidePercent = 65;
        if (fittedDays > 0)
        {
            yield return $"The model was fitted on {Math.Max(0.1, fittedDays):0.#} of the days that are scored, so the scores flatter it. "
                + "For a fair test, fit with --until, and backtest the days after that.";
        }

        if (score.MeanErrorDays > score.UsualErrorDays)
        {
            yield return "The forecasts were worse than the usual estimate. Do not rely on this model's finish times.";
        }

        if (score.InsidePercent < (score.Ranges >= LeastRanges ? LeastInsidePercent : LeastInsidePercent / 2))
        {
            yield return $"Do not rely on this model's ranges. {score.EarlierPercent:0}% of the lots finished before their 80% range, "
                + $"and {score.LaterPercent:0}% had not finished by its end.";
        }

        if (score.Ranges < LeastRanges || moments.Length < LeastForecasts)
        {
            yield return $"The scores are rough: they rest on {Phrase.Count(score.Ranges, "range")} from "
                + $"{Phrase.Count(moments.Length, "forecast")}. One breakdown can delay many lots of a forecast at once.";
        }

        int unknown = actual.Passages.Values.Count(lot => lot.Fate == Fate.NotInModel && lot.Out > moments[0]);
        if (unknown > 0)
        {
            yield return $"The model lacks the product or the last step of {Phrase.Count(unknown, "lot")}. Such lots are not scored.";
        }
    }
}
