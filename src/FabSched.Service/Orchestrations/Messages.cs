using FabSched.Service.Runs;
using FabSched.Studies.Stages;

namespace FabSched.Service.Orchestrations;

// All that passes through an orchestration's history. Fabs, snapshots, weights and results stay in the artifact store.
// Histories outlive an upgrade, so a field here is never renamed, and a new one needs a default.

/// <summary>What one execution of the orchestration hands to the next.</summary>
/// <param name="Attempt">The run that it drives.</param>
/// <param name="Stage">The stage to run, or null to ask the store first.</param>
/// <param name="WorkSecondsPerDay">The CPU seconds that one simulated day has taken, or 0 while that is unknown.</param>
/// <param name="Failures">The number of times in a row that a stage has failed.</param>
internal sealed record RunCursor(Attempt Attempt, Stage? Stage = null, double WorkSecondsPerDay = 0, int Failures = 0)
{
    /// <summary>An execution of version 1 runs its whole stage, and has to be replayed so. Version 2 runs a slice.</summary>
    public const int SlicedVersion = 2;

    public int FormatVersion { get; init; } = 1;

    /// <summary>What the stage's earlier slices returned, and how long they took.</summary>
    public long[] CostBits { get; init; } = [];

    public double ElapsedSeconds { get; init; }

    /// <summary>The start of an attempt, which asks the store what is left to do.</summary>
    public static RunCursor Start(Attempt attempt) => new(attempt) { FormatVersion = SlicedVersion };
}

/// <summary>Some consecutive tasks of a stage, for one activity.</summary>
internal sealed record TaskGroup(Attempt Attempt, Stage Stage, int First, int Count);

/// <summary>
/// The results of one activity. Costs travel as their bits, so that no serialiser can round them. Empty if the attempt is over.
/// </summary>
internal sealed record GroupResult(long[] CostBits, double WorkSeconds);

/// <summary>A stage whose tasks have all run, and how long that took by the clock.</summary>
internal sealed record StageResult(Stage Stage, long[] CostBits, double ElapsedSeconds);

/// <summary>Asks for the next stage, after closing the one that has just run, if any.</summary>
internal sealed record Advance(Attempt Attempt, StageResult? Finished);

/// <summary>Null when there is nothing more to do in this attempt.</summary>
internal sealed record NextStage(Stage? Stage);

internal sealed record Failure(Attempt Attempt, string Reason);
