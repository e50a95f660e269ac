using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files;

/// <summary>Reads breakdown and maintenance calendars, and attaches them to tool groups.</summary>
internal sealed class CalendarReader(FabFiles tables, ToolReader tools)
{
    private static readonly TimeColumns TimeToFailure = new("MTTFDIST", "MTTF", "MTTF2", "MTTFUNITS");
    private static readonly TimeColumns TimeBetween = new("MTBPMDIST", "MTBPM", "MTBPM2", "MTBPMUNITS");
    private static readonly TimeColumns TimeToRepair = new("MTTRDIST", "MTTR", "MTTR2", "MTTRUNITS");
    private static readonly TimeColumns FirstTime = new("FOADIST", "FOA", "FOA2", "FOAUNITS");
    private static readonly string[] WaferUnits = ["", "pieces", "piece", "wafers", "wafer"];

    private readonly List<Calendar> attached = [];
    private readonly HashSet<(Definition, int)> pairs = [];
    private long toolCalendars;

    public List<Calendar> Read()
    {
        TableSet downFiles = tables.Open(Schemas.Breakdowns), pmFiles = tables.Open(Schemas.Maintenance);
        Catalog<Definition> breakdowns = Define(downFiles, "DOWNCALNAME", ReadBreakdown);
        Catalog<Definition> maintenance = Define(pmFiles, "PMCALNAME", ReadMaintenance);
        Row? above = null;
        foreach (Row row in tables.Open(Schemas.Attachments, required: breakdowns.Count + maintenance.Count > 0).Rows())
        {
            // A blank CALNAME attaches the calendar of the row above to one more resource.
            Row named = above = row.Has("CALNAME") ? row : above ?? row;
            named.Require("CALNAME");
            bool isBreakdown = named.Keyword("CALTYPE", ("down", true), ("pm", false)) ?? breakdowns.Get(named["CALNAME"]) is not null;
            var (files, calendars) = isBreakdown ? (downFiles, breakdowns) : (pmFiles, maintenance);
            if (files.Tables.Count == 0 && !calendars.IsIncomplete)
            {
                named.Error("CALNAME", $"{files.Name}, which should define this calendar, is missing{tables.Source.Hint(files.Name)}");
                calendars.IsIncomplete = true;
            }

            Attach(row, calendars.Find(named, "CALNAME"));
        }

        HashSet<Definition> used = [.. pairs.Select(pair => pair.Item1)];
        foreach (Definition unused in breakdowns.Items.Concat(maintenance.Items).Where(one => !used.Contains(one) && !tables.Log.HasErrors))
        {
            unused.Row.Warn(unused.NameColumn, $"the calendar {Quote(unused.Calendar.Name)} is attached to no tool, so it has no effect");
        }

        return attached;
    }

    private static Catalog<Definition> Define(TableSet files, string nameColumn, Func<Row, Calendar, Calendar> read)
    {
        Catalog<Definition> definitions = files.Catalog<Definition>("calendar");
        foreach (Row row in files.Rows())
        {
            row.Require(nameColumn, "MTTR");
            Calendar calendar = read(row, new(row.Name(nameColumn) ?? "", default, -1, row.Time(TimeToRepair) ?? default));
            definitions.Add(row, nameColumn, calendar.Name, new(calendar, row, nameColumn));
            row.Limit(definitions.Count, FabLimits.Calendars, "calendars in one file");
        }

        return definitions;
    }

    private static Calendar ReadBreakdown(Row row, Calendar calendar)
    {
        row.Require("MTTF");
        row.WarnUnless("DOWNCALTYPE", "the time to a breakdown runs by the calendar, whether the tool works or not", "mttf_by_cal");
        bool waitsForJob = !row.Table.Log.ReadsAsSecondRelease && row.Has("PREEMPT") && !row.IsYes("PREEMPT");
        return calendar with { Kind = OutageKind.Breakdown, Period = row.Period(TimeToFailure) ?? default, WaitsForJob = waitsForJob };
    }

    private static Calendar ReadMaintenance(Row row, Calendar calendar)
    {
        row.Require("MTBPM");
        calendar = calendar with { Window = row.Number("WINDOW", 0, FabLimits.MaintenanceWindow) };
        bool byWafers = row.Keyword("PMCALTYPE", ("mtbpm_by_cal", false), ("mtbpm_by_pieces", true))
            ?? (row.Has("MTBPMUNITS") && WaferUnits.Contains(row["MTBPMUNITS"], StringComparer.OrdinalIgnoreCase));
        if (byWafers)
        {
            return calendar with { Kind = OutageKind.WaferMaintenance, PeriodWafers = Wafers(row, TimeBetween, least: 1) ?? 1 };
        }

        Duration? period = row.Period(TimeBetween);
        if (calendar.Length.MeanSeconds >= period?.MeanSeconds)
        {
            row.Error("MTTR", "the maintenance lasts at least as long as its period (MTBPM), so the tool would never run");
        }

        return calendar with { Kind = OutageKind.CalendarMaintenance, Period = period ?? default };
    }

    private static double? Wafers(Row row, TimeColumns columns, int least)
    {
        if (!WaferUnits.Contains(row[columns.Unit], StringComparer.OrdinalIgnoreCase))
        {
            row.Error(columns.Unit, $"this calendar counts wafers, so the unit must be 'pieces' or blank, not {Quote(row[columns.Unit])}");
        }

        row.WarnUnless(columns.Distribution, "a count of wafers is constant", "constant");
        row.WarnUnless(columns.Spread, "a count of wafers has no spread", "0");
        return row.Number(columns.Mean, least, FabLimits.Count);
    }

    private void Attach(Row row, Definition? definition)
    {
        row.Require("RESTYPE", "RESNAME");
        List<ToolEntry>? groups = row.Keyword("RESTYPE", ("stnfam", false), ("stngrp", true)) switch
        {
            true => tools.Areas.Find(row, "RESNAME"),
            false when tools.Groups.Find(row, "RESNAME") is { } group => [group],
            _ => null,
        };
        if (definition?.Calendar is not { } calendar)
        {
            return;
        }

        calendar = calendar.Kind == OutageKind.WaferMaintenance
            ? calendar with { FirstWafers = Wafers(row, FirstTime, least: 0) ?? calendar.PeriodWafers }
            : calendar with { First = row.Time(FirstTime) ?? calendar.Period };
        foreach (ToolEntry tool in groups ?? [])
        {
            row.Limit(toolCalendars += tool.Group.Tools, FabLimits.ToolCalendars, "calendars counted over all its tools");
            attached.Add(calendar with { ToolGroup = tool.Index });
            if (!pairs.Add((definition, tool.Index)))
            {
                row.Warn("RESNAME", $"{Quote(calendar.Name)} is attached to the same tools twice, so they have its outages twice");
            }

            if (tool.Row.Has("SETUPGRP") && LeavesNoTimeForARunToLapse(calendar))
            {
                row.Warn("RESNAME", $"{tool.Group.Name} is never idle for 6 hours between these outages, so a minimum run may never lapse");
            }
        }
    }

    private static bool LeavesNoTimeForARunToLapse(Calendar calendar)
    {
        double longestGapSeconds = calendar.Period.MeanSeconds + calendar.Period.SpreadSeconds
            - (calendar.Kind == OutageKind.CalendarMaintenance ? calendar.Length.MeanSeconds : 0);
        return calendar is { Kind: not OutageKind.WaferMaintenance, Period.Distribution: Distribution.Uniform }
            && longestGapSeconds <= SetupRun.PatienceSeconds;
    }

    private sealed record Definition(Calendar Calendar, Row Row, string NameColumn);
}
