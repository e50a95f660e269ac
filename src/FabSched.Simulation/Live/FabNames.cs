using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>A fab's products, steps, tools, setups and maintenance, by the names that a live state calls them.</summary>
internal sealed class FabNames
{
    private static readonly ConditionalWeakTable<FabTables, FabNames> Built = [];

    private readonly FabDefinition fab;

    private FabNames(FabTables tables)
    {
        fab = tables.Fab.Definition;
        Products = Number(fab.Products.Select(product => product.Name));
        Steps = [.. fab.Products.Select(product => Number(product.Steps.Select(step => step.Id)))];
        Groups = Number(fab.ToolGroups.Select(group => group.Name));
        foreach (var (group, own) in fab.ToolGroups.Index())
        {
            for (int place = 0, tool = tables.Groups[group].FirstTool; place < own.Tools; place++, tool++)
            {
                (string name, string numbered) = (own.NameOf(place), $"{own.Name}#{place + 1}");
                Tools[name] = tool;
                if (name != numbered && Tools.TryAdd(numbered, tool))
                {
                    OwnNames[numbered] = name;
                }
            }
        }

        Reticles = Number(fab.Reticles.Select(reticle => reticle.Name));
        ILookup<int, string?> recipes =
            fab.Products.SelectMany(product => product.Steps).ToLookup(step => step.ToolGroup, step => step.Recipe);
        Recipes = [.. fab.ToolGroups.Select((_, group) => recipes[group].OfType<string>().ToHashSet(StringComparer.OrdinalIgnoreCase))];
        Setups = Number(SetupNames = [.. SetupsOf(fab).OfType<string>().Distinct()]);
        var byTool = tables.Calendars.Index().Where(entry => entry.Item.Calendar.Kind != OutageKind.Breakdown)
            .ToLookup(entry => entry.Item.Tool, entry => (entry.Item.Calendar.Name, entry.Index));
        Maintenance = [.. tables.Groups.Select(group => byTool[group.FirstTool].DistinctBy(entry => entry.Name).ToDictionary())];
        Defaults = new(tables);
    }

    public Dictionary<string, int> Products { get; }

    /// <summary>By product.</summary>
    public Dictionary<string, int>[] Steps { get; }

    public Dictionary<string, int> Groups { get; }

    /// <summary>By their own names and as <c>Litho#3</c>, in any letter case.</summary>
    public Dictionary<string, int> Tools { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>By a name such as <c>Litho#3</c>: the tool's own, if it has one.</summary>
    public Dictionary<string, string> OwnNames { get; } = new(StringComparer.OrdinalIgnoreCase);

    public Dictionary<string, int> Reticles { get; }

    /// <summary>By group, in any letter case.</summary>
    public HashSet<string>[] Recipes { get; }

    public string[] SetupNames { get; }

    public Dictionary<string, int> Setups { get; }

    /// <summary>By group: the calendars of its first tool. Those of its other tools follow each of them in order.</summary>
    public Dictionary<string, int>[] Maintenance { get; }

    public LotDefaults Defaults { get; }

    public static FabNames Of(FabTables tables) => Built.GetValue(tables, static tables => new(tables));

    /// <summary>The end of a message about an unknown name: the one that was probably meant, or else the first few.</summary>
    public static string Hint(string written, IEnumerable<string> names)
    {
        const int Shown = 8;
        string[] first = [.. names.Take(Shown + 1)];

        // Suggest nothing for a number. A similar number is no likelier to be meant than any other.
        string near = written.Length > StateDocument.MostIdLength || written.All(char.IsDigit) ? "" : Spelling.Suggestion(written, names);
        string known = $". Known: {string.Join(", ", first.Take(Shown))}{(first.Length > Shown ? " and more" : "")}";
        return near != "" || first.Length == 0 ? near : known;
    }

    /// <summary>The steps that a label could mean. <c>1.000</c> could be step 1 or step 1000.</summary>
    public int[] Positions(int product, StepId step) => Steps[product].TryGetValue(step.Label, out int position)
        ? [position]
        : [.. step.Readings().Where(Steps[product].ContainsKey).Select(label => Steps[product][label]).Distinct()];

    /// <summary>The tool group that runs a lot's step, or another of its route; null if there is no such product or step.</summary>
    public int? GroupAt(LiveLot lot, StepId? step = null)
    {
        StepId label = step ?? lot.Step;
        return InAnyCase(Products, lot.Product) is { } product
            && (Positions(product, label) is [var first, ..] ? first : InAnyCase(Steps[product], label.Label)) is { } position
            ? fab.Products[product].Steps[position].ToolGroup
            : null;
    }

    public static int? InAnyCase(Dictionary<string, int> known, string name) => known.TryGetValue(name, out int number) ? number
        : known.Keys.FirstOrDefault(key => key.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } other ? known[other]
        : null;

    private static Dictionary<string, int> Number(IEnumerable<string> names) =>
        names.Index().DistinctBy(name => name.Item).ToDictionary(name => name.Item, name => name.Index);

    private static IEnumerable<string?> SetupsOf(FabDefinition definition) => definition.Products
        .SelectMany(product => product.Steps.Select(step => step.Setup))
        .Concat(definition.ChangeOvers.SelectMany(change => new[] { change.From, change.To }));
}
