namespace FabSched.Simulation.Dispatching;

/// <summary>A dispatcher's name taken apart: <c>odd+wait+pm</c> is <c>odd</c> with both built-in rules added.</summary>
/// <param name="Name">The name without its additions.</param>
/// <param name="Suffixes">Those, as they were written.</param>
internal readonly record struct Additions(string Name, string Suffixes)
{
    private const string Wait = "+wait";
    private const string Maintain = "+pm";

    public static Additions Of(string name)
    {
        int end = name.Length;
        while (Ends(name.AsSpan(0, end), Wait) || Ends(name.AsSpan(0, end), Maintain))
        {
            end = name.LastIndexOf('+', end - 1);
        }

        return new(name[..end], name[end..]);
    }

    public Dispatcher AddTo(Dispatcher dispatcher) => Suffixes.Split('+').Skip(1).Aggregate(
        dispatcher, (added, word) => Ends($"+{word}", Wait) ? added.WithWaiting() : added.WithMaintenanceTiming());

    private static bool Ends(ReadOnlySpan<char> name, string suffix) => name.EndsWith(suffix, StringComparison.OrdinalIgnoreCase);
}
