using System.Text;
using FabSched.Simulation;
using FabSched.Simulation.Live;
using FabSched.Simulation.Shifts;
using FabSched.Simulation.Stages;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Tests.Reports;

public sealed class ShiftReportTests
{
    private const string Markup = "</script><img src=x>";

    /// <summary>Berlin's clocks go forward two hours into this shift.</summary>
    private static readonly ShiftPlan Plan = new ShiftSteps(
        Fab.Demo,
        StateDocument.Parse(Encoding.UTF8.GetBytes($$"""
            {
              "time": "2026-03-29T00:00:00", "zone": "Europe/Berlin",
              "lots": [{ "id": "{{Markup}}", "product": "logic", "step": 1 }, { "id": "=1+1", "product": "logic", "step": 1 }]
            }
            """)),
        Rules.Own,
        new() { Seeds = 2 }).Run(new LocalStages(1, null, CancellationToken.None));

    [Fact]
    public void A_lots_name_stays_text_in_the_chart_and_in_the_CSV()
    {
        Assert.Contains(Plan.Schedule, job => job.Lots.Contains(Markup));
        Assert.DoesNotContain("<img src=x>", File(Report.HtmlFile));
        Assert.Contains(",'=1+1,", File(ShiftCsv.ScheduleFile));
        Assert.Equal(1 + Plan.Schedule.Sum(job => job.Lots.Count), File(ShiftCsv.ScheduleFile).Count(letter => letter == '\n'));
    }

    [Fact]
    public void Times_follow_the_fabs_clocks_when_summer_time_begins()
    {
        Assert.Contains("2026-03-29 00:00 to 2026-03-29 13:00 (Europe/Berlin)", File(Report.HtmlFile));
        Assert.Equal(new GanttClock(From: 120, Ahead: 120), GanttData.Of(Plan, new(Plan)).Clocks[^1]);
        Assert.Contains("2026-03-29T01:00:00+01:00,", File("shift-trust.csv"));
        Assert.Contains("+02:00,", File(ShiftCsv.ScheduleFile));
    }

    private static string File(string name) =>
        Encoding.UTF8.GetString(new ShiftReport(Plan).Files().Single(file => file.Name == name).Content);
}
