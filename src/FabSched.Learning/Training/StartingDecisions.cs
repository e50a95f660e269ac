using FabSched.Learning.Policies;
using FabSched.Simulation;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Training;

/// <summary>Watches a dispatcher make its other decisions while its order is sampled, and gives weights that do the same.</summary>
internal sealed class StartingDecisions
{
    private readonly ByDecision<JudgeImitation> imitations;
    private readonly Decision[] learned;

    /// <summary>A decision that the dispatcher makes is learned, whether or not the settings ask for it.</summary>
    public StartingDecisions(TrainingSettings settings, IReadOnlyList<Snapshot> snapshots, Dispatcher from)
    {
        imitations = new(decision => from.Judges[decision] is { } judge ? new(judge, decision) : null);
        learned = [.. Asked(settings, snapshots), .. imitations.Entries.Select(imitation => imitation.Decision)];
        Watched = from.With(from.Name, new(decision => imitations[decision]));
    }

    /// <summary>The dispatcher to sample.</summary>
    public Dispatcher Watched { get; }

    /// <summary>The decisions that the settings name and that arise in one of the fabs.</summary>
    public static IEnumerable<Decision> Asked(TrainingSettings settings, IEnumerable<Snapshot> snapshots) => Decision.All.Where(decision =>
        settings.DecisionNames.Contains(decision.Name) && snapshots.Any(each => decision.Arises(FabTables.Of(each.Fab, each.Model))));

    /// <summary>Call it after the sampling.</summary>
    public PolicyDecisions Learn() => new(
        Watched.WeighsSetups,
        new(decision => learned.Contains(decision) ? imitations[decision]?.Weights() ?? [.. decision.Start.Weights] : null));
}
