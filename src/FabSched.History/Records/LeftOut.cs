namespace FabSched.History.Records;

/// <summary>The rows that one cause kept out of the model, with the first few of them.</summary>
internal sealed record LeftOutRows(string Cause, int Rows, IReadOnlyList<string> Examples);

/// <summary>Counts rows that cannot be used, by cause.</summary>
internal sealed class LeftOut(IEnumerable<LeftOutRows>? earlier = null)
{
    public const string Repeated = "The row repeats another.";
    public const string Backwards = "The row ends before it starts.";

    private const int MostExamples = 3;

    private readonly Dictionary<string, (int Rows, List<string> Examples)> causes =
        (earlier ?? []).ToDictionary(cause => cause.Cause, cause => (cause.Rows, cause.Examples.ToList()));

    /// <summary>The commonest cause first.</summary>
    public IReadOnlyList<LeftOutRows> Causes =>
    [
        .. causes.Select(cause => new LeftOutRows(cause.Key, cause.Value.Rows, [.. cause.Value.Examples]))
            .OrderByDescending(cause => cause.Rows).ThenBy(cause => cause.Cause, StringComparer.Ordinal),
    ];

    public void Add(string cause, Func<string> example)
    {
        (int rows, List<string> examples) = causes.GetValueOrDefault(cause, (0, []));
        if (examples.Count < MostExamples)
        {
            examples.Add(example());
        }

        causes[cause] = (rows + 1, examples);
    }
}
