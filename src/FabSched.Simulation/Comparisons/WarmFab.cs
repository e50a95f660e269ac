using FabSched.Simulation.Stages;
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
        simulators = new(Snapshots[0].Fab, Snapshots[0].Model);
    }

    public IReadOnlyList<Snapshot> Snapshots { get; }

    /// <summary>The comparison that the settings ask for.</summary>
    public Evaluation Compare(IReadOnlyList<Dispatcher> dispatchers, Challenge? subject = null) => Compare(
        RolloutStage, settings, dispatchers, WhatIf.ParseAll(settings.WhatIf, Snapshots[0].Fab, Snapshots[0].Model), 0, subject);

    /// <summary>One of a study's several comparisons, with what-ifs that the study has made up.</summary>
    public Evaluation Compare(string stage, IReadOnlyList<Dispatcher> dispatchers, WhatIf[] whatIfs, int rolloutsAfter) =>
        Compare(stage, settings with { WhatIf = [.. whatIfs.Select(whatIf => whatIf.Name)] }, dispatchers, whatIfs, rolloutsAfter, null);

    private Evaluation Compare(
        string name, EvaluationSettings used, IReadOnlyList<Dispatcher> dispatchers, WhatIf[] whatIfs, int after, Challenge? subject)
    {
        StudyStage<EvaluationRollout> stage = new(name, used.Model, used.RolloutCount(dispatchers.Count), (index, stop) =>
            simulators.Use(simulator => EvaluationSteps.Rollout(used, dispatchers, index, at => Snapshots[at], simulator, stop, whatIfs)))
        {
            Label = (name == RolloutStage ? "Evaluating" : "Simulating", "rollouts"),
            DaysPerTask = used.RolloutDays,
            TasksAfter = after,
        };
        string[] names = [.. dispatchers.Select(dispatcher => dispatcher.Name)];
        return EvaluationSteps.Summarise(Snapshots[0].Fab.Name, used, names, stages.Run(stage), subject);
    }
}
