using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>Things that one table defines and others refer to by name, in any letter case.</summary>
/// <param name="kind">What they are, for messages: "tool group".</param>
/// <param name="home">Where they are defined, for messages: "tool.txt".</param>
internal sealed class Catalog<T>(string kind, string home) where T : class
{
    private const int MostSuggestions = 100;

    private readonly OrderedDictionary<string, (T Item, int Line)> entries = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> suggestions = [];

    /// <summary>Set where the defining table could not be read, so that references to it are not blamed as well.</summary>
    public bool IsIncomplete { get; set; }

    public int Count => entries.Count;

    public IEnumerable<T> Items => entries.Values.Select(entry => entry.Item);

    public T this[int index] => entries.GetAt(index).Value.Item;

    public T? Get(string name) => entries.GetValueOrDefault(name).Item;

    /// <summary>Adds a thing that was defined and checked earlier.</summary>
    public void Add(string name, T item) => entries.Add(name, (item, 0));

    public void Add(Row row, string column, string name, T item)
    {
        if (!entries.TryAdd(name, (item, row.Line)))
        {
            row.Error(column, $"the {kind} {Quote(name)} is already defined on line {entries[name].Line}");
        }
    }

    /// <summary>The thing that a cell names; null if the cell is blank or, with an error, if there is none.</summary>
    public T? Find(Row row, string column) => Find(row, column, row.Name(column));

    public T? Find(Row row, string column, string? name)
    {
        T? item = name is null ? null : Get(name);
        if (name is not null && item is null && !IsIncomplete)
        {
            if (suggestions.Count < MostSuggestions && !suggestions.ContainsKey(name))
            {
                suggestions[name] = name.All(char.IsAsciiDigit) ? "" : Suggestion(name, entries.Keys);
            }

            row.Error(column, $"there is no {kind} {Quote(name)} in {home}{suggestions.GetValueOrDefault(name)}");
        }

        return item;
    }
}
