using FabSched.Studies.Stages;

namespace FabSched.Service.Runs;

internal enum RunStatus
{
    /// <summary>Running, but no worker has taken it up yet. Reported, and never stored.</summary>
    Pending,
    Running,
    Paused,
    Completed,
    Failed,
    Cancelled,
}

/// <summary>One entry in the history of a run. The one with the highest number holds.</summary>
internal sealed record RunState(int Number, RunStatus Status, DateTimeOffset Since, string? Reason = null);

/// <summary>Where a run was when its latest stage began.</summary>
internal sealed record RunProgress(StageKind Stage, int Generation, DateTimeOffset? ExpectedEnd)
{
    public const string File = "progress.json";
}
