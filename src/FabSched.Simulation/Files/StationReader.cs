using System.Globalization;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files;

/// <summary>One tool, by its place in its group, from 0.</summary>
internal sealed record ToolPlace(ToolEntry Group, int Place);

/// <summary>Reads the tools' own names and speeds, and finds the tool that another table names.</summary>
internal sealed class StationReader
{
    private readonly Catalog<ToolEntry> groups;
    private readonly Catalog<ToolPlace> named;
    private readonly Dictionary<int, Station[]> stations = [];

    public StationReader(FabFiles tables, Catalog<ToolEntry> groups)
    {
        TableSet files = tables.OpenIfThere(Schemas.Stations);
        (this.groups, named) = (groups, files.Catalog<ToolPlace>("tool"));
        List<Listed> listed = [];
        foreach (Row row in files.Rows())
        {
            row.Require("STN", "STNFAM");
            (string? name, ToolEntry? group, double speed) = (row.Name("STN"), groups.Find(row, "STNFAM"), Speed(row));
            named.IsIncomplete |= group is null;
            listed.AddRange(name is null || group is null ? [] : [new Listed(row, group, new(name, speed), Numbered(name))]);
            row.Limit(listed.Count, FabLimits.Tools, "tools");
        }

        foreach (IGrouping<int, Listed> group in listed.GroupBy(tool => tool.Group.Index))
        {
            Place(groups[group.Key], [.. group]);
        }
    }

    /// <summary>A row's <c>SPEED</c>; 1 if it is blank.</summary>
    public static double Speed(Row row)
    {
        double speed = row.Number("SPEED", double.MinValue, double.MaxValue) ?? 1;
        if (speed is < FabLimits.LowestSpeed or > FabLimits.HighestSpeed)
        {
            row.Error("SPEED", $"a speed must be from {FabLimits.LowestSpeed} to {FabLimits.HighestSpeed}; 1 is the route's pace");
        }

        return speed;
    }

    public ToolGroup[] WithStations(IEnumerable<ToolGroup> all) =>
        [.. all.Select((group, index) => group with { Stations = stations.GetValueOrDefault(index) ?? [] })];

    /// <summary>The tool that a cell names, by its own name or as <c>Litho#3</c>.</summary>
    public ToolPlace? Find(Row row, string column)
    {
        string? name = row.Name(column);
        if (name is null || named.Get(name) is not null)
        {
            return named.Find(row, column, name);
        }

        if (Numbered(name) is { } numbered && numbered.Place < numbered.Group.Group.Tools)
        {
            return numbered;
        }

        if ((Numbered(name)?.Group ?? groups.Get(name))?.Group is { } group)
        {
            row.Error(column, $"{Quote(name)} is not a tool; those of {group.Name} are {group.Name}#1 to {group.Name}#{group.Tools}");
            return null;
        }

        return groups.IsIncomplete ? null : named.Find(row, column, name);
    }

    private ToolPlace? Numbered(string name) => name.LastIndexOf('#') is > 0 and int mark
        && int.TryParse(name.AsSpan(mark + 1), NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number > 0
        && groups.Get(name[..mark]) is { } group
            ? new(group, number - 1)
            : null;

    /// <summary>A tool called <c>Litho#3</c> takes that place. The others fill the free places, row by row.</summary>
    private void Place(ToolEntry entry, Listed[] listed)
    {
        ToolGroup group = entry.Group;
        Station?[] places = new Station?[group.Tools];
        int free = 0;
        foreach ((Row row, _, Station station, ToolPlace? numbered) in listed.OrderBy(tool => tool.Numbered is null))
        {
            while (free < places.Length && places[free] is not null)
            {
                free++;
            }

            int place = numbered?.Place ?? free;
            named.Add(row, "STN", station.Name, new(entry, Math.Min(place, places.Length - 1)));
            if (numbered is not null && numbered.Group.Index != entry.Index)
            {
                row.Error("STN", $"{Quote(station.Name)} stands for a tool of {numbered.Group.Group.Name}, not of {group.Name}");
            }
            else if (place >= places.Length)
            {
                row.Error("STN", $"{group.Name} has no room for this tool: its STNQTY is {group.Tools} in {entry.Row.Table.File}");
            }
            else
            {
                places[place] = numbered is null ? station : station with { Name = group.NameOf(place) };
            }
        }

        if (listed.Length < group.Tools && listed.Any(tool => tool.Numbered is null))
        {
            string count = $"only {listed.Length} of the {group.Tools} tools of {group.Name} are listed";
            listed[0].Row.Warn("STNFAM", $"{count}; the others keep their numbers and a speed of 1");
        }

        int last = Array.FindLastIndex(places, station => station is not null);
        stations[entry.Index] = [.. places.Take(last + 1).Select((station, place) => station ?? new(group.NameOf(place)))];
    }

    private sealed record Listed(Row Row, ToolEntry Group, Station Station, ToolPlace? Numbered);
}
