using System.Globalization;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Shifts;

namespace FabSched.Studies.Reports;

/// <summary>The tables of a shift plan, in the fab's local time.</summary>
internal sealed class ShiftTables(ShiftPlan plan)
{
    /// <summary>A lot with at least this chance of an overrun is marked in the chart and printed on its area's sheet.</summary>
    public const double WatchedProbability = 0.2;

    private readonly Zone zone = plan.Settings.Clocks;

    public static bool IsWorthWatching(QueueTimeRisk risk) => risk is { HasOverrun: false, Probability: >= WatchedProbability };

    public static string Range(Quantiles<double> figure) => $"{figure.P10:N0} to {figure.P90:N0}";

    public static TextTable Actions(string title, IEnumerable<ShiftAction> actions) => Filled(
        new(title, "What to do", "Area", "Why") { LabelColumns = 3 }, actions, action => [action.Text, action.Area, action.Why]);

    /// <summary>A time with its date, which sorts as text.</summary>
    public string Time(DateTime time) => zone.Show(time);

    /// <summary>A time near the shift, as people say it: "Tue 14:05".</summary>
    public string Clock(DateTime time) => zone.ToLocal(time)
        .ToString(Math.Abs((time - plan.Time).TotalDays) < 3 ? "ddd HH:mm" : "d MMM HH:mm", CultureInfo.InvariantCulture);

    public string Span() => $"{Time(plan.Time)} to {Time(plan.End)} ({zone})";

    public string Protocol() =>
        $"{plan.Fab}, {Span()}, under {Phrase.Dispatcher(plan.Dispatcher)}. Chances and ranges come from "
        + $"{Phrase.Count(plan.Settings.Seeds, "future")}.";

    public TextTable Moves() => Filled(
        new("Moves by area", "Area", "Target", "80% range", "Lots at risk"),
        plan.Moves,
        area =>
        [
            area.Area, $"{area.Moves.P50:N0}", Range(area.Moves),
            $"{plan.QueueTimeRisks.Count(risk => risk.Area == area.Area && IsWorthWatching(risk)):N0}",
        ]);

    public TextTable Groups(string title, IEnumerable<GroupOutlook> groups) => Filled(
        new(title, "Tool group", "Area", "Outlook", "Tools", "Load", "Target", "80% range", "Waiting now", "Waiting at the end")
        {
            LabelColumns = 3,
        },
        groups,
        group =>
        [
            group.Name, group.Area, Outlook(group), $"{group.Tools.Count:N0}", $"{group.LoadPercent:0}%", $"{group.Moves.P50:N0}",
            Range(group.Moves), $"{group.QueueNow:N0}", $"{group.QueueAtEnd.P50:N0}",
        ]);

    public string Outlook(GroupOutlook group) => group switch
    {
        { Outlook: null } => "",
        { Outlook: "pilesUp" } => "piles up",
        { DryFrom: { } time } => $"dry from {Clock(time)}",
        _ => "runs dry",
    };

    public TextTable Risks(string title, IEnumerable<QueueTimeRisk> risks) => Filled(
        new(title, "Lot", "Area", "Tool group", "Window", "Deadline", "Cause", "Chance") { LabelColumns = 6 },
        risks,
        risk =>
        [
            risk.Lot, risk.Area, risk.Group, risk.HasOverrun ? "overrun" : risk.IsOpen ? "open" : "not open yet", Time(risk.Deadline),
            risk.Cause, Percent(risk.Probability),
        ]);

    public TextTable Remedies() => Filled(
        new("Remedies that clearly help", "Lot", "What to do", "What it costs", "Chance without", "Chance with") { LabelColumns = 3 },
        plan.QueueTimeRisks.Where(risk => risk.Remedy is not null).Select(risk => (risk.Lot, Remedy: risk.Remedy!)),
        each =>
        [
            each.Lot, each.Remedy.Action, each.Remedy.Cost, Percent(each.Remedy.ProbabilityWithout), Percent(each.Remedy.ProbabilityWith),
        ]);

    public TextTable Maintenance(string title, IEnumerable<PlannedMaintenance> planned) => Filled(
        new(title, "Tool", "Area", "Calendar", "Due", "Planned start", "Planned end", "Advice") { LabelColumns = 7 },
        planned,
        each =>
        [
            each.Tool, each.Area, each.Calendar, $"{Time(each.Due)}{(each.CountsWafers ? " ~" : "")}",
            each.Start is { } start ? Time(start) : "later", each.End is { } end ? Time(end) : "later", each.Advice,
        ]);

    public TextTable Trust() => Filled(
        new("Planned starts that hold, hour by hour", "Hour until", "Planned starts", "On time", "On time and on that tool"),
        plan.Trust.Hours,
        hour => [Clock(hour.End), $"{hour.Jobs:N0}", $"{hour.OnTimePercent:0}%", $"{hour.SameToolPercent:0}%"]);

    public TextTable WhatIfs() => Filled(
        new("Differences from the unchanged fab", "Changes", "What they do", "Moves", "Overruns") { LabelColumns = 2 },
        plan.WhatIfs,
        whatIf => [whatIf.Name, whatIf.Summary, MeasureText.Change(whatIf.TotalMoves, 1), MeasureText.Change(whatIf.Overruns, 1)]);

    public static string Percent(double share) => share is > 0 and < 0.005 ? $"{100 * share:0.0#}%" : $"{100 * share:0}%";

    public static TextTable Filled<T>(TextTable table, IEnumerable<T> items, Func<T, string[]> cells)
    {
        foreach (T item in items)
        {
            table.Add(cells(item));
        }
        return table;
    }
}
