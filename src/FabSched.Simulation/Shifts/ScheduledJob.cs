using System.Text.Json.Serialization;

namespace FabSched.Simulation.Shifts;

/// <summary>A lot or a batch on a tool. Jobs overlap on a tool that cascades.</summary>
internal sealed record ScheduledJob
{
    public required string Tool { get; init; }

    public required string Group { get; init; }

    public required IReadOnlyList<string> Lots { get; init; }

    /// <summary>The product of each lot.</summary>
    public required IReadOnlyList<string> Products { get; init; }

    /// <summary>The label of each lot's step.</summary>
    public required IReadOnlyList<string> Steps { get; init; }

    /// <summary>When the tool takes the lots, before any setup. A running job began before the shift.</summary>
    public required DateTime Start { get; init; }

    /// <summary>When the lots leave the tool, which may be after the shift.</summary>
    public required DateTime End { get; init; }

    /// <summary>The setup that the job needs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Setup { get; init; }

    /// <summary>Set if the job begins by making that setup.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTime? SetupEnd { get; init; }

    /// <summary>Whether the state has it on its tool already.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsRunning { get; init; }

    /// <summary>Whether one of its lots has more than the usual priority.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsHot { get; init; }

    /// <summary>The share of futures in which its first lot starts this step within <see cref="ScheduleTrust.WithinMinutes"/>.</summary>
    public double Probability { get; init; } = 1;
}

/// <summary>A time in which a tool starts no job.</summary>
/// <param name="Tool">The tool's name, as in the schedule.</param>
/// <param name="Kind"><c>down</c> for an outage that the state gives, <c>maintenance</c> or <c>closed</c>.</param>
/// <param name="Start">When it starts, but not earlier than the shift.</param>
/// <param name="End">When it ends, which may be after the shift.</param>
/// <param name="Calendar">For a maintenance: the name of its calendar.</param>
internal sealed record Downtime(string Tool, string Kind, DateTime Start, DateTime End, string? Calendar = null);

/// <summary>How far ahead the random futures follow the schedule.</summary>
/// <param name="Until">Up to this time, most planned starts of each hour are on time.</param>
/// <param name="WithinMinutes">A start is on time if it is this close to the plan.</param>
/// <param name="Summary">The same in a sentence or two.</param>
/// <param name="Hours">One for each hour of the shift that has a planned start.</param>
internal sealed record ScheduleTrust(DateTime Until, int WithinMinutes, string Summary, IReadOnlyList<HourTrust> Hours);

/// <summary>How well the random futures follow the planned starts of one hour.</summary>
/// <param name="End">The end of the hour.</param>
/// <param name="Jobs">The number of starts that are planned in the hour.</param>
/// <param name="OnTimePercent">The share that start on time, on any tool.</param>
/// <param name="SameToolPercent">The share that start on time and on the planned tool.</param>
internal sealed record HourTrust(DateTime End, int Jobs, double OnTimePercent, double SameToolPercent);

/// <summary>A maintenance that is due or planned in the shift.</summary>
internal sealed record PlannedMaintenance
{
    public required string Tool { get; init; }

    public required string Group { get; init; }

    public required string Area { get; init; }

    public required string Calendar { get; init; }

    public required DateTime Due { get; init; }

    /// <summary>Whether it is due by a count of wafers, so that its due time is an estimate.</summary>
    public required bool CountsWafers { get; init; }

    /// <summary>The planned start, which may be after the shift. Null if the dispatcher delays it by more than a week.</summary>
    public required DateTime? Start { get; init; }

    public required DateTime? End { get; init; }

    /// <summary>Such as "Pull in by 6 hours", "Put off by 2 days" or "When due".</summary>
    public required string Advice { get; init; }
}
