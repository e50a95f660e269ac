namespace FabSched.Simulation.Live;

/// <summary>Collects a state's warnings. Each is one sentence for all the lots or tools that it is true of.</summary>
internal sealed class StateDoubts
{
    private const int MostNamed = 10;

    private readonly SortedDictionary<string, SortedSet<string>> subjects = new(StringComparer.Ordinal);

    public IEnumerable<string> Warnings => subjects.Select(doubt => $"{doubt.Key}: {Some(doubt.Value)}.");

    /// <summary>The first few ids, and how many more there are.</summary>
    public static string Some(IReadOnlyCollection<string> ids) =>
        string.Join(", ", ids.Order(IdOrder.Natural).Take(MostNamed).Select(Documents.StrictJson.Excerpt))
        + (ids.Count > MostNamed ? $" and {ids.Count - MostNamed:N0} more" : "");

    public void Add(string sentence, string id)
    {
        subjects.TryAdd(sentence, new(StringComparer.Ordinal));
        subjects[sentence].Add(id);
    }
}
