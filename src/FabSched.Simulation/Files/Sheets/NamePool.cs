namespace FabSched.Simulation.Files.Sheets;

/// <summary>Names that no table defines, such as setups. Each keeps its first spelling, so that letter case makes no difference.</summary>
internal sealed class NamePool
{
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);

    public IReadOnlySet<string> Names => names;

    public string? Read(Row row, string column) => row.Name(column) is { } name ? Add(name) : null;

    public string Add(string name) => !names.Add(name) && names.TryGetValue(name, out string? first) ? first : name;
}
