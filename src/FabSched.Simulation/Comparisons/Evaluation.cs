using System.Text.Json.Serialization;
using FabSched.Simulation.Stages;

namespace FabSched.Simulation.Comparisons;

/// <summary>What a comparison found.</summary>
public sealed record Evaluation
{
    /// <summary>The version of the JSON document.</summary>
    public int FormatVersion { get; } = ResultJson.FormatVersion;

    /// <summary>The name of the fab.</summary>
    public required string Fab { get; init; }

    /// <summary>How the comparison was made.</summary>
    public required EvaluationSettings Settings { get; init; }

    /// <summary>The outcome in a few sentences: cycle time, output, on-time share and overruns, and then the cost.</summary>
    public required string Verdict { get; init; }

    /// <summary>Warnings about a fab that drains, is overloaded or has not settled, and about dispatchers that leave lots behind.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The days after the snapshot on which <see cref="DispatcherResult.Wip"/> was counted, from 0.</summary>
    public required IReadOnlyList<double> WipDays { get; init; }

    /// <summary>One result for each dispatcher, in the order given. Differences are from the first.</summary>
    public required IReadOnlyList<DispatcherResult> Results { get; init; }

    /// <summary>One for each of <see cref="EvaluationSettings.WhatIf"/>, in the order given.</summary>
    public IReadOnlyList<WhatIfResult> WhatIfs { get; init; } = [];

    /// <summary>The document that <c>fabsched evaluate --json</c> prints, in UTF-8. Equal comparisons give equal bytes.</summary>
    public byte[] ToJson() => ResultJson.Write(this);

    /// <summary>Reads back what <see cref="ToJson"/> wrote.</summary>
    internal static Evaluation Parse(ReadOnlyMemory<byte> json) => ResultJson.Parse<Evaluation>(json);
}

/// <summary>The same dispatchers on the same seeds, in a changed fab.</summary>
public sealed record WhatIfResult
{
    /// <summary>The changes, as they were written.</summary>
    public required string Name { get; init; }

    /// <summary>What they do to cycle time, in a sentence for each dispatcher.</summary>
    public required string Summary { get; init; }

    /// <summary>Like <see cref="Evaluation.Warnings"/>, for the changed fab.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>One for each dispatcher. Differences are from that dispatcher in the unchanged fab.</summary>
    public required IReadOnlyList<DispatcherResult> Results { get; init; }
}

/// <summary>
/// One dispatcher's figures over the seeds. Lot statistics cover the lots that finish after the snapshot. The nullable figures are null in
/// results of the first release.
/// </summary>
public sealed record DispatcherResult
{
    /// <summary>The dispatcher's name.</summary>
    public required string Dispatcher { get; init; }

    /// <summary>Waiting and lateness in days per lot, unfinished lots included.</summary>
    public required Statistic FlowCost { get; init; }

    /// <summary>The cost as the paper computes it.</summary>
    public required Statistic PaperCost { get; init; }

    /// <summary>The lots finished.</summary>
    public required Statistic CompletedLots { get; init; }

    /// <summary>The lots in the fab at the end.</summary>
    public required Statistic FinalWip { get; init; }

    /// <summary>The age of the oldest lot in the fab at the end.</summary>
    public required Statistic OldestLotDays { get; init; }

    /// <summary>The mean time from release to completion.</summary>
    public required Statistic CycleTimeDays { get; init; }

    /// <summary>The share of finished lots that met their due date.</summary>
    public required Statistic OnTimePercent { get; init; }

    /// <summary>The share of critical-queue-time windows that were overrun.</summary>
    public required Statistic QueueTimeViolationPercent { get; init; }

    /// <summary>Queueing, for each finished lot. With the next five, it adds up to the cycle time of a steady fab.</summary>
    public Statistic? WaitingDays { get; init; }

    /// <summary>Time on tools, apart from setups and repairs, for each finished lot.</summary>
    public Statistic? ProcessingDays { get; init; }

    /// <summary>Time on tools that are being set up, for each finished lot.</summary>
    public Statistic? SetupDays { get; init; }

    /// <summary>Time inside tools that broke down in mid-job, for each finished lot.</summary>
    public Statistic? RepairDays { get; init; }

    /// <summary>Time on hold, for each finished lot.</summary>
    public Statistic? HoldDays { get; init; }

    /// <summary>Time between tools, for each finished lot.</summary>
    public Statistic? MovingDays { get; init; }

    /// <summary>Cycle time over raw process time, in which a sampled step counts by its chance.</summary>
    public Statistic? XFactor { get; init; }

    /// <summary>The cycle time that 95% of the finished lots stayed within.</summary>
    public Statistic? CycleTimeP95Days { get; init; }

    /// <summary>The steps that lots finish each day.</summary>
    public Statistic? MovesPerDay { get; init; }

    /// <summary>The wafers that leave the fab each week.</summary>
    public Statistic? WafersPerWeek { get; init; }

    /// <summary>The share of the lots that left the fab as scrap.</summary>
    public Statistic? ScrappedPercent { get; init; }

    /// <summary>The wafers that were finished, as a share of those that were finished, scrapped or lost.</summary>
    public Statistic? LineYieldPercent { get; init; }

    /// <summary>The tool group at which lots pile up, if the WIP is still rising at the end; otherwise null.</summary>
    public string? PilesUpAt { get; init; }

    /// <summary>The figures of each lot type, in the fab's order.</summary>
    public required IReadOnlyList<LotTypeStatistics> LotTypes { get; init; }

    /// <summary>The figures of each tool group, in the fab's order.</summary>
    public required IReadOnlyList<ToolGroupStatistics> ToolGroups { get; init; }

    /// <summary>The figures of each tool, in groups whose tools differ or have names.</summary>
    public IReadOnlyList<ToolStatistics> Tools { get; init; } = [];

    /// <summary>The recipes and reticles for which lots waited beside an idle tool, the costliest first.</summary>
    public IReadOnlyList<Shortage> Shortages { get; init; } = [];

    /// <summary>The mean number of lots in the fab on each of <see cref="Evaluation.WipDays"/>.</summary>
    public required IReadOnlyList<double> Wip { get; init; }

    /// <summary>The finished lots of all seeds, by cycle time.</summary>
    public required CycleTimeSpread CycleTimes { get; init; }

    /// <summary>The rollouts' running time, simulation included, over their decisions. It varies, so it is not in the JSON.</summary>
    [JsonIgnore]
    public double? MicrosecondsPerDecision { get; init; }
}

/// <summary>One lot type's figures over the seeds.</summary>
/// <param name="Name">The lot type.</param>
/// <param name="CompletedLots">The lots finished.</param>
/// <param name="CycleTimeDays">Their mean time from release to completion.</param>
/// <param name="OnTimePercent">The share of them that met their due date.</param>
public sealed record LotTypeStatistics(string Name, Statistic CompletedLots, Statistic CycleTimeDays, Statistic OnTimePercent);

/// <summary>One tool group's figures over the seeds.</summary>
/// <param name="Name">The tool group.</param>
/// <param name="AvailabilityPercent">The share of time outside breakdowns and maintenance.</param>
/// <param name="UtilizationPercent">Busy time, setups included, as a share of available time.</param>
/// <param name="SetupPercent">The share of time spent on setups.</param>
public sealed record ToolGroupStatistics(string Name, Statistic AvailabilityPercent, Statistic UtilizationPercent, Statistic SetupPercent)
{
    /// <summary>The group's tool area.</summary>
    public string? Area { get; init; }

    /// <summary>The lots that waited for it on average, those dedicated to one tool included.</summary>
    public Statistic? MeanQueueLots { get; init; }

    /// <summary>Its part of <see cref="DispatcherResult.WaitingDays"/>, which the causes below add up to.</summary>
    public Statistic? WaitingDays { get; init; }

    /// <summary>Waiting because no tool was free.</summary>
    public Statistic? NoToolDays { get; init; }

    /// <summary>Waiting for a batch to fill.</summary>
    public Statistic? BatchDays { get; init; }

    /// <summary>Waiting for a dedicated tool while another was idle.</summary>
    public Statistic? DedicationDays { get; init; }

    /// <summary>Waiting beside an idle tool that kept its setup, for a minimum run or by choice.</summary>
    public Statistic? MinimumRunDays { get; init; }

    /// <summary>Waiting beside idle tools that are not qualified. This and the next two are null if nothing bars a tool here.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Statistic? QualificationDays { get; init; }

    /// <summary>Waiting for a reticle that is in use.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Statistic? ReticleDays { get; init; }

    /// <summary>Waiting for a tool's closed hours to end.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Statistic? ClosedDays { get; init; }
}

/// <summary>One tool's figures over the seeds. They are defined as in <see cref="ToolGroupStatistics"/>.</summary>
public sealed record ToolStatistics
{
    /// <summary>The tool.</summary>
    public required string Name { get; init; }

    /// <summary>Its group.</summary>
    public required string ToolGroup { get; init; }

    /// <summary>The share of time outside breakdowns and maintenance.</summary>
    public required Statistic AvailabilityPercent { get; init; }

    /// <summary>Busy time, setups included, as a share of available time.</summary>
    public required Statistic UtilizationPercent { get; init; }
}

/// <summary>A recipe that too few tools are qualified for, or a reticle that has too few copies.</summary>
public sealed record Shortage
{
    /// <summary>Where the lots waited.</summary>
    public required string ToolGroup { get; init; }

    /// <summary>The recipe, or null for a reticle.</summary>
    public string? Recipe { get; init; }

    /// <summary>The reticle, or null for a recipe.</summary>
    public string? Reticle { get; init; }

    /// <summary>Its part of <see cref="DispatcherResult.WaitingDays"/>, as a mean over the seeds.</summary>
    public required double WaitingDays { get; init; }
}

/// <summary>A histogram of cycle times.</summary>
/// <param name="BinDays">The width of a bin; the first starts at 0.</param>
/// <param name="Lots">The number of lots in each bin.</param>
public sealed record CycleTimeSpread(double BinDays, IReadOnlyList<long> Lots);
