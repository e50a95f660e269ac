using FabSched.History.Drafts;
using FabSched.History.Records;
using FabSched.History.Writing;

namespace FabSched.History;

/// <summary>What a fit read, left out, concluded and kept.</summary>
internal sealed record FitAccount
{
    /// <summary>What no history shows, so that a person must add it.</summary>
    public static IReadOnlyList<string> BlindSpots { get; } =
    [
        "Queue-time limits leave no trace. Add them to the routes as STEP_CQT and CQT.",
        "A lot's release is not recorded, only its first track-in.",
        "A qualification or a spare reticle that was never used does not show. Neither does a tool that never ran.",
        "A step that no lot performed in these days is missing from its route.",
        "Rare, long outages may not have happened in these days.",
        "Tool reservations for hot lots, and maintenance windows, are not estimated.",
    ];

    public required DateTime From { get; init; }

    public required DateTime Until { get; init; }

    /// <summary>Of the export's own times. Those here are in UTC.</summary>
    public required string Zone { get; init; }

    /// <summary>Of all tables, used or not.</summary>
    public required long Rows { get; init; }

    public required int Stays { get; init; }

    public required int Lots { get; init; }

    public required int Products { get; init; }

    public required int Steps { get; init; }

    public required int ToolGroups { get; init; }

    public required int Tools { get; init; }

    public required bool HasHolds { get; init; }

    public required bool HasStateLog { get; init; }

    public required IReadOnlyList<LeftOutRows> LeftOut { get; init; }

    public required IReadOnlyList<Correction> Corrections { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<Guess> Guesses { get; init; }
}
