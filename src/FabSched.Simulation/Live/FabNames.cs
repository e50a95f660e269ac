using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>A fab's products, steps, tools, setups and maintenance, by the names that a live state calls them.</summary>
internal sealed class FabNames
{
    private static readonly ConditionalWeakTable<FabTables, FabNames> Built = [];

    private FabNames(FabTables tables)
    {
        FabDefinition fab = tables.Fab.Definition;
        Products = Number(fab.Products.Select(product => product.Name));
        Steps = [.. fab.Products.Select(product => Number(product.Steps.Select(step => step.Id)))];
        Groups = Number(fab.ToolGroups.Select(group => group.Name));
        Tools = Number(ToolNames = [.. Enumerable.Range(0, tables.ToolCount).Select(tables.ToolName)]);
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

    public string[] ToolNames { get; }

    public Dictionary<string, int> Tools { get; }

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

        // One number is no likelier than another to be meant by a third.
        string near = written.Length > StateDocument.MostIdLength || written.All(char.IsDigit) ? "" : Spelling.Suggestion(written, names);
        string known = $". Known: {string.Join(", ", first.Take(Shown))}{(first.Length > Shown ? " and more" : "")}";
        return near != "" || first.Length == 0 ? near : known;
    }

    private static Dictionary<string, int> Number(IEnumerable<string> names) =>
        names.Index().DistinctBy(name => name.Item).ToDictionary(name => name.Item, name => name.Index);

    private static IEnumerable<string?> SetupsOf(FabDefinition definition) => definition.Products
        .SelectMany(product => product.Steps.Select(step => step.Setup))
        .Concat(definition.ChangeOvers.SelectMany(change => new[] { change.From, change.To }));
}
