using System.Text.Json;
using System.Text.Json.Serialization;
using FabSched.Simulation.Live;

namespace FabSched.Serving;

/// <summary>What to start now, and why. Each lot of the request that waits or is on hold is either in the order or blocked.</summary>
/// <param name="Starts">The jobs to start. Those of one tool group are in the order in which they took their tools.</param>
/// <param name="Order">The lots that an idle tool could take, first to last.</param>
/// <param name="Blocked">The lots that no tool could take.</param>
internal sealed record DispatchAnswer(
    IReadOnlyList<JobStart> Starts,
    IReadOnlyList<RankedLot> Order,
    [property: JsonPropertyName("held")] IReadOnlyList<BlockedLot> Blocked)
{
    /// <summary>The tools to leave idle, though a waiting lot could start on them.</summary>
    public IReadOnlyList<IdleTool> Idle { get; init; } = [];

    /// <summary>The maintenance to start now, on idle tools.</summary>
    public IReadOnlyList<MaintenanceStart> Maintenance { get; init; } = [];

    /// <summary>What each busy tool would start next. Absent unless it was asked for.</summary>
    public IReadOnlyList<ToolQueue>? NextUp { get; init; }

    /// <summary>When to ask again if no lot arrives and no tool frees before. Absent where time alone changes nothing.</summary>
    public DateTime? AskAgainAt { get; init; }

    /// <summary>The lots and tools that were left out, where the request asks for that.</summary>
    public IReadOnlyList<SkippedEntry> Skipped { get; init; } = [];

    /// <summary>A sentence for each reason not to trust the answer.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, AnswerJson.Default.DispatchAnswer);
}

/// <summary>A lot, or a batch of them, on a tool, with the setup and the reticle that their step needs.</summary>
internal sealed record JobStart(string Tool, string Group, IReadOnlyList<string> Lots, string? Setup = null, string? Reticle = null)
{
    /// <summary>The sentence of the lot that leads it.</summary>
    public string Why { get; init; } = "";

    /// <summary>Whether the tool must be set up before the job can run.</summary>
    public bool ChangesSetup { get; init; }

    /// <summary>Absent unless the dispatcher chose this tool over another idle one.</summary>
    public string? WhyThisTool { get; init; }
}

/// <summary>A busy tool, and the jobs that it would start one after another if it came free now.</summary>
internal sealed record ToolQueue(string Tool, string Group, IReadOnlyList<NextJob> Jobs);

/// <summary>A lot or a batch in a <see cref="ToolQueue"/>.</summary>
internal sealed record NextJob(IReadOnlyList<string> Lots, bool ChangesSetup, string? Setup = null, string? Reticle = null);

/// <summary>A tool that is kept free, the lots that it could have started, and the reason in a word and in a sentence.</summary>
internal sealed record IdleTool(string Tool, string Group, IReadOnlyList<string> Lots, WaitReason Reason, string Why);

[JsonConverter(typeof(InCamelCase<WaitReason>))]
internal enum WaitReason
{
    SpareSetup,
    FillBatch,

    /// <summary>Another tool is being set up for these lots, and needs them for its run.</summary>
    MinimumRun,

    /// <summary>The lots would open a queue-time window that they are likely to overrun.</summary>
    QueueTime,
}

internal sealed record MaintenanceStart(string Tool, string Group, string Calendar, string Why);

/// <summary>A lot's place in the order.</summary>
internal sealed record RankedLot
{
    public required string Lot { get; init; }

    public required string Group { get; init; }

    /// <summary>Absent where other lots took the tools.</summary>
    public string? Tool { get; init; }

    /// <summary>All the lots that start with it, itself included. Absent unless it starts at a batch step.</summary>
    public IReadOnlyList<string>? Batch { get; init; }

    /// <summary>The test that let it start before a lot that waits, or that gave its tool to another lot.</summary>
    public required Tier Tier { get; init; }

    public required int Priority { get; init; }

    /// <summary>The least setup time over the idle tools that may take it.</summary>
    public required float SetupSeconds { get; init; }

    /// <summary>Lower goes first.</summary>
    public required float Score { get; init; }

    /// <summary>The features that moved the score most, the strongest first. A rule has none.</summary>
    public required IReadOnlyList<Reason> Reasons { get; init; }

    /// <summary>Why it starts or waits, in a sentence with the fab's own figures.</summary>
    public required string Why { get; init; }
}

/// <summary>The tests that order two lots.</summary>
[JsonConverter(typeof(InCamelCase<Tier>))]
internal enum Tier
{
    /// <summary>No test decided, since it did not compete with another lot for a tool.</summary>
    Alone,
    QueueTime,

    /// <summary>Under the paper's model, lots that have not begun their route go last.</summary>
    Started,
    Priority,
    Setup,
    Score,

    /// <summary>The earlier due date, and then a fixed order.</summary>
    Tie,

    /// <summary>One of the two lots is made to wait.</summary>
    Wait,
}

/// <summary>A feature's raw value, and its effect: the score minus the score with that feature at its training mean.</summary>
internal sealed record Reason(string Feature, float Value, float Effect);

internal sealed record BlockedLot(string Lot, string Group, Obstacle Reason, string Why);

/// <summary>Why no tool can take a lot.</summary>
[JsonConverter(typeof(InCamelCase<Obstacle>))]
internal enum Obstacle
{
    NoIdleTool,
    DedicatedToolNotIdle,
    MinimumRun,
    BatchBelowMinimum,
    OnHold,
    AllowedToolsNotIdle,
    QualifiedToolsNotIdle,
    NoQualifiedTool,
    Reticle,
    Closed,
}
