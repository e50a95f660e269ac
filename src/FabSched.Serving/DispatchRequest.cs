using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;

namespace FabSched.Serving;

/// <summary>A fab at one moment, as its manufacturing execution system knows it. A time without a zone is UTC.</summary>
internal sealed record DispatchRequest
{
    public const int MostBytes = 16 << 20;
    public const int MostLots = 20_000;
    public const int MostTools = 20_000;

    /// <summary>The lots that could start are scored together, at a cost that grows with the square of their number.</summary>
    public const int MostLegalLots = 5_000;

    public const int MostIdLength = 200;

    /// <summary>For the host to find the fab by. The service that answers already has its fab.</summary>
    public string? Fab { get; init; }

    public required DateTime Time { get; init; }

    /// <summary>Whose allocation rules apply: <c>testbed</c>, the default, or <c>paper</c>.</summary>
    public string? Model { get; init; }

    /// <summary>Whether lots inside a queue-time window go ahead of any priority. By default they do not.</summary>
    public bool? QueueTimeFirst { get; init; }

    public required IReadOnlyList<RequestLot> Lots { get; init; }

    /// <summary>A tool that is not listed is busy.</summary>
    public required IReadOnlyList<RequestTool> Tools { get; init; }

    /// <exception cref="Simulation.InputException">The JSON is not of this form. Names and ranges are checked on dispatch.</exception>
    public static DispatchRequest Parse(ReadOnlySpan<byte> json) => json.Length <= MostBytes
        ? StrictJson.Parse<DispatchRequest>(json)
        : throw StrictJson.Fault("", $"is larger than the limit of {MostBytes:N0} bytes");
}

internal enum LotActivity
{
    Waiting,
    Processing,
    Moving,
}

/// <summary>A lot in a request. <see cref="LotDefaults"/> fills in what is left out.</summary>
internal sealed record RequestLot
{
    public required string Id { get; init; }

    public required string Product { get; init; }

    /// <summary>The step that it waits for, is in, or has just left.</summary>
    public required StepId Step { get; init; }

    /// <summary>Only a waiting lot, the default, is dispatched. The others tell the policy what is coming.</summary>
    public LotActivity? State { get; init; }

    public int? Priority { get; init; }

    public int? Wafers { get; init; }

    public DateTime? Release { get; init; }

    public DateTime? Due { get; init; }

    public DateTime? WaitingSince { get; init; }

    /// <summary>The sum of its waits at earlier steps.</summary>
    public double? EarlierWaitingSeconds { get; init; }

    public IReadOnlyList<RequestDedication>? Dedications { get; init; }

    /// <summary>Set while the lot is inside a critical-queue-time window.</summary>
    public DateTime? QueueTimeDeadline { get; init; }
}

/// <summary>A step that a lot must run on one particular tool.</summary>
internal sealed record RequestDedication(StepId Step, string Tool);

/// <summary>A tool in a request. Its id is the caller's own.</summary>
internal sealed record RequestTool
{
    public required string Id { get; init; }

    public required string Group { get; init; }

    /// <summary>Idle by default.</summary>
    public ToolStatus? State { get; init; }

    public string? Setup { get; init; }

    public DateTime? IdleSince { get; init; }

    /// <summary>The lots that it must still run before it may change its setup.</summary>
    public int? MinimumRunLeft { get; init; }
}
