using System.Text.Json.Serialization;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Stages;

namespace FabSched.Simulation.Capacities;

/// <summary>The result of a capacity study. "Today" means the first dispatcher, at the fab's present starts.</summary>
public sealed record Capacity
{
    /// <summary>The version of the JSON document.</summary>
    public int FormatVersion { get; } = ResultJson.FormatVersion;

    /// <summary>The name of the fab.</summary>
    public required string Fab { get; init; }

    /// <summary>How the study was made, with the loads that it used.</summary>
    public required CapacitySettings Settings { get; init; }

    /// <summary>The outcome in a few sentences.</summary>
    public required string Summary { get; init; }

    /// <summary>What makes the figures doubtful.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>One for each dispatcher, in the order given.</summary>
    public required IReadOnlyList<OperatingCurve> Curves { get; init; }

    /// <summary>The ten tool groups where lots wait longest today. The group where one more tool saves most comes first.</summary>
    public required IReadOnlyList<AddedTool> AddedTools { get; init; }

    /// <summary>The qualifications and reticles that were tried, the best first. Empty for a fab that has neither.</summary>
    public IReadOnlyList<Upgrade> Upgrades { get; init; } = [];

    /// <summary>Runs the study on this machine's threads.</summary>
    /// <param name="fab">The fab to simulate.</param>
    /// <param name="dispatchers">The first stands for today.</param>
    /// <param name="settings">By default, five seeds of 180 days after as many of settling.</param>
    /// <param name="threads">By default, one for each core. The result does not depend on it.</param>
    /// <param name="progress">Told how many rollouts are done and how many there are, first when the warm-up ends.</param>
    /// <param name="cancellation">Stops the study.</param>
    /// <exception cref="InputException">A setting is out of range, or a dispatcher does not fit the fab.</exception>
    public static Capacity Run(
        Fab fab,
        IReadOnlyList<Dispatcher> dispatchers,
        CapacitySettings? settings = null,
        int? threads = null,
        Action<int, int>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(fab);
        ArgumentNullException.ThrowIfNull(dispatchers);
        LocalStages stages = new(threads, progress, cancellation);
        return new CapacitySteps(fab, dispatchers, settings ?? new()).Run(stages);
    }

    /// <summary>The document that <c>fabsched capacity --json</c> prints, in UTF-8. Equal studies give equal bytes.</summary>
    public byte[] ToJson() => ResultJson.Write(this);
}

/// <summary>One dispatcher's cycle time against starts.</summary>
public sealed record OperatingCurve
{
    /// <summary>The dispatcher's name.</summary>
    public required string Dispatcher { get; init; }

    /// <summary>From the fewest starts to the most.</summary>
    public required IReadOnlyList<OperatingPoint> Points { get; init; }

    /// <summary>
    /// The most starts that it can take at today's cycle time, as a factor on today's starts. Null if it is slower than that at every
    /// point, or if today has no steady cycle time.
    /// </summary>
    public double? SustainedStarts { get; init; }

    /// <summary>
    /// Whether the true figure may be higher, because the curve ends or lots pile up before it reaches today's cycle time.
    /// </summary>
    public bool IsLowerBound { get; init; }

    /// <summary>What those starts add to today's wafers a week.</summary>
    public double? ExtraWafersPerWeek { get; init; }
}

/// <summary>One dispatcher at one rate of starts.</summary>
public sealed record OperatingPoint
{
    /// <summary>A factor on today's starts.</summary>
    public required double Starts { get; init; }

    /// <summary>The mean time from release to completion.</summary>
    public required Statistic CycleTimeDays { get; init; }

    /// <summary>The wafers that leave the fab.</summary>
    public required Statistic WafersPerWeek { get; init; }

    /// <summary>The share of finished lots that met their due date.</summary>
    public required Statistic OnTimePercent { get; init; }

    /// <summary>The tool group at which lots pile up, or null. If they do, the cycle time would go on rising.</summary>
    public string? PilesUpAt { get; init; }
}

/// <summary>What one more tool in a group does today.</summary>
public sealed record AddedTool
{
    /// <summary>The tool group.</summary>
    public required string ToolGroup { get; init; }

    /// <summary>The tools that it has.</summary>
    public required int Tools { get; init; }

    /// <summary>The days that a lot waits there.</summary>
    public required double WaitingDays { get; init; }

    /// <summary>
    /// The days that a lot waits there with one more tool. This is less noisy than the saving, but lots may wait longer elsewhere.
    /// </summary>
    public required double WaitingDaysAfter { get; init; }

    /// <summary>The cycle time that one more saves, paired by seed; null if no lot finished.</summary>
    public PairedDifference? SavedDays { get; init; }

    /// <summary>How many fewer lots the fab holds at the end. The ranking goes by this if lots pile up today.</summary>
    public PairedDifference? SavedLots { get; init; }

    /// <summary>The seeds that it ran on; null unless a precision was given.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Seeds { get; init; }
}

/// <summary>What one more qualification, or one more copy of a reticle, does today.</summary>
public sealed record Upgrade
{
    /// <summary>The change, as a what-if would have it.</summary>
    public required string WhatIf { get; init; }

    /// <summary>The change in words.</summary>
    public required string Description { get; init; }

    /// <summary>Where the lots wait.</summary>
    public required string ToolGroup { get; init; }

    /// <summary>The days that a lot waits beside an idle tool for lack of that recipe or reticle.</summary>
    public required double WaitingDays { get; init; }

    /// <summary>The cycle time that it saves, paired by seed; null if no lot finished.</summary>
    public PairedDifference? SavedDays { get; init; }

    /// <summary>How many fewer lots the fab holds at the end. The ranking goes by this if lots pile up today.</summary>
    public PairedDifference? SavedLots { get; init; }

    /// <summary>The seeds that it ran on; null unless a precision was given.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Seeds { get; init; }

    /// <summary>Whether it was among the best, and so was tested again. Its savings then come from the new seeds only.</summary>
    public bool IsOnFreshSeeds { get; init; }
}
