using FabSched.Learning.Policies;
using FabSched.Simulation;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Training;

/// <summary>Watches a dispatcher wait and maintain while its decisions are sampled, and gives weights that do the same.</summary>
internal sealed class StartingDecisions
{
    /// <summary>So little against waiting that the first generation's noise already tries it.</summary>
    private const float Reluctance = -0.2f;

    private readonly JudgeImitation? wait, maintain;
    private readonly bool waits, maintains;

    /// <summary>A decision that the dispatcher makes is learned, whether or not the settings ask for it.</summary>
    public StartingDecisions(TrainingSettings settings, IReadOnlyList<Snapshot> snapshots, Dispatcher from)
    {
        wait = from.Wait is null ? null : new(from.Wait, JudgeFeatures.Wait);
        maintain = from.Maintain is null ? null : new(from.Maintain, JudgeFeatures.Maintain);
        waits = wait is not null || settings.DecisionNames.Contains("wait");
        maintains = maintain is not null || TimesMaintenance(settings, snapshots);
        Watched = from.With(from.Name, wait, maintain);
    }

    /// <summary>The dispatcher to sample.</summary>
    public Dispatcher Watched { get; }

    public static bool TimesMaintenance(TrainingSettings settings, IEnumerable<Snapshot> snapshots) =>
        settings.DecisionNames.Contains("maintain") && snapshots.Any(snapshot => FabTables.Of(snapshot.Fab, snapshot.Model).HasWindows);

    /// <summary>Call it after the sampling.</summary>
    public PolicyDecisions Learn() => new(
        Watched.WeighsSetups,
        waits ? wait?.Weights() ?? NeverWait() : null,
        maintains ? maintain?.Weights() ?? [.. ((LinearJudge)BuiltInJudges.Maintain).Weights] : null);

    private static float[] NeverWait() =>
        [.. JudgeFeatures.Wait.Select((_, at) => (WaitFeature)at is WaitFeature.ChangesSetup or WaitFeature.BatchShort ? Reluctance : 0)];
}
