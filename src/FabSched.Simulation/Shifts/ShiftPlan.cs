using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.Stages;

namespace FabSched.Simulation.Shifts;

/// <summary>The plan for the next hours of a fab. Times are UTC, and sentences give them in the zone of the settings.</summary>
internal sealed record ShiftPlan
{
    public int FormatVersion { get; } = ResultJson.FormatVersion;

    public required string Fab { get; init; }

    public required string Dispatcher { get; init; }

    public required ShiftSettings Settings { get; init; }

    /// <summary>The time of the state, at which the shift begins.</summary>
    public required DateTime Time { get; init; }

    public required DateTime End { get; init; }

    public required string Summary { get; init; }

    /// <summary>Everything to act on, with the most urgent first. The report begins with the first few.</summary>
    public required IReadOnlyList<ShiftAction> Actions { get; init; }

    public required IReadOnlyList<string> Assumptions { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<SkippedEntry> Skipped { get; init; }

    /// <summary>The moves of the whole fab. Delay steps are no moves.</summary>
    public required Quantiles<double> TotalMoves { get; init; }

    /// <summary>By area, in the order of each area's busiest group.</summary>
    public required IReadOnlyList<AreaMoves> Moves { get; init; }

    /// <summary>The bottlenecks first. Delay groups are left out.</summary>
    public required IReadOnlyList<GroupOutlook> ToolGroups { get; init; }

    /// <summary>The likeliest first, and the lots that have overrun already last.</summary>
    public required IReadOnlyList<QueueTimeRisk> QueueTimeRisks { get; init; }

    /// <summary>What the offered remedies do together; null if none is offered.</summary>
    public RemediesTogether? Remedies { get; init; }

    /// <summary>The maintenance that is due or planned, with the soonest first.</summary>
    public required IReadOnlyList<PlannedMaintenance> Maintenance { get; init; }

    public required ScheduleTrust Trust { get; init; }

    /// <summary>The planned jobs, in order of start. They come from one future, with mean times and no new breakdown.</summary>
    public required IReadOnlyList<ScheduledJob> Schedule { get; init; }

    /// <summary>When tools are down, in maintenance or closed in that future, by start.</summary>
    public required IReadOnlyList<Downtime> Downtime { get; init; }

    public IReadOnlyList<ShiftWhatIf> WhatIfs { get; init; } = [];

    public byte[] ToJson() => ResultJson.Write(this);
}

/// <summary>One thing to act on.</summary>
/// <param name="Kind"><c>remedy</c>, <c>risk</c>, <c>overrun</c>, <c>pileUp</c>, <c>dry</c> or <c>maintenance</c>.</param>
/// <param name="Area">The area that must act.</param>
/// <param name="Subject">The lot, tool group or tool.</param>
/// <param name="Text">What to do or to watch, in one sentence.</param>
/// <param name="Why">The evidence, in a sentence or two.</param>
internal sealed record ShiftAction(string Kind, string Area, string Subject, string Text, string Why);

/// <summary>The lots that leave an area's tools in the shift.</summary>
internal sealed record AreaMoves(string Area, Quantiles<double> Moves);

/// <summary>What to expect at one tool group during the shift.</summary>
internal sealed record GroupOutlook
{
    public required string Name { get; init; }

    public required string Area { get; init; }

    /// <summary>Its tools, by the names that the schedule uses.</summary>
    public required IReadOnlyList<string> Tools { get; init; }

    /// <summary>The group's long-run load under the fab's orders. The groups are sorted by this.</summary>
    public required double LoadPercent { get; init; }

    public required Quantiles<double> Moves { get; init; }

    /// <summary>The lots that wait in the state.</summary>
    public required int QueueNow { get; init; }

    public required Quantiles<double> QueueAtEnd { get; init; }

    /// <summary>The share of its open, working tools' time in which they have no lot to run, on average.</summary>
    public required double StarvedPercent { get; init; }

    /// <summary>The chance that it starves for much longer than its load explains. It is 0 for a group with little load.</summary>
    public required double DryProbability { get; init; }

    /// <summary>The median time at which it first starves, if it is likely to run dry.</summary>
    public DateTime? DryFrom { get; init; }

    /// <summary>The chance that its queue grows by hours of work.</summary>
    public required double PileUpProbability { get; init; }

    /// <summary><c>runsDry</c> or <c>pilesUp</c>, if that is more likely than not.</summary>
    public string? Outlook { get; init; }
}

/// <summary>The shift under some changes. Differences are from the unchanged fab, seed by seed.</summary>
/// <param name="Name">The changes, as they were given.</param>
/// <param name="Summary">What they do, in a sentence or two.</param>
/// <param name="TotalMoves">The difference in the fab's moves.</param>
/// <param name="Overruns">The difference in lots that overrun a window.</param>
/// <param name="Moves">By area, as in the plan.</param>
/// <param name="QueueTimeRisks">The lots at risk under the changes, without remedies.</param>
internal sealed record ShiftWhatIf(
    string Name,
    string Summary,
    PairedDifference TotalMoves,
    PairedDifference Overruns,
    IReadOnlyList<ChangedMoves> Moves,
    IReadOnlyList<QueueTimeRisk> QueueTimeRisks);

/// <summary>An area's moves under a what-if.</summary>
internal sealed record ChangedMoves(string Area, Quantiles<double> Moves, PairedDifference Difference);
