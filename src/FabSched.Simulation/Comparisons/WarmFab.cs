using System.Collections.Concurrent;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Stages;
using FabSched.Simulation.Tables;
using FabSched.Simulation.WhatIfs;
using static System.FormattableString;

namespace FabSched.Simulation.Comparisons;

/// <summary>A fab's warm snapshots, from which a study makes its comparisons.</summary>
internal sealed class WarmFab
{
    public const string RolloutStage = "evaluation-rollouts";

    private readonly IStages stages;
    private readonly EvaluationSettings settings;
    private readonly SimulatorPool simulators;

    /// <summary>By the what-if's name, so that its tables are built once.</summary>
    private readonly ConcurrentDictionary<string, Lazy<ChangedFab>> changedFabs = [];

    public WarmFab(IStages stages, Fab fab, EvaluationSettings settings)
    {
        (this.stages, this.settings) = (stages, settings);
        Snapshots = stages.WarmUp(EvaluationSteps.WarmUps(fab, settings));
        simulators = new(Fab, Snapshots[0].Model);
    }

    public IReadOnlyList<Snapshot> Snapshots { get; }

    /// <summary>With its starts scaled, as it is simulated.</summary>
    public Fab Fab => Snapshots[0].Fab;

    /// <summary>A sentence for each comparison so far whose seeds ran out before the precision was reached.</summary>
    public List<string> Shortfalls { get; } = [];

    private double NowSeconds => Snapshots[0].State.Now;

    /// <summary>The comparison that the settings ask for, with all its warnings.</summary>
    public Evaluation Compare(IReadOnlyList<Dispatcher> dispatchers, Challenge? subject = null)
    {
        WhatIf[] whatIfs = WhatIf.ParseAll(settings.WhatIf, Fab, Snapshots[0].Model, orders: new(Fab.Definition, settings.Plans));
        Goal goal = new(settings.Precision ?? 0, WhatIfsCompete: false,
            [rollout => rollout.CycleTimeDays, rollout => settings.Objective == "paper" ? rollout.PaperCost : rollout.FlowCost]);
        var rollouts = Run((RolloutStage, "Evaluating", 0), settings, dispatchers, whatIfs, goal);
        Outlook[] outlooks = [OutlookOf(null), .. whatIfs.Select(OutlookOf)];
        Evaluation evaluation = EvaluationSteps.Summarise(Fab.Name, settings, Names(dispatchers), rollouts, subject, outlooks);
        return evaluation with
        {
            Warnings = [.. outlooks[0].Warnings, .. evaluation.Warnings, .. Shortfalls],
            WhatIfs = [.. evaluation.WhatIfs.Select(Warned)],
        };

        WhatIfResult Warned(WhatIfResult result, int at)
        {
            IEnumerable<Statistic> figures = result.Results.SelectMany(each => Measure.All.Select(measure => measure.Of(each)));
            IEnumerable<string> idle = new IdleChanges(Changed(whatIfs[at]), settings.Days, dispatchers)
                .Warnings(noFigureChanged: figures.All(figure => figure.Difference?.IsNone != false));
            return result with { Warnings = [.. idle, .. outlooks[at + 1].Warnings.Except(outlooks[0].Warnings), .. result.Warnings] };
        }
    }

    /// <summary>Runs one of a study's comparisons, with what-ifs that the study made. The study must add any warnings about them.</summary>
    /// <param name="stage">Its name in the store.</param>
    /// <param name="dispatchers">Each runs in the unchanged fab and in each what-if.</param>
    /// <param name="whatIfs">Paired with the unchanged fab.</param>
    /// <param name="rolloutsAfter">The rollouts of the study's later comparisons, for the progress display.</param>
    /// <param name="freshSeeds">If given, use this many new seeds, which follow those of the settings.</param>
    public Evaluation Compare(
        string stage, IReadOnlyList<Dispatcher> dispatchers, WhatIf[] whatIfs, int rolloutsAfter, int? freshSeeds = null)
    {
        EvaluationSettings used = settings with { Precision = null, MostSeeds = null };
        used = freshSeeds is { } seeds ? used with { FirstSeed = used.FirstSeed + used.Seeds, Seeds = seeds } : used;
        return Compare(stage, used, dispatchers, whatIfs, rolloutsAfter, new(0, WhatIfsCompete: false, []));
    }

    /// <summary>The same for what-ifs of which the best is wanted. With a precision, they race.</summary>
    /// <param name="stage">Its name in the store.</param>
    /// <param name="dispatcher">Today's.</param>
    /// <param name="whatIfs">Paired with the unchanged fab.</param>
    /// <param name="rolloutsAfter">Those of the study's later comparisons.</param>
    /// <param name="lotsPerDay">If given, the best leaves the fewest lots. By Little's law, a day of precision is this many.</param>
    public Evaluation Rank(string stage, Dispatcher dispatcher, WhatIf[] whatIfs, int rolloutsAfter, double? lotsPerDay)
    {
        Func<EvaluationRollout, double?> burden = lotsPerDay is null ? rollout => rollout.CycleTimeDays : rollout => rollout.Wip[^1];
        Goal goal = new((settings.Precision ?? 0) * (lotsPerDay ?? 1), WhatIfsCompete: true, [burden]);
        return Compare(stage, settings, [dispatcher], whatIfs, rolloutsAfter, goal);
    }

    public Outlook OutlookOf(WhatIf? whatIf) =>
        new(Fab.Definition, whatIf is null ? null : Changed(whatIf), NowSeconds, settings.RolloutDays);

    private static string[] Names(IEnumerable<Dispatcher> dispatchers) => [.. dispatchers.Select(dispatcher => dispatcher.Name)];

    private ChangedFab Changed(WhatIf whatIf) => changedFabs.GetOrAdd(whatIf.Name, _ => new(() =>
        new ChangedFab(whatIf, FabTables.Of(Fab, Snapshots[0].Model), NowSeconds, NowSeconds + settings.Settle * Duration.Day))).Value;

    private Evaluation Compare(
        string stage, EvaluationSettings used, IReadOnlyList<Dispatcher> dispatchers, WhatIf[] whatIfs, int rolloutsAfter, Goal goal)
    {
        used = used with { WhatIf = [.. whatIfs.Select(whatIf => whatIf.Name)] };
        var rollouts = Run((stage, "Simulating", rolloutsAfter), used, dispatchers, whatIfs, goal);
        Outlook[] outlooks = [OutlookOf(null), .. whatIfs.Select(OutlookOf)];
        return EvaluationSteps.Summarise(Fab.Name, used, Names(dispatchers), rollouts, subject: null, outlooks);
    }

    /// <summary>Runs a stage for each round. Returns the rollouts by scenario (0 is the unchanged fab) and dispatcher.</summary>
    private Func<int, int, EvaluationRollout[]> Run(
        (string Name, string Title, int After) stage, EvaluationSettings used, IReadOnlyList<Dispatcher> all, WhatIf[] whatIfs, Goal goal)
    {
        Entrant[] entrants =
        [
            .. all.Select((_, dispatcher) => new Entrant(dispatcher == 0 ? null : 0, !goal.WhatIfsCompete)),
            .. whatIfs.SelectMany(_ => all.Select((_, dispatcher) => new Entrant(dispatcher, goal.WhatIfsCompete))),
        ];
        Race<EvaluationRollout> race = new Race<EvaluationRollout>(entrants, used.Rounds(), goal.Precision, goal.Figures).Run(RunRound);
        if (used.Precision is not null && race.Open.Select(NameOf).ToArray() is [_, ..] open)
        {
            Shortfalls.Add(Invariant($"After {used.Rounds()[^1]} seeds, the difference is less exact than {used.Precision} days for ") +
                $"{Phrase.List(open)}. Allow more seeds with mostSeeds, or ask for less precision.");
        }

        return (scenario, dispatcher) => [.. race.Results[scenario * all.Count + dispatcher]];

        // Tasks go seed by seed within a scenario, so that any stretch of them is about as much work.
        Func<int, int, EvaluationRollout> RunRound(int round, int[] running, int[] seeds)
        {
            (int Entrant, int Seed)[] tasks =
                [.. from entrant in running from seed in seeds orderby entrant / all.Count, seed select (entrant, seed)];
            StudyStage<EvaluationRollout> work = new(round == 0 ? stage.Name : $"{stage.Name}-{round}", used.Model, tasks.Length, RunTask)
            {
                Label = (stage.Title, "rollouts"),
                DaysPerTask = used.RolloutDays,
                TasksAfter = stage.After,
            };
            Dictionary<(int, int), EvaluationRollout> results = tasks.Zip(stages.Run(work)).ToDictionary();
            return (entrant, seed) => results[(entrant, seed)];

            EvaluationRollout RunTask(int task, CancellationToken stop) =>
                Rollout(used, WhatIfOf(tasks[task].Entrant), all[tasks[task].Entrant % all.Count], tasks[task].Seed, stop);
        }

        WhatIf? WhatIfOf(int entrant) => entrant < all.Count ? null : whatIfs[entrant / all.Count - 1];

        string NameOf(int entrant) => WhatIfOf(entrant) is not { } whatIf ? Phrase.Dispatcher(all[entrant].Name)
            : all.Count == 1 ? whatIf.Name
            : $"{whatIf.Name} under {Phrase.Dispatcher(all[entrant % all.Count].Name)}";
    }

    private EvaluationRollout Rollout(EvaluationSettings used, WhatIf? whatIf, Dispatcher dispatcher, int place, CancellationToken stop)
    {
        (Snapshot start, long seed) = (Snapshots[used.SnapshotOf(place)], used.FirstSeed + place);
        start = whatIf is null ? start : Changed(whatIf).Carry(start, seed);
        (Fab fab, SimulationModel model) = whatIf is null ? (Fab, Snapshots[0].Model) : (start.Fab, start.Model);
        return simulators.Use(fab, model, simulator => EvaluationSteps.Rollout(used, simulator, start, dispatcher, seed, stop));
    }

    /// <summary>What a <see cref="Race{T}"/> goes by. Unless the what-ifs compete, the dispatchers do.</summary>
    private sealed record Goal(double Precision, bool WhatIfsCompete, Func<EvaluationRollout, double?>[] Figures);
}
