using FabSched.History.Drafts;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Writing;

/// <summary>The tables of breakdowns, maintenance and closed hours.</summary>
internal static class DowntimeTables
{
    private const string Length = "MTTRDIST MTTR MTTR2 MTTRUNITS";

    private static readonly string[] Days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

    public static IEnumerable<DraftTable> Of(FabDraft fab)
    {
        CalendarDraft[] all = [.. fab.Groups.SelectMany(group => group.Calendars)];
        return
        [
            new("downcal.txt", "DOWNCALNAME", $"DOWNCALNAME MTTFDIST MTTF MTTFUNITS {Length}", all.OfType<BreakdownDraft>().Select(Row)),
            new("pmcal.txt", "PMCALNAME", $"PMCALNAME PMCALTYPE MTBPM MTBPMUNITS {Length}", all.OfType<MaintenanceDraft>().Select(Row)),
            new("attach.txt", "CALNAME RESNAME", "CALNAME CALTYPE RESTYPE RESNAME", fab.Groups.SelectMany(Attachments)),
            new("closed.txt", "RESNAME DAYS FROM", "RESTYPE RESNAME DAYS FROM TO", fab.Groups.SelectMany(Closed)) { IsOptional = true },
        ];
    }

    private static DraftRow Row(BreakdownDraft calendar) => new DraftRow()
        .Set("DOWNCALNAME", calendar.Name)
        .SetTime(
            "MTTFDIST", "MTTF", "MTTFUNITS", RandomTime.Gamma(Math.Max(Duration.Minute, calendar.SecondsBetween), calendar.Variation), "hr")
        .SetTime("MTTRDIST", "MTTR", "MTTRUNITS", calendar.Length, "hr")
        .Set("PREEMPT", calendar.InterruptsJobs ? null : "no");

    private static DraftRow Row(MaintenanceDraft calendar) => new DraftRow()
        .Set("PMCALNAME", calendar.Name)
        .Set("PMCALTYPE", calendar.CountsWafers ? "mtbpm_by_pieces" : "mtbpm_by_cal")
        .Set("MTBPM", calendar.CountsWafers ? Math.Round(calendar.Period) : calendar.Period / Duration.Day)
        .Set("MTBPMUNITS", calendar.CountsWafers ? "pieces" : "day")
        .SetTime("MTTRDIST", "MTTR", "MTTRUNITS", calendar.Length, "hr");

    private static IEnumerable<DraftRow> Attachments(GroupDraft group) => group.Calendars.Select(calendar => new DraftRow()
        .Set("CALNAME", calendar.Name).Set("CALTYPE", calendar is BreakdownDraft ? "down" : "pm")
        .Set("RESTYPE", "stnfam").Set("RESNAME", group.Name));

    private static IEnumerable<DraftRow> Closed(GroupDraft group) =>
    [
        .. Closed("stnfam", group.Name, group.Closed),
        .. group.ToolsToday.SelectMany(tool => Closed("stn", group.NameOf(tool), tool.Closed)),
    ];

    /// <summary>A row for each run of days with the same hours.</summary>
    private static IEnumerable<DraftRow> Closed(string type, string name, List<WeeklyHours> closed) =>
        from hours in closed.SelectMany(ByDay).Order().GroupBy(part => (part.From, part.To), part => part.Day)
        from days in hours.Index().GroupBy(day => day.Item - day.Index, day => Days[day.Item])
        select new DraftRow().Set("RESTYPE", type).Set("RESNAME", name)
            .Set("DAYS", days.Count() == 1 ? days.First() : $"{days.First()}-{days.Last()}")
            .Set("FROM", Time(hours.Key.From)).Set("TO", Time(hours.Key.To));

    /// <summary>A night stays whole. A stretch of a day or more is cut at each midnight.</summary>
    private static IEnumerable<(int Day, int From, int To)> ByDay(WeeklyHours hours)
    {
        const int Day = WeeklyHours.PerDay;
        return Enumerable.Range(hours.First, hours.Count).GroupBy(halfHour => (hours.Count < Day ? hours.First : halfHour) / Day)
            .Select(part => (part.Key % Days.Length, part.First() % Day, part.Last() % Day + 1));
    }

    private static string Time(int halfHour) => $"{halfHour / 2:00}:{halfHour % 2 * 30:00}";
}
