using FabSched.Service.Runs;
using FabSched.Studies.Stages;

namespace FabSched.Service.Api;

/// <summary>What the API says of any run.</summary>
internal record RunView
{
    public required string Id { get; init; }

    public required RunStatus Status { get; init; }

    /// <summary>Why it failed.</summary>
    public string? Error { get; init; }

    /// <summary>Its result in a sentence, once it has completed.</summary>
    public string? Summary { get; init; }

    /// <summary>About the request and what has changed since. A result has warnings of its own. Left out of lists.</summary>
    public IReadOnlyList<string>? Warnings { get; init; }

    public required DateTimeOffset Created { get; init; }

    /// <summary>When it came to its present status.</summary>
    public required DateTimeOffset Since { get; init; }

    public StageKind? Stage { get; init; }

    /// <summary>The number of generations finished; 0 except in a training.</summary>
    public required int Generation { get; init; }

    /// <summary>At the pace of the last generation, if it does not stop early.</summary>
    public long? SecondsLeft { get; init; }

    /// <summary>What can be fetched from under its route. Left out of lists.</summary>
    public IReadOnlyList<string>? Files { get; init; }
}
