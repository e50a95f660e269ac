using FabSched.History.Records;
using FabSched.History.Reruns;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Stages;

namespace FabSched.History.Replays;

/// <summary>Replays a history's starts in a model, from a moment early in it to its end, and compares the two.</summary>
internal sealed class ReplaySteps
{
    /// <summary>
    /// A lot is unknown until its first move. So the replay starts this many days into the history, or a tenth of the way if sooner.
    /// </summary>
    private const double LeadDays = 7;
    private const double MostUnfinishedShare = 0.1;

    private readonly Fab fab;
    private readonly FabHistory history;
    private readonly Dispatcher dispatcher;
    private readonly ReplaySettings settings;
    private readonly ActualRun actual;
    private readonly Rerun rerun;
    private readonly Cohort cohort;

    /// <exception cref="InputException">A setting is out of range, or the history is too short or does not suit the model.</exception>
    public ReplaySteps(Fab fab, FabHistory history, Dispatcher dispatcher, ReplaySettings settings)
    {
        (this.fab, this.history, this.dispatcher, this.settings) = (fab, history, dispatcher, settings.Validate());
        actual = new(history, fab.Definition);
        double span = history.End - history.Begin;
        if (span < Duration.Day || span > Simulator.MaximumDays / 2 * Duration.Day)
        {
            throw new InputException(
                $"The history covers {span / Duration.Day:N1} days. A replay needs from a day to fifty years.", "history");
        }

        FabHistory past = history.Until(Math.Round(history.Begin + Math.Min(LeadDays * Duration.Day, span / 10)));
        rerun = new(actual, StartsPlan.Of(fab, actual), settings.ToModel(), dispatcher, past, knowsReleases: true);
        cohort = new(actual, fab.Definition.Products.Count, rerun.Time);
    }

    public Replay Run(IStages stages) => Compare(stages.Run(
        new StudyStage<RunFigures>("replay", settings.ToModel().Name, settings.Seeds, RunSeed)
        {
            Label = ("Replaying the history", "runs"),
            DaysPerTask = (history.End - rerun.Time) / Duration.Day,
        }));

    private static string Describe(Trust trust, TrustCheck[] checks, Contrast cycleTime, GroupContrast[] groups)
    {
        TrustCheck worst = checks.MaxBy(check => (check.Grade, check.GapPercent))!;
        string[] differing = [.. groups.Where(group => group.Differs).Select(group => group.Name)];
        return trust switch
        {
            Trust.Good => "The model is good: it agrees with the history.",
            Trust.Fair => "The model is fair: use it to compare options, and take its figures as rough.",
            Trust.Unproven => "The model is unproven: the history is too short, or has too few lots, to test it.",
            _ => "The model is poor: do not rely on its figures.",
        }
        + (trust is Trust.Fair or Trust.Poor ? $" Its worst gap is {worst.GapPercent:0}%, in the check \"{worst.Name}\"." : "")
        + (cycleTime.GapPercent is { } gap
            ? $" Its cycle time is {cycleTime.Simulated:0.00} days, against {cycleTime.Actual:0.00} in the fab ({gap:+0.0;-0.0;0.0}%"
                + $"{(cycleTime.IsBeyondChance ? "" : ", within chance")})."
            : "")
        + (differing is [] ? "" : $" Look first at {string.Join(", ", differing.Take(3))}.");
    }

    private RunFigures RunSeed(int index, CancellationToken cancellation)
    {
        RerunFuture future = rerun.Run(settings.FirstSeed + index, history.End, history.End, cancellation);
        return RunFigures.Of(future.Tally, future.Passages, cohort);
    }

    private Replay Compare(RunFigures[] seeds)
    {
        RunFigures real = RunFigures.Of(actual.Between(rerun.Time, history.End, out int[] tools), actual.Passages.Values, cohort);
        Contrast Figure(Func<RunFigures, double?> figure, int comparisons = 1) =>
            Contrast.Of(figure(real), seeds.Select(figure), comparisons);

        HashSet<int> replayed =
            [.. rerun.Lots, .. actual.Starts.Where(start => start.First.Start > rerun.Time).Select(start => start.First.Lot)];
        (int stays, int missed) = actual.StaysAfter(rerun.Time, replayed);
        TrustCheck[] checks = TrustCheck.All(real, seeds, 100.0 * missed / Math.Max(1, stays));
        GroupContrast[] groups =
            GroupContrast.Of(fab.Definition, real.Tally, tools, history.RecordsStates, [.. seeds.Select(seed => seed.Tally)]);
        (Trust trust, Contrast cycleTime) = (checks.Max(check => check.Grade), Figure(run => run.CycleTimeDays()));
        Contrast held = Figure(run => run.Tally.Mean(run.Tally.Held));
        int products = real.Products.Count(product => product.Lots > 0);
        return new()
        {
            Fab = fab.Name,
            Dispatcher = dispatcher.Name,
            Settings = settings,
            Zone = history.Zone.Id,
            From = Clock.Date(rerun.Time),
            Until = Clock.Date(history.End),
            Trust = trust,
            Summary = Describe(trust, checks, cycleTime, groups),
            Warnings = [.. rerun.Warnings(), .. Doubts(checks[^1], missed, replayed, real)],
            IsFittedOnTheseDays = FittedDays.Between(fab, rerun.Time, history.End) > 0,
            Checks = checks,
            CycleTimeDays = cycleTime,
            Wip = Figure(run => run.Wip.Average()),
            LotsOnHold = history.RecordsHolds ? held : new(null, null, null, null),
            Products =
            [
                .. from product in real.Products.Index()
                   where product.Item.Lots > 0
                   let days = Figure(run => run.CycleTimeDays(product.Index), products)
                   orderby days.IsBeyondChance descending, Math.Abs(days.GapPercent ?? 0) descending
                   select new ProductContrast(fab.Definition.Products[product.Index].Name, product.Item.Lots, days),
            ],
            ToolGroups = groups,
            WipOverTime =
                [.. real.Wip.Select((_, step) => new WipAt(Clock.Date(RunFigures.TimeOf(real.Tally, step)), Figure(run => run.Wip[step])))],
            LeftOut = history.LeftOut,
        };
    }

    private IEnumerable<string> Doubts(TrustCheck lacking, int missed, HashSet<int> replayed, RunFigures real)
    {
        if (lacking.Grade != Trust.Good)
        {
            string[] lots =
            [
                .. actual.Passages.Values.Where(lot => lot.Out > rerun.Time && !replayed.Contains(lot.Lot))
                    .Select(lot => history.Lots[lot.Lot]),
            ];
            yield return $"The replay lacks {Phrase.Count(missed, "stay")} ({lacking.GapPercent:0.#}%). "
                + "The model lacks their product or step, or their lot first shows in the middle of its route."
                + (lots is [] ? "" : $" These lots are not replayed: {StateDoubts.Some(lots)}.");
        }

        if (real.Products.Sum(product => product.Lots) is var measured && cohort.Unfinished > MostUnfinishedShare * measured)
        {
            yield return $"Of the {measured:N0} lots whose cycle time is compared, {cohort.Unfinished:N0} are not seen to finish. "
                + "They count with their time until the history's end, so the actual cycle time is rough.";
        }

        string[] unmeasured =
        [
            .. actual.Starts.Select(start => start.Product).Distinct().Where(product => real.Products[product].Lots == 0)
                .Select(product => fab.Definition.Products[product].Name),
        ];
        if (unmeasured is not [])
        {
            yield return "Too few lots of these products are seen from start to finish, so their cycle time is not checked: "
                + $"{StateDoubts.Some(unmeasured)}.";
        }
    }
}
