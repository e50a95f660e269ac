using FabSched.Simulation.Fabs;
using FabSched.Simulation.Stages;
using FabSched.Simulation.Tables;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Comparisons;

/// <summary>A fab's warm snapshots, from which a study makes its comparisons.</summary>
internal sealed class WarmFab
{
    public const string RolloutStage = "evaluation-rollouts";

    private readonly IStages stages;
    private readonly EvaluationSettings settings;
    private readonly SimulatorPool simulators;

    public WarmFab(IStages stages, Fab fab, EvaluationSettings settings)
    {
        (this.stages, this.settings) = (stages, settings);
        Snapshots = stages.WarmUp(EvaluationSteps.WarmUps(fab, settings));
        simulators = new(Fab, Snapshots[0].Model);
    }

    public IReadOnlyList<Snapshot> Snapshots { get; }

    /// <summary>With its starts scaled, as it is simulated.</summary>
    public Fab Fab => Snapshots[0].Fab;

    private double NowSeconds => Snapshots[0].State.Now;

    /// <summary>The comparison that the settings ask for, with all its warnings.</summary>
    public Evaluation Compare(IReadOnlyList<Dispatcher> dispatchers, Challenge? subject = null)
    {
        WhatIf[] whatIfs = WhatIf.ParseAll(settings.WhatIf, Fab, Snapshots[0].Model, orders: new(Fab.Definition, settings.Plans));
        EvaluationRollout[] rollouts = stages.Run(Stage(RolloutStage, settings, dispatchers, whatIfs));
        Outlook[] outlooks = [OutlookOf(null), .. whatIfs.Select(OutlookOf)];
        Evaluation evaluation = EvaluationSteps.Summarise(Fab.Name, settings, Names(dispatchers), rollouts, subject, outlooks);
        return evaluation with
        {
            Warnings = [.. outlooks[0].Warnings, .. evaluation.Warnings],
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

    /// <summary>One of a study's several comparisons, with what-ifs that the study has made up and must warn of itself.</summary>
    /// <param name="stage">Its name in the store.</param>
    /// <param name="dispatchers">Each runs in the unchanged fab and in each what-if.</param>
    /// <param name="whatIfs">Paired with the unchanged fab.</param>
    /// <param name="rolloutsAfter">Those of the study's later comparisons.</param>
    /// <param name="freshSeeds">If given, this many seeds that follow the settings' own take their place.</param>
    public Evaluation Compare(
        string stage, IReadOnlyList<Dispatcher> dispatchers, WhatIf[] whatIfs, int rolloutsAfter, int? freshSeeds = null)
    {
        EvaluationSettings used = settings with { WhatIf = [.. whatIfs.Select(whatIf => whatIf.Name)] };
        used = freshSeeds is { } seeds ? used with { FirstSeed = used.FirstSeed + used.Seeds, Seeds = seeds } : used;
        EvaluationRollout[] rollouts =
            stages.Run(Stage(stage, used, dispatchers, whatIfs) with { Label = ("Simulating", "rollouts"), TasksAfter = rolloutsAfter });
        Outlook[] outlooks = [OutlookOf(null), .. whatIfs.Select(OutlookOf)];
        return EvaluationSteps.Summarise(Fab.Name, used, Names(dispatchers), rollouts, subject: null, outlooks);
    }

    public Outlook OutlookOf(WhatIf? whatIf) =>
        new(Fab.Definition, whatIf is null ? null : Changed(whatIf), NowSeconds, settings.RolloutDays);

    private static string[] Names(IEnumerable<Dispatcher> dispatchers) => [.. dispatchers.Select(dispatcher => dispatcher.Name)];

    private ChangedFab Changed(WhatIf whatIf) =>
        new(whatIf, FabTables.Of(Fab, Snapshots[0].Model), NowSeconds, NowSeconds + settings.Settle * Duration.Day);

    private StudyStage<EvaluationRollout> Stage(string name, EvaluationSettings used, IReadOnlyList<Dispatcher> all, WhatIf[] whatIfs) =>
        new(name, used.Model, used.RolloutCount(all.Count), (index, stop) =>
            simulators.Use(simulator => EvaluationSteps.Rollout(used, all, index, at => Snapshots[at], simulator, stop, whatIfs)))
        {
            Label = ("Evaluating", "rollouts"),
            DaysPerTask = used.RolloutDays,
        };
}
