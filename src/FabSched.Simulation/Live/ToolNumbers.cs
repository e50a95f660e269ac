using FabSched.Simulation.Problems;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>
/// Gives the tools that a state names their numbers in the engine. A tool's own name, or <c>Litho#3</c>, is that very tool. Other
/// ids take their group's unnamed tools in order, the listed ones first, so that the order of rows changes nothing.
/// </summary>
internal sealed class ToolNumbers
{
    private const int MostGuesses = 1_000;

    private readonly FabTables tables;
    private readonly FabNames names;
    private readonly Dictionary<string, int> numbers;
    private readonly Dictionary<string, LiveTool> listed;
    private readonly List<(string Id, int Group)> entries;
    private readonly int[] listedInGroup;
    private readonly Dictionary<int, List<string>> surplus = [];
    private readonly Dictionary<string, int?> likelyGroups = [];

    /// <summary>For ids that differ from another only in their letter case, as JSON allows.</summary>
    private readonly Dictionary<string, int> twins = [];

    public ToolNumbers(FabTables tables, FabNames names, IReadOnlyList<LiveTool?> tools)
    {
        (this.tables, this.names, Ids, listedInGroup) = (tables, names, new string?[tables.ToolCount], new int[tables.Groups.Length]);
        (numbers, listed) = (new(tools.Count, StringComparer.OrdinalIgnoreCase), new(tools.Count, StringComparer.OrdinalIgnoreCase));
        entries = new(tools.Count);
        foreach (LiveTool tool in tools.OfType<LiveTool>())
        {
            string id = Key(tool.Id);
            bool isNew = listed.TryAdd(id, tool) || (listed[id].Id != tool.Id && tool.Row is null && OwnNumber(id) is null);
            if (isNew && LikelyGroup(tool) is { } group)
            {
                entries.Add((id, group));
                listedInGroup[group]++;
            }
        }
    }

    /// <summary>By number; null for a tool that the state does not name.</summary>
    public string?[] Ids { get; }

    public bool IsFullyListed(int group) => listedInGroup[group] >= tables.Groups[group].Tools;

    /// <summary>The state's entry for a tool, in any letter case.</summary>
    public LiveTool? Listed(string id) => listed.GetValueOrDefault(Key(id));

    /// <summary>The group of a tool that the state lists or the fab names.</summary>
    public int? GroupOf(string id) => Listed(id) is { } tool ? LikelyGroup(tool) : OwnGroup(id);

    /// <summary>The group in which the fab has a tool of this name.</summary>
    public int? OwnGroup(string id) => OwnNumber(id) is { } own ? tables.GroupOfTool[own] : null;

    public int? OwnNumber(string id) => names.Tools.TryGetValue(id, out int own) ? own : null;

    /// <summary>The names that the fab gives a group's tools.</summary>
    public IEnumerable<string> Stations(int group) => tables.Fab.Definition.ToolGroups[group].Stations.Select(station => station.Name);

    /// <summary>Null for a tool that has no place in the fab.</summary>
    public int? NumberOf(string id) => twins.TryGetValue(id, out int tool) || numbers.TryGetValue(Key(id), out tool) ? tool : null;

    /// <summary>Every id that the state gives a group, with those for which the group has no tool left.</summary>
    public string[] NamedIn(int group) =>
    [
        .. Ids.Skip(tables.Groups[group].FirstTool).Take(tables.Groups[group].Tools).OfType<string>(),
        .. surplus.GetValueOrDefault(group, []),
    ];

    /// <summary>The tools in one item of a lot's list.</summary>
    public string[] Split(string item) => ListCells.Parts(item, id => listed.ContainsKey(id) || names.Tools.ContainsKey(id));

    /// <summary>Numbers the listed tools, and then those that only lots name, the most often named first.</summary>
    public void Assign(IEnumerable<(string Id, int Group)> namedByLots)
    {
        (string Id, int Group)[] unlisted =
        [
            .. namedByLots.Select(tool => (Id: Key(tool.Id), tool.Group))
                .OrderBy(tool => tool.Id, IdOrder.Natural).ThenBy(tool => tool.Group)
                .GroupBy(tool => tool.Id, StringComparer.OrdinalIgnoreCase)
                .OrderByDescending(mentions => mentions.Count())
                .Select(mentions => (mentions.Key, OwnGroup(mentions.Key) ?? mentions.CountBy(tool => tool.Group).MaxBy(n => n.Value).Key)),
        ];

        // A tool that only a lot names must not take the place of one that is listed.
        (string Id, int Group)[] others =
        [
            .. entries.Where(tool => !TakesOwnNumber(tool)).OrderBy(tool => tool.Id, IdOrder.Natural),
            .. unlisted.Where(tool => IsFullyListed(tool.Group) || !TakesOwnNumber(tool)),
        ];
        foreach ((string id, int group) in others)
        {
            int named = tables.Fab.Definition.ToolGroups[group].Stations.Count;
            int free = Array.IndexOf(Ids, null, tables.Groups[group].FirstTool + named, tables.Groups[group].Tools - named);
            if (free >= 0)
            {
                Give(id, free);
            }
            else
            {
                surplus.TryAdd(group, []);
                surplus[group].Add(id);
            }
        }
    }

    /// <summary>Data frames write the id 101 as 101.0 in a column that has blanks.</summary>
    private string Key(string id) =>
        id is [.. var whole, '.', '0'] && !listed.ContainsKey(id) && (listed.ContainsKey(whole) || names.Tools.ContainsKey(whole)) ? whole
        : names.OwnNames.Count == 0 ? id
        : names.OwnNames.GetValueOrDefault(id, id);

    private bool TakesOwnNumber((string Id, int Group) tool)
    {
        bool isOwn = names.Tools.TryGetValue(tool.Id, out int own) && tables.GroupOfTool[own] == tool.Group && Ids[own] is null;
        if (isOwn)
        {
            Give(tool.Id, own);
        }

        return isOwn;
    }

    /// <summary>A tool whose group is misspelt keeps its place, so that skipping it does not end its outage.</summary>
    private int? LikelyGroup(LiveTool tool)
    {
        if (OwnGroup(tool.Id) is var own && (own is not null || tool.Group is null))
        {
            return own;
        }

        if (!likelyGroups.TryGetValue(tool.Group, out int? group))
        {
            // Only guess at the first few names. That is slow, and a state may have thousands of wrong ones.
            string? near = likelyGroups.Count < MostGuesses ? Spelling.Nearest(tool.Group, names.Groups.Keys) : null;
            likelyGroups[tool.Group] = group = FabNames.InAnyCase(names.Groups, tool.Group) ?? (near is null ? null : names.Groups[near]);
        }

        return group;
    }

    private void Give(string id, int number)
    {
        Ids[number] = id;
        if (!numbers.TryAdd(id, number))
        {
            twins[id] = number;
        }
    }
}
