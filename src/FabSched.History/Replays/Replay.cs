using FabSched.History.Records;
using FabSched.History.Reruns;
using FabSched.Simulation.Stages;

namespace FabSched.History.Replays;

/// <summary>A history beside its replay in a model.</summary>
internal sealed record Replay
{
    public int FormatVersion { get; init; } = ResultJson.FormatVersion;

    public required string Fab { get; init; }

    public required string Dispatcher { get; init; }

    public required ReplaySettings Settings { get; init; }

    /// <summary>The zone that times are shown in.</summary>
    public required string Zone { get; init; }

    public required DateTime From { get; init; }

    public required DateTime Until { get; init; }

    /// <summary>The worst grade of the checks.</summary>
    public required Trust Trust { get; init; }

    public required string Summary { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>Whether the model was fitted on any of these days.</summary>
    public required bool IsFittedOnTheseDays { get; init; }

    public required IReadOnlyList<TrustCheck> Checks { get; init; }

    /// <summary>Of all the lots of <see cref="Products"/>, from the first track-in to the last track-out.</summary>
    public required Contrast CycleTimeDays { get; init; }

    /// <summary>The mean number of lots in the fab.</summary>
    public required Contrast Wip { get; init; }

    /// <summary>The mean number of lots on hold.</summary>
    public required Contrast LotsOnHold { get; init; }

    /// <summary>The gaps that are beyond chance first, and then the largest.</summary>
    public required IReadOnlyList<ProductContrast> Products { get; init; }

    public required IReadOnlyList<GroupContrast> ToolGroups { get; init; }

    public required IReadOnlyList<WipAt> WipOverTime { get; init; }

    public required IReadOnlyList<LeftOutRows> LeftOut { get; init; }
}

/// <summary>The cycle time of one product's lots that started early enough to finish within the history.</summary>
internal sealed record ProductContrast(string Name, int Lots, Contrast CycleTimeDays);

/// <summary>The lots in the fab at one time.</summary>
internal sealed record WipAt(DateTime Time, Contrast Lots);
