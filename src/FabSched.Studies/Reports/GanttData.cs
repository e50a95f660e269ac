using System.Text.Json;
using System.Text.Json.Serialization;
using FabSched.Simulation.Shifts;

namespace FabSched.Studies.Reports;

/// <summary>A job or a downtime on a tool's row. Times are minutes from the start of the shift.</summary>
internal sealed record GanttBar(string Kind, double From, double To)
{
    public double? SetupTo { get; init; }

    public IReadOnlyList<string>? Lots { get; init; }

    /// <summary>A job's product and step, or a maintenance's calendar.</summary>
    public string? Note { get; init; }

    /// <summary>The chance that a planned job starts on time.</summary>
    public int? Percent { get; init; }
}

internal sealed record GanttTool(string Name, IReadOnlyList<GanttBar> Bars);

internal sealed record GanttGroup(string Name, string Area, double LoadPercent, IReadOnlyList<GanttTool> Tools);

internal sealed record GanttRisk(string Lot, string Text);

/// <summary>From this minute of the shift on, the clocks are so many minutes ahead of UTC.</summary>
internal sealed record GanttClock(double From, double Ahead);

/// <summary>What <c>gantt.js</c> draws. <c>Gantt/types.d.ts</c> gives the same shape to the script.</summary>
internal sealed record GanttData(
    DateTime Start, double Minutes, double TrustedMinutes, IReadOnlyList<GanttClock> Clocks, IReadOnlyList<GanttGroup> Groups)
{
    /// <summary>Jobs and outages may begin before the shift and end after it.</summary>
    private static readonly TimeSpan Margin = TimeSpan.FromDays(30);

    /// <summary>The default encoder escapes angle brackets, so no name can end the script element that holds the JSON.</summary>
    private static readonly JsonSerializerOptions Options =
        new(JsonSerializerDefaults.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public IReadOnlyList<GanttRisk> Risks { get; init; } = [];

    public static GanttData Of(ShiftPlan plan, ShiftTables tables)
    {
        DateTime start = DateTime.SpecifyKind(plan.Time, DateTimeKind.Utc);
        GanttRisk[] risks = [.. plan.QueueTimeRisks.Where(ShiftTables.IsWorthWatching).Select(RiskOf)];
        HashSet<string> atRisk = [.. risks.Select(risk => risk.Lot)];
        ILookup<string, GanttBar> bars = plan.Downtime
            .Select(down => (down.Tool, Bar: new GanttBar(down.Kind, Minute(down.Start), Minute(down.End)) { Note = down.Calendar }))
            .Concat(plan.Schedule.Select(job => (job.Tool, Bar: BarOf(job))))
            .OrderBy(each => each.Bar.From).ToLookup(each => each.Tool, each => each.Bar);
        IEnumerable<GanttClock> clocks = plan.Settings.Clocks.OffsetsBetween(start - Margin, start + (plan.End - plan.Time) + Margin)
            .Select(span => new GanttClock(Minute(span.From), span.Offset.TotalMinutes));
        IEnumerable<GanttGroup> groups = plan.ToolGroups.Select(group => new GanttGroup(
            group.Name, group.Area, Math.Round(group.LoadPercent), [.. group.Tools.Select(tool => new GanttTool(tool, [.. bars[tool]]))]));
        return new(start, Minute(plan.End), Minute(plan.Trust.Until), [.. clocks], [.. groups]) { Risks = risks };

        GanttRisk RiskOf(QueueTimeRisk risk) => new(
            risk.Lot,
            $"{risk.Lot} must start step {risk.Step} by {tables.Clock(risk.Deadline)}. "
                + $"Its chance of an overrun is {ShiftTables.Percent(risk.Probability)}.");

        double Minute(DateTime time) => Math.Round((time - start).TotalMinutes, 3);

        GanttBar BarOf(ScheduledJob job) => new(
            job.Lots.Any(atRisk.Contains) ? "risk" : job.IsHot ? "hot" : job.IsRunning ? "running" : "planned",
            Minute(job.Start),
            Minute(job.End))
        {
            SetupTo = job.SetupEnd is { } end ? Minute(end) : null,
            Lots = job.Lots,
            Note = string.Join("; ", job.Products.Zip(job.Steps, (product, step) => $"{product}, step {step}").Distinct()),
            Percent = job.IsRunning ? null : (int)Math.Round(100 * job.Probability),
        };
    }

    public string ToJson() => JsonSerializer.Serialize(this, Options);
}
