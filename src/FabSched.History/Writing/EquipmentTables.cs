using FabSched.History.Drafts;
using FabSched.History.Samples;

namespace FabSched.History.Writing;

/// <summary>The tables of tools, qualifications, reticles, setups, outages and closed hours.</summary>
internal static class EquipmentTables
{
    private static readonly string[] Days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

    public static IEnumerable<DraftTable> Of(FabDraft fab)
    {
        IEnumerable<DraftRow> Rows(Func<GroupDraft, IEnumerable<DraftRow>> ofGroup) => fab.Groups.SelectMany(ofGroup);
        bool namesWakeRule = fab.Groups.Exists(group => !group.WakesBySetup);
        return
        [
            new("tool.txt", "STNFAM", "STNFAM STNQTY", fab.Groups.Select(group => Group(group, namesWakeRule))),
            new("station.txt", "STN", "STN STNFAM SPEED", Rows(Stations)),
            new("qual.txt", "RECIPE STN", "RECIPE STN", Rows(group => Qualifications(fab, group))),
            new("reticle.txt", "RETICLE", "RETICLE QTY", fab.Groups.SelectMany(group => group.Reticles)
                .GroupBy(reticle => reticle.Key, reticle => reticle.Value)
                .OrderBy(reticle => reticle.Key, StringComparer.Ordinal)
                .Select(reticle => new DraftRow().Set("RETICLE", reticle.Key).Set("QTY", reticle.Sum()))),
            new("closed.txt", "RESNAME DAYS FROM", "RESTYPE RESNAME DAYS FROM TO", Rows(group => Closed("stnfam", group.Name, group.Closed)
                .Concat(Present(group).SelectMany(tool => Closed("stn", tool.Name, tool.Closed))))),
            new("setup.txt", "CURSETUP NEWSETUP", "CURSETUP NEWSETUP SDIST STIME STIME2 STUNITS", Rows(group => group.Setups.Select(setup =>
                new DraftRow().Set("NEWSETUP", setup.Name).SetTime("SDIST", "STIME", "STUNITS", setup.Time, "min")))),
            new("setupgrp.txt", "SETUPGRP SETUP", "SETUPGRP SETUP MINRUN",
                Rows(group => group.Setups.Where(_ => group.MinimumRun > 1).Select(setup =>
                new DraftRow().Set("SETUPGRP", group.Name).Set("SETUP", setup.Name).Set("MINRUN", group.MinimumRun)))),
            new("downcal.txt", "DOWNCALNAME", "DOWNCALNAME MTTFDIST MTTF MTTFUNITS MTTRDIST MTTR MTTR2 MTTRUNITS",
                Rows(group => group.Calendars.OfType<BreakdownDraft>().Select(Breakdown))),
            new("pmcal.txt", "PMCALNAME", "PMCALNAME PMCALTYPE MTBPM MTBPMUNITS MTTRDIST MTTR MTTR2 MTTRUNITS",
                Rows(group => group.Calendars.OfType<MaintenanceDraft>().Select(Maintenance))),
            new("attach.txt", "CALNAME RESNAME", "CALNAME CALTYPE RESTYPE RESNAME",
                Rows(group => group.Calendars.Select(calendar => new DraftRow()
                .Set("CALNAME", calendar.Name).Set("CALTYPE", calendar is BreakdownDraft ? "down" : "pm").Set("RESTYPE", "stnfam")
                .Set("RESNAME", group.Name)))),
        ];
    }

    /// <summary>
    /// Qualifications hold for a recipe's name throughout the fab, so a name that several groups use gets each one's in front.
    /// </summary>
    public static string NameOf(FabDraft fab, GroupDraft group, RecipeDraft recipe) =>
        fab.SharedRecipes.Contains(recipe.Name) ? $"{group.Name}_{recipe.Name}" : recipe.Name;

    private static IEnumerable<ToolDraft> Present(GroupDraft group) => group.Tools.Where(tool => !tool.IsGone);

    private static DraftRow Group(GroupDraft group, bool namesWakeRule) => new DraftRow()
        .Set("STNFAM", group.Name).Set("STNQTY", Present(group).Count()).Set("STNGRP", group.Area).Set("STNFAMLOC", group.Location)
        .Set("LTIME", group.HandlingSeconds / 60).Set("LTUNITS", "min")
        .Set(
            "FWLRANK",
                $"{(group.RanksByPriority ? "rank_HP;" : "")}{(group.RanksBySetup ? "rank_RSETUP;" : "")}{(group.RanksByCriticalRatio ? "rank_CR" : "rank_FIFO")}")
        .Set("WAKERESRANK", namesWakeRule && group.WakesBySetup ? "wake_LeastSetupTime" : null)
        .Set("STNCAP", group.HasTwoSlots ? 2 : null)
        .Set("BATCHCRITF", group.Steps.Exists(step => step.BatchFamily is not null) ? "crit_samestepname" : null)
        .Set("SETUPGRP", group.MinimumRun > 1 ? group.Name : null);

    /// <summary>Tools that are alike, and already have the model's own names such as <c>Litho#3</c>, need no rows.</summary>
    private static IEnumerable<DraftRow> Stations(GroupDraft group) =>
        Present(group).Index().All(tool => tool.Item.Speed == 1 && tool.Item.Name == $"{group.Name}#{tool.Index + 1}")
            ? []
            : Present(group).Select(tool => new DraftRow().Set("STN", tool.Name).Set("STNFAM", group.Name).Set("SPEED", tool.Speed));

    private static IEnumerable<DraftRow> Qualifications(FabDraft fab, GroupDraft group) =>
        from recipe in @group.Steps.Select(step => step.Recipe).OfType<RecipeDraft>().Distinct()
            .OrderBy(recipe => recipe.Name, StringComparer.Ordinal)
        from tool in Present(@group).Where(recipe.Tools.ContainsKey)
        select new DraftRow().Set("RECIPE", NameOf(fab, @group, recipe)).Set("STN", tool.Name)
            .Set("SPEED", recipe.Tools[tool] == 1 ? null : recipe.Tools[tool]);

    /// <summary>A row for each run of days with the same hours. A stretch of a day or more is cut at each midnight.</summary>
    private static IEnumerable<DraftRow> Closed(string type, string name, List<WeeklyHours> closed)
    {
        const int Day = WeeklyHours.PerDay;
        static string Time(int halfHour) => $"{halfHour / 2:00}:{halfHour % 2 * 30:00}";
        var parts = closed.SelectMany(
            hours => Enumerable.Range(hours.First, hours.Count).GroupBy(halfHour => hours.Count < Day ? hours.First / Day : halfHour / Day))
            .Select(part => (Day: part.Key % Days.Length, From: part.First() % Day, To: part.Last() % Day + 1)).Order();
        return
            from hours in parts.GroupBy(part => (part.From, part.To), part => part.Day)
            from run in hours.Index().GroupBy(day => day.Item - day.Index, day => Days[day.Item])
            select new DraftRow().Set("RESTYPE", type).Set("RESNAME", name)
                .Set("DAYS", run.Count() == 1 ? run.First() : $"{run.First()}-{run.Last()}")
                .Set("FROM", Time(hours.Key.From)).Set("TO", Time(hours.Key.To));
    }

    private static DraftRow Breakdown(BreakdownDraft calendar) => new DraftRow().Set("DOWNCALNAME", calendar.Name)
        .SetTime("MTTFDIST", "MTTF", "MTTFUNITS", RandomTime.Exponential(Math.Max(60, calendar.SecondsBetween)), "hr")
        .SetTime("MTTRDIST", "MTTR", "MTTRUNITS", calendar.Length, "hr").Set("PREEMPT", calendar.InterruptsJobs ? null : "no");

    private static DraftRow Maintenance(MaintenanceDraft calendar) => new DraftRow().Set("PMCALNAME", calendar.Name)
        .Set("PMCALTYPE", calendar.CountsWafers ? "mtbpm_by_pieces" : "mtbpm_by_cal")
        .Set("MTBPM", calendar.CountsWafers ? Math.Round(calendar.Period) : calendar.Period / 86_400)
        .Set("MTBPMUNITS", calendar.CountsWafers ? "pieces" : "day")
        .SetTime("MTTRDIST", "MTTR", "MTTRUNITS", calendar.Length, "hr");
}
