using System.Globalization;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Shifts;

namespace FabSched.Studies.Reports;

/// <summary>All of a shift plan as CSV. Times are local, with their offset. Rows of the unchanged fab have a blank <c>whatIf</c>.</summary>
internal sealed class ShiftCsv(ShiftPlan plan)
{
    public const string ScheduleFile = "shift-schedule.csv";

    private readonly Zone zone = plan.Settings.Clocks;

    public IEnumerable<(string Name, byte[] Content)> Files() =>
    [
        ("shift-actions.csv", CsvSheet.ToBytes(
            ["kind", "area", "subject", "action", "why"],
            plan.Actions.Select(action => (object?[])[action.Kind, action.Area, action.Subject, action.Text, action.Why]))),
        (ScheduleFile, Schedule()),
        ("shift-downtime.csv", CsvSheet.ToBytes(
            ["tool", "kind", "start", "end", "calendar"],
            plan.Downtime.Select(down => (object?[])[down.Tool, down.Kind, Local(down.Start), Local(down.End), down.Calendar]))),
        ("shift-moves.csv", Moves()),
        ("shift-groups.csv", Groups()),
        ("shift-risks.csv", Risks()),
        ("shift-maintenance.csv", Maintenance()),
        ("shift-trust.csv", CsvSheet.ToBytes(
            ["hourEnd", "jobs", "onTimePercent", "sameToolPercent"],
            plan.Trust.Hours.Select(hour => (object?[])[Local(hour.End), hour.Jobs, hour.OnTimePercent, hour.SameToolPercent]))),
        ("shift-what-ifs.csv", CsvSheet.ToBytes(
            ["whatIf", "summary", .. GapColumns("moves"), .. GapColumns("overruns")],
            plan.WhatIfs.Select(each => (object?[])[each.Name, each.Summary, .. Cells(each.TotalMoves), .. Cells(each.Overruns)]))),
    ];

    private static string[] Columns(string figure) => [figure + "P10", figure + "P50", figure + "P90"];

    private static string[] GapColumns(string figure) => [figure + "Difference", figure + "Low", figure + "High"];

    private static object?[] Cells(Quantiles<double> figure) => [figure.P10, figure.P50, figure.P90];

    private static object?[] Cells(PairedDifference? gap) => [gap?.Mean, gap?.Low, gap?.High];

    private string? Local(DateTime? time) => time is { } utc
        ? new DateTimeOffset(utc.Ticks, TimeSpan.Zero).ToOffset(TimeSpan.FromMinutes(Math.Round(zone.OffsetAt(utc).TotalMinutes)))
            .ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture)
        : null;

    /// <summary>A row for each lot, so that a spreadsheet can filter by it. The lots of a batch share their job's number.</summary>
    private byte[] Schedule()
    {
        Dictionary<string, string> areas = plan.ToolGroups.ToDictionary(group => group.Name, group => group.Area);
        return CsvSheet.ToBytes(
            [
                "job", "area", "toolGroup", "tool", "lot", "product", "step", "start", "end", "setup", "setupEnd", "isRunning", "isHot",
                "probability",
            ],
            plan.Schedule.SelectMany((job, number) => job.Lots.Select((lot, place) => (object?[])
            [
                number + 1, areas.GetValueOrDefault(job.Group), job.Group, job.Tool, lot, job.Products[place], job.Steps[place],
                Local(job.Start), Local(job.End), job.Setup, Local(job.SetupEnd), job.IsRunning, job.IsHot, job.Probability,
            ])));
    }

    private byte[] Moves() => CsvSheet.ToBytes(
        ["area", .. Columns("moves"), .. GapColumns("moves"), "whatIf"],
        [
            .. plan.Moves.Select(area => (object?[])[area.Area, .. Cells(area.Moves), null, null, null, ""]),
            .. plan.WhatIfs.SelectMany(whatIf =>
                whatIf.Moves.Select(area => (object?[])[area.Area, .. Cells(area.Moves), .. Cells(area.Difference), whatIf.Name])),
        ]);

    private byte[] Groups() => CsvSheet.ToBytes(
        [
            "toolGroup", "area", "tools", "loadPercent", .. Columns("moves"), "queueNow", .. Columns("queueAtEnd"), "starvedPercent",
            "dryProbability", "dryFrom", "pileUpProbability", "outlook",
        ],
        plan.ToolGroups.Select(group => (object?[])
        [
            group.Name, group.Area, group.Tools.Count, group.LoadPercent, .. Cells(group.Moves), group.QueueNow, .. Cells(group.QueueAtEnd),
            group.StarvedPercent, group.DryProbability, Local(group.DryFrom), group.PileUpProbability, group.Outlook,
        ]));

    private byte[] Risks() => CsvSheet.ToBytes(
        [
            "lot", "product", "step", "area", "toolGroup", "probability", "deadline", "isOpen", "hasOverrun", "cause", "remediesTried",
            "remedy", "remedyWhatIf", "probabilityWithout", "probabilityWith", "remedyCost", "whatIf",
        ],
        plan.WhatIfs.Select(whatIf => (whatIf.Name, Risks: whatIf.QueueTimeRisks)).Prepend((Name: "", Risks: plan.QueueTimeRisks))
            .SelectMany(scenario => scenario.Risks.Select(risk => (object?[])
            [
                risk.Lot, risk.Product, risk.Step, risk.Area, risk.Group, risk.Probability, Local(risk.Deadline), risk.IsOpen,
                risk.HasOverrun, risk.Cause, risk.RemediesTried, risk.Remedy?.Action, risk.Remedy?.WhatIf, risk.Remedy?.ProbabilityWithout,
                risk.Remedy?.ProbabilityWith, risk.Remedy?.Cost, scenario.Name,
            ])));

    private byte[] Maintenance() => CsvSheet.ToBytes(
        ["tool", "toolGroup", "area", "calendar", "due", "countsWafers", "start", "end", "advice"],
        plan.Maintenance.Select(each => (object?[])
        [
            each.Tool, each.Group, each.Area, each.Calendar, Local(each.Due), each.CountsWafers, Local(each.Start), Local(each.End),
            each.Advice,
        ]));
}
