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
    private Fab Fab => Snapshots[0].Fab;

    private double NowSeconds => Snapshots[0].State.Now;

    /// <summary>The comparison that the settings ask for, with all its warnings.</summary>
    public Evaluation Compare(IReadOnlyList<Dispatcher> dispatchers, Challenge? subject = null)
    {
        WhatIf[] whatIfs = WhatIf.ParseAll(settings.WhatIf, Fab, Snapshots[0].Model);
        Evaluation evaluation = Summarise(settings, dispatchers, stages.Run(Stage(RolloutStage, settings, dispatchers, whatIfs)), subject);
        Outlook unchanged = OutlookOf(null);
        return evaluation with
        {
            Warnings = [.. Foreseen(unchanged, evaluation.Results), .. evaluation.Warnings],
            WhatIfs = [.. evaluation.WhatIfs.Zip(whatIfs, Warned)],
        };

        WhatIfResult Warned(WhatIfResult result, WhatIf whatIf)
        {
            ChangedFab changed = Changed(whatIf);
            string[] idle = [.. new IdleChanges(changed, settings.Days, dispatchers).Warnings()];
            IEnumerable<Statistic> figures = result.Results.SelectMany(each => Measure.All.Select(measure => measure.Of(each)));
            if (idle is [] && figures.All(figure => figure.Difference?.IsNone != false))
            {
                idle = ["No figure changed on any seed. Check that the change touches lots in the days that are counted."];
            }

            Outlook ahead = new(Fab.Definition, changed, NowSeconds, settings.RolloutDays);
            return result with { Warnings = [.. idle, .. Foreseen(ahead, result.Results).Except(unchanged.Warnings), .. result.Warnings] };
        }
    }

    /// <summary>One of a study's several comparisons, with what-ifs that the study has made up and must warn of itself.</summary>
    public Evaluation Compare(string stage, IReadOnlyList<Dispatcher> dispatchers, WhatIf[] whatIfs, int rolloutsAfter)
    {
        EvaluationSettings used = settings with { WhatIf = [.. whatIfs.Select(whatIf => whatIf.Name)] };
        StudyStage<EvaluationRollout> rollouts =
            Stage(stage, used, dispatchers, whatIfs) with { Label = ("Simulating", "rollouts"), TasksAfter = rolloutsAfter };
        return Summarise(used, dispatchers, stages.Run(rollouts), subject: null);
    }

    public Outlook OutlookOf(WhatIf? whatIf) =>
        new(Fab.Definition, whatIf is null ? null : Changed(whatIf), NowSeconds, settings.RolloutDays);

    /// <summary>An overload that the rollouts showed has its warning already.</summary>
    public static IEnumerable<string> Foreseen(Outlook outlook, IReadOnlyList<DispatcherResult> results) =>
        outlook.Warnings.Where(warning => warning != outlook.Overload || results.All(result => result.PilesUpAt is null));

    private ChangedFab Changed(WhatIf whatIf) =>
        new(whatIf, FabTables.Of(Fab, Snapshots[0].Model), NowSeconds, NowSeconds + settings.Settle * Duration.Day);

    private StudyStage<EvaluationRollout> Stage(string name, EvaluationSettings used, IReadOnlyList<Dispatcher> all, WhatIf[] whatIfs) =>
        new(name, used.Model, used.RolloutCount(all.Count), (index, stop) =>
            simulators.Use(simulator => EvaluationSteps.Rollout(used, all, index, at => Snapshots[at], simulator, stop, whatIfs)))
        {
            Label = ("Evaluating", "rollouts"),
            DaysPerTask = used.RolloutDays,
        };

    private Evaluation Summarise(EvaluationSettings used, IReadOnlyList<Dispatcher> all, EvaluationRollout[] done, Challenge? subject) =>
        EvaluationSteps.Summarise(Fab.Name, used, [.. all.Select(dispatcher => dispatcher.Name)], done, subject);
}
