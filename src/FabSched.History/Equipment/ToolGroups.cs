using FabSched.History.Drafts;
using FabSched.History.Records;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Equipment;

/// <summary>Puts tools into groups: as the export names them, and together wherever they share a step.</summary>
internal static class ToolGroups
{
    public static void Fit(FabDraft fab)
    {
        HandOutRows(fab);
        IReadOnlyList<HistoryTool> tools = fab.History.Tools;
        int[] used = [.. Enumerable.Range(0, tools.Count).Where(tool => fab.Tools[tool].Stays.Count > 0)];
        Partition<int> groups = new();
        foreach (var named in used.Where(tool => tools[tool].Group is not null).GroupBy(tool => tools[tool].Group))
        {
            named.ToList().ForEach(tool => groups.Join(named.First(), tool));
        }

        Dictionary<StepDraft, int> usualTool = fab.Steps.ToDictionary(step => step, step => JoinTools(fab, step, groups));
        foreach (var strays in used.GroupBy(groups.Find).ExceptBy(usualTool.Values.Select(groups.Find), group => group.Key).ToList())
        {
            strays.ToList().ForEach(tool => groups.Join(usualTool[fab.StepOf[fab.Tools[tool].Stays[0]]], tool));
        }

        HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
        Dictionary<int, GroupDraft> drafts =
            used.GroupBy(groups.Find).ToDictionary(group => group.Key, group => Group(fab, [.. group], names));
        foreach ((StepDraft step, int tool) in usualTool)
        {
            (step.Group = drafts[groups.Find(tool)]).Steps.Add(step);
        }

        fab.Groups.AddRange(drafts.Values.OrderBy(group => NaturalOrder.Key(group.Name), StringComparer.Ordinal));
        fab.Groups.ForEach(group => DropStrayStays(fab, group));
    }

    private static void HandOutRows(FabDraft fab)
    {
        for (int stay = 0; stay < fab.StepOf.Length; stay++)
        {
            fab.Tools[fab[stay].Tool].Stays.Add(stay);
        }

        foreach (ToolDraft tool in fab.Tools)
        {
            (double End, double Start, int Stay)[] order = [.. tool.Stays.Select(stay => (fab[stay].End, fab[stay].Start, stay))];
            Array.Sort(order);
            tool.Stays.Clear();
            tool.Stays.AddRange(order.Select(one => one.Stay));
        }

        foreach (Outage outage in fab.History.Outages)
        {
            fab.Tools[outage.Tool].Outages.Add(outage);
            if (fab.Tools[outage.Tool].Stays.Count == 0)
            {
                fab.LeftOut.Add(
                    "The outage is of a tool that ran no lot.",
                    () => $"tool {fab.Tools[outage.Tool].Name}, from {fab.History.Show(outage.Start)}");
            }
        }
    }

    /// <summary>
    /// Joins the tools that really run a step, and returns its busiest. A tool that is named there once or twice may be a slip.
    /// </summary>
    private static int JoinTools(FabDraft fab, StepDraft step, Partition<int> groups)
    {
        KeyValuePair<int, int>[] stays =
            [.. step.Stays.CountBy(stay => fab[stay].Tool).OrderByDescending(tool => tool.Value).ThenBy(tool => tool.Key)];
        foreach ((int tool, int count) in stays)
        {
            bool isUsual = count >= 0.1 * stays[0].Value && (count > 1 || fab.Tools[tool].Stays.Count < 100);
            if (isUsual || (count >= Math.Max(5, 0.02 * stays[0].Value) && fab.History.Tools[tool].Group is null))
            {
                groups.Join(stays[0].Key, tool);
            }
        }

        return stays[0].Key;
    }

    private static GroupDraft Group(FabDraft fab, int[] members, HashSet<string> takenNames)
    {
        HistoryTool[] tools = [.. members.Select(tool => fab.History.Tools[tool])];
        string[] given =
        [
            .. tools.Select(tool => tool.Group).OfType<string>().CountBy(name => name).OrderByDescending(name => name.Value)
                .Select(name => name.Key),
        ];
        string name = FreeName.From(given.FirstOrDefault() ?? Stem(tools), takenNames.Add);
        string? area = tools.Select(tool => tool.Area).FirstOrDefault(area => area is not null);
        GroupDraft group = new(name, area, [.. members.Select(tool => fab.Tools[tool])]);
        if (given.Length != 1 || tools.Any(tool => tool.Group is null))
        {
            group.Guesses.Add(new(
                "Tool groups",
                name,
                $"Its tools are {Guess.List(tools.Select(tool => tool.Name))}.",
                given.Length > 1
                    ? $"The export's groups {Guess.List(given)} share steps, so they are one."
                    : "They share steps with no other tool."));
        }

        return group;
    }

    /// <summary>What the tools' names begin with, without the start of their numbers.</summary>
    private static string Stem(HistoryTool[] tools)
    {
        string first = tools[0].Name, common = first[..tools.Min(tool => tool.Name.AsSpan().CommonPrefixLength(first))];
        string stem = common.AsSpan().TrimEnd("0123456789").TrimEnd("#-_. ").ToString();
        return stem.Length >= 2 ? stem : $"Group_{first[..Math.Min(first.Length, FabLimits.NameCharacters - 10)]}";
    }

    private static void DropStrayStays(FabDraft fab, GroupDraft group)
    {
        foreach (ToolDraft tool in group.Tools)
        {
            foreach (int stay in tool.Stays.Where(stay => fab.StepOf[stay].Group != group))
            {
                fab.LeftOut.Add("The tool is not of the group that runs this step.", () => fab.History.Describe(fab[stay]));
            }

            tool.Stays.RemoveAll(stay => fab.StepOf[stay].Group != group);
        }

        group.Tools.RemoveAll(tool => tool.Stays.Count == 0);
    }
}
