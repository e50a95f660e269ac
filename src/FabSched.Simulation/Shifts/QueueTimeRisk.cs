using System.Text.Json.Serialization;
using FabSched.Simulation.Comparisons;

namespace FabSched.Simulation.Shifts;

/// <summary>A lot that may overrun a queue-time window in the shift. If it has several, the likeliest is described.</summary>
internal sealed record QueueTimeRisk
{
    public required string Lot { get; init; }

    public required string Product { get; init; }

    /// <summary>The share of futures in which a deadline passes in the shift before the lot starts the window's last step.</summary>
    public required double Probability { get; init; }

    /// <summary>The state's deadline if the window is open, and otherwise the median of the futures in which the lot overruns.</summary>
    public required DateTime Deadline { get; init; }

    /// <summary>Whether the window is open in the state.</summary>
    public required bool IsOpen { get; init; }

    /// <summary>Whether its deadline had passed before the shift.</summary>
    public required bool HasOverrun { get; init; }

    /// <summary>The label of the step that must start by the deadline.</summary>
    public required string Step { get; init; }

    /// <summary>The tool group at which the lot loses most of its time.</summary>
    public required string Group { get; init; }

    /// <summary>The area of that tool group.</summary>
    public required string Area { get; init; }

    /// <summary>Why the lot may overrun, in one sentence.</summary>
    public required string Cause { get; init; }

    /// <summary>Whether remedies were tried for it. If so and it has none, then none clearly helped.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool RemediesTried { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Remedy? Remedy { get; init; }
}

/// <summary>
/// A change that clearly lowers a lot's risk. It was tested on new seeds, and compared with the unchanged fab on the same seeds.
/// </summary>
internal sealed record Remedy
{
    /// <summary><c>expedite</c>, <c>hold</c>, <c>batch</c> or <c>maintenance</c>.</summary>
    public required string Kind { get; init; }

    /// <summary>What to do, in one sentence.</summary>
    public required string Action { get; init; }

    /// <summary>The same change, written as a what-if.</summary>
    public required string WhatIf { get; init; }

    /// <summary>The chance that the lot overruns this window, in the shift or after it, without the remedy.</summary>
    public required double ProbabilityWithout { get; init; }

    public required double ProbabilityWith { get; init; }

    /// <summary>The difference in other lots that overrun a window.</summary>
    public required PairedDifference OtherOverruns { get; init; }

    /// <summary>The difference in the hours that other lots wait for the lot's tool group, in all.</summary>
    public required PairedDifference OtherWaitingHours { get; init; }

    /// <summary>What it costs the other lots, in a sentence or two.</summary>
    public required string Cost { get; init; }
}

/// <summary>The effect of applying all offered remedies together, tested on new seeds.</summary>
/// <param name="WhatIf">The remedies as one what-if.</param>
/// <param name="Overruns">The difference in lots that overrun a window.</param>
/// <param name="TotalMoves">The difference in the fab's moves.</param>
/// <param name="Summary">The same in a sentence or two.</param>
internal sealed record RemediesTogether(string WhatIf, PairedDifference Overruns, PairedDifference TotalMoves, string Summary);
