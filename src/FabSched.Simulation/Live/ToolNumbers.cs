using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>
/// Gives the tools that a state names their numbers in the engine. An id such as <c>Litho#3</c> is that very tool; others take
/// what is left of their group.
/// </summary>
internal sealed class ToolNumbers(FabTables tables, FabNames names, IEnumerable<string> listedIds)
{
    private readonly HashSet<string> spokenFor = [.. listedIds];
    private readonly int[] passed = new int[tables.Groups.Length];
    private readonly int[] listed = new int[tables.Groups.Length];

    public Dictionary<string, int> ById { get; } = [];

    /// <summary>By number; null for a tool that the state does not name.</summary>
    public string?[] Ids { get; } = new string?[tables.ToolCount];

    public bool IsFullyListed(int group) => listed[group] == tables.Groups[group].Tools;

    /// <summary>Null if the group has no tool left.</summary>
    public int? List(string id, int group)
    {
        int? number = Take(id, group);
        listed[group] += number is null ? 0 : 1;
        return number;
    }

    /// <summary>Numbers a tool that is named and not listed. Null if the group has none left.</summary>
    public int? Take(string id, int group)
    {
        int number = names.Tools.TryGetValue(id, out int own) && tables.GroupOfTool[own] == group && Ids[own] is null ? own : Free(group);
        if (number < 0)
        {
            return null;
        }

        (Ids[number], ById[id]) = (id, number);
        return number;
    }

    /// <summary>A number that no listed id asks for, or else any that is free; negative if there is none.</summary>
    private int Free(int group)
    {
        (int first, int count) = (tables.Groups[group].FirstTool, tables.Groups[group].Tools);
        while (passed[group] < count)
        {
            int tool = first + passed[group]++;
            if (Ids[tool] is null && !spokenFor.Contains(names.ToolNames[tool]))
            {
                return tool;
            }
        }

        return Array.IndexOf(Ids, null, first, count);
    }
}
