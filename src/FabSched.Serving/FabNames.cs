using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.Serving;

/// <summary>A fab's products, steps, tool groups and setups, by the names that a request calls them.</summary>
internal sealed class FabNames(Fab fab)
{
    public Dictionary<string, int> Products { get; } = Number(fab.Definition.Products.Select(product => product.Name));

    /// <summary>By product.</summary>
    public Dictionary<string, int>[] Steps { get; } =
        [.. fab.Definition.Products.Select(product => Number(product.Steps.Select(step => step.Id)))];

    public Dictionary<string, int> Groups { get; } = Number(fab.Definition.ToolGroups.Select(group => group.Name));

    public HashSet<string> Setups { get; } = new(SetupsOf(fab.Definition).OfType<string>());

    /// <summary>The end of a message about an unknown name: the one that was probably meant, or else the first few.</summary>
    public static string Hint(string written, IEnumerable<string> names)
    {
        const int Shown = 8;
        string[] first = [.. names.Take(Shown + 1)];

        // One number is no likelier than another to be meant by a third.
        string near = written.Length > DispatchRequest.MostIdLength || written.All(char.IsDigit) ? "" : Spelling.Suggestion(written, names);
        string known = $". Known: {string.Join(", ", first.Take(Shown))}{(first.Length > Shown ? " and more" : "")}";
        return near != "" || first.Length == 0 ? near : known;
    }

    private static Dictionary<string, int> Number(IEnumerable<string> names) =>
        names.Index().DistinctBy(name => name.Item).ToDictionary(name => name.Item, name => name.Index);

    private static IEnumerable<string?> SetupsOf(FabDefinition definition) => definition.Products
        .SelectMany(product => product.Steps.Select(step => step.Setup))
        .Concat(definition.ChangeOvers.SelectMany(change => new[] { change.From, change.To }));
}
