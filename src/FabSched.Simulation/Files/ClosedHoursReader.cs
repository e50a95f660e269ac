using System.Globalization;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files;

/// <summary>Reads the hours of the week in which an area, a group or a tool starts no job.</summary>
internal sealed class ClosedHoursReader(FabFiles tables, ToolReader tools, StationReader stations)
{
    private const int DaySeconds = 86_400;

    private static readonly string[] Weekdays = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
    private static readonly string[] ClockFormats = ["H:mm", "H:mm:ss", "h:mm tt", "h:mm:ss tt", "h:mmtt", "h tt", "htt"];

    /// <summary>What a spreadsheet puts before a time of day that it holds as a date.</summary>
    private static readonly string[] DayZero = ["1899-12-30 ", "1899-12-31 ", "1904-01-01 "];
    private static readonly string[] EndOfDay = ["24:00", "24:00:00", "1.00:00:00", "1900-01-01 00:00:00"];

    private enum Resource
    {
        Area,
        Group,
        Tool,
    }

    /// <summary>The order of the rows makes no difference.</summary>
    public ClosedHours[] Read()
    {
        HashSet<ClosedHours> all = [];
        long stretches = 0;
        TableSet files = tables.OpenIfThere(Schemas.ClosedHours);
        foreach (Row row in files.Rows())
        {
            row.Require("RESTYPE", "RESNAME", "DAYS");
            _ = (row.Has("FROM") || row.Has("TO")) && row.Require("FROM", "TO");
            (int from, int to, int[] days) = (Clock(row, "FROM") ?? 0, Clock(row, "TO") ?? 0, Days(row));
            int length = (to - from + 2 * DaySeconds - 1) % DaySeconds + 1;
            foreach ((ToolEntry group, int? place) in Resources(row))
            {
                stretches += days.Length * (place is null ? group.Group.Tools : 1);
                row.Limit(stretches, FabLimits.ClosedStretches, "closed stretches, counted for each day and tool");
                all.UnionWith(days.Select(day =>
                    new ClosedHours(group.Index, place, (day * DaySeconds + from) % ClosedHours.WeekSeconds, length)));
            }
        }

        if (files.Tables.Count > 0 && all.Count == 0 && !tables.Log.HasErrors)
        {
            tables.Log.Warn(new(files.Name, null, null, "it has no rows, so no tool is ever closed"));
        }

        return [.. all.OrderBy(hours => (hours.ToolGroup, hours.Place, hours.FromSeconds, hours.LengthSeconds))];
    }

    /// <summary>From 0 for Monday. A cell lists days and ranges, and a range may run through Sunday: <c>Fri-Mon; Wed</c>.</summary>
    private static int[] Days(Row row)
    {
        string text = row["DAYS"].ToUpperInvariant().Replace(" TO ", "-", StringComparison.Ordinal).Replace('–', '-').Replace('—', '-');
        if (text is "DAILY" or "ALL" or "*")
        {
            return [.. Enumerable.Range(0, Weekdays.Length)];
        }

        HashSet<int> days = [];
        text = string.Join('-', text.Split('-', StringSplitOptions.TrimEntries));
        foreach (string item in text.Split([',', ';', '|', '+', '/', '&', ' '], StringSplitOptions.RemoveEmptyEntries))
        {
            int[] ends = [.. item.Split('-').Select(word => Weekday(word.TrimEnd('.')))];
            if (ends.Length > 2 || ends.Contains(-1))
            {
                days.Clear();
                break;
            }

            days.UnionWith(Enumerable.Range(ends[0], (ends[^1] - ends[0] + 7) % 7 + 1).Select(day => day % 7));
        }

        if (days.Count == 0 && row.Has("DAYS"))
        {
            row.Error("DAYS", $"{Quote(row["DAYS"])} is not a list of weekdays; write it as Mon-Fri, Sat;Sun or daily");
        }

        return [.. days];
    }

    private static int Weekday(string word) =>
        Array.FindIndex(Weekdays, day => word.Length >= 2 && day.StartsWith(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>Seconds since midnight.</summary>
    private static int? Clock(Row row, string column)
    {
        string text = row[column].Replace('\u202f', ' ');
        text = DayZero.FirstOrDefault(day => text.StartsWith(day, StringComparison.Ordinal)) is { } zero ? text[zero.Length..] : text;
        if (TimeOnly.TryParseExact(text, ClockFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out TimeOnly time))
        {
            return (int)time.ToTimeSpan().TotalSeconds;
        }

        // A spreadsheet that has lost the cell's format shows a share of the day.
        Readings<double> number = NumberText.Parse(text);
        if (EndOfDay.Contains(text) || (number.Native ?? number.Foreign) is >= 0 and < 1)
        {
            return (int)Math.Round((number.Native ?? number.Foreign ?? 1) * DaySeconds);
        }

        if (text != "")
        {
            row.Error(column, $"{Quote(text)} is not a time of day; write it as 18:00");
        }

        return null;
    }

    private IEnumerable<(ToolEntry Group, int? Place)> Resources(Row row) => row.Keyword(
        "RESTYPE", ("stngrp", Resource.Area), ("stnfam", Resource.Group), ("stn", Resource.Tool),
        ("area", Resource.Area), ("group", Resource.Group), ("toolgroup", Resource.Group), ("tool", Resource.Tool)) switch
    {
        Resource.Area => tools.Areas.Find(row, "RESNAME")?.Select(group => (group, (int?)null)) ?? [],
        Resource.Group when tools.Groups.Find(row, "RESNAME") is { } group => [(group, null)],
        Resource.Tool when stations.Find(row, "RESNAME") is { } tool => [(tool.Group, tool.Place)],
        _ => [],
    };
}
