using System.Text.Json.Serialization;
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
internal sealed record RunState(int Number, RunStatus Status, DateTimeOffset Since, string? Reason = null)
{
    /// <summary>Set where a lost orchestration was replaced.</summary>
    public Recovery? Recovery { get; init; }
}

/// <summary>Where a run was when it was recovered, and how many times in a row it has been recovered there.</summary>
internal sealed record Recovery(StageKind? Stage, [property: JsonPropertyName("generation")] int Number, int Times);

/// <summary>Where a run was when its latest stage began.</summary>
internal sealed record RunProgress(StageKind Stage, [property: JsonPropertyName("generation")] int Number, DateTimeOffset? ExpectedEnd)
{
    public const string File = "progress.json";
}
