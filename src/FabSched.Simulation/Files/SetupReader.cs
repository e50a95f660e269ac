using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files;

/// <summary>Reads change-over times and setup groups, once the routes have said which setups there are.</summary>
internal sealed class SetupReader(FabFiles tables, NamePool setups)
{
    public static readonly TimeColumns SetupTime = new("SDIST", "STIME", "STIME2", "STUNITS");

    private readonly HashSet<string> used = [.. setups.Names];
    private readonly HashSet<string> unused = [];

    public List<ChangeOver> ReadChangeOvers()
    {
        List<ChangeOver> changeOvers = [];
        Dictionary<(string?, string), int> lines = [];
        foreach (Row row in tables.Open(Schemas.ChangeOvers).Rows())
        {
            row.Require("NEWSETUP", "STIME");
            (string? from, string? to, Duration? time) = (Setup(row, "CURSETUP"), Setup(row, "NEWSETUP"), row.Time(SetupTime));
            if (to is not null && !lines.TryAdd((from, to), row.Line))
            {
                row.Error("NEWSETUP", $"this change-over is already defined on line {lines[(from, to)]}");
            }

            changeOvers.Add(new(from, to ?? "", time ?? default));
            row.Limit(changeOvers.Count, FabLimits.SetupRows, "change-overs");
        }

        return changeOvers;
    }

    /// <summary>The tool groups, each with the runs that its setup group gives to the setups that it makes.</summary>
    public List<ToolGroup> WithSetupRuns(IEnumerable<ToolEntry> tools)
    {
        Catalog<Catalog<SetupRun>> setupGroups = ReadSetupGroups(required: tools.Any(tool => tool.Row.Has("SETUPGRP")));
        List<ToolGroup> groups = [];
        long pairs = 0;
        foreach (ToolEntry tool in tools)
        {
            tool.Row.Limit(tool.Setups.Count, FabLimits.SetupsPerToolGroup, "setups in one tool group");
            tool.Row.Limit(pairs += tool.Setups.Count * tool.SetupNeeds.Count, FabLimits.SetupPairs, "pairs of setups within tool groups");
            Catalog<SetupRun>? runs = setupGroups.Find(tool.Row, "SETUPGRP");
            groups.Add(tool.Group with
            {
                SetupRuns = [.. tool.Setups.Order(StringComparer.Ordinal).Select(setup => runs?.Get(setup)).OfType<SetupRun>()],
            });
        }

        return groups;
    }

    private Catalog<Catalog<SetupRun>> ReadSetupGroups(bool required)
    {
        TableSet files = tables.Open(Schemas.SetupGroups, required);
        Catalog<Catalog<SetupRun>> groups = files.Catalog<Catalog<SetupRun>>("setup group");
        Catalog<SetupRun>? group = null;
        foreach (var (index, row) in files.Rows().Index())
        {
            row.Limit(index + 1, FabLimits.SetupRows, "rows of setup groups");
            if (row.Name("SETUPGRP") is { } name && (group = groups.Get(name)) is null)
            {
                groups.Add(row, "SETUPGRP", name, group = files.Catalog<SetupRun>("setup"));
            }

            if (group is null)
            {
                row.Require("SETUPGRP");
            }

            if (ReadRun(row) is { } run)
            {
                group?.Add(row, "SETUP", run.Setup, run);
            }
        }

        return groups;
    }

    private SetupRun? ReadRun(Row row)
    {
        int least = row.Integer("MINRUN", 0, FabLimits.Count) ?? 0;
        int most = row.Integer("MAXRUN", 0, FabLimits.Count) ?? 0;
        if (most > 0 && most < least)
        {
            row.Error("MAXRUN", $"the maximum run of {most} is below the minimum of {least}");
        }

        return row.Require("SETUP") ? new(Setup(row, "SETUP")!, least, most) : null;
    }

    /// <summary>No table defines setups, so a misspelt one shows only as a setup that no step needs.</summary>
    private string? Setup(Row row, string column)
    {
        const int MostSuggestions = 100;
        string? setup = setups.Read(row, column);
        if (setup is not null && !used.Contains(setup) && !tables.Log.HasErrors && unused.Add(setup))
        {
            row.Warn(column, $"no step needs the setup {Quote(setup)}{(unused.Count <= MostSuggestions ? Suggestion(setup, used) : "")}");
        }

        return setup;
    }
}
