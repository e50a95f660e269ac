using FabSched.Simulation.Judging;

namespace FabSched.Simulation.Dispatching;

/// <summary>A dispatcher's name, split into its parts. <c>odd+wait+pm</c> is the rule <c>odd</c> with two additions.</summary>
/// <param name="Name">The name without its additions.</param>
/// <param name="Suffixes">The additions as they were written, such as <c>+wait+pm</c>.</param>
internal readonly record struct Additions(string Name, string Suffixes)
{
    public const string WindowsFirst = "+qt";

    private static readonly Known[] All =
    [
        new(WindowsFirst, "puts lots in a queue-time window first, the least slack first.", dispatcher => dispatcher.WithWindowsFirst()),
        .. Decision.All.Select(each => new Known(each.Addition.Suffix, each.Addition.Meaning, dispatcher => dispatcher.With(each))),
    ];

    public static Additions Of(string name)
    {
        int end = name.Length;
        while (AtEnd(name[..end]) is not null)
        {
            end = name.LastIndexOf('+', end - 1);
        }

        return new(name[..end], name[end..]);
    }

    /// <summary>The explanation of an addition such as <c>+pm</c>, for reports. Null if there is no such addition.</summary>
    public static string? MeaningOf(string suffix) => AtEnd(suffix)?.Meaning;

    public Dispatcher AddTo(Dispatcher dispatcher) =>
        Suffixes.Split('+').Skip(1).Aggregate(dispatcher, (added, word) => AtEnd($"+{word}")!.AddTo(added));

    private static Known? AtEnd(string name) => Array.Find(All, known => name.EndsWith(known.Suffix, StringComparison.OrdinalIgnoreCase));

    private sealed record Known(string Suffix, string Meaning, Func<Dispatcher, Dispatcher> AddTo);
}
