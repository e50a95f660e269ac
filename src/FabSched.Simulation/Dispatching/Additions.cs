using FabSched.Simulation.Judging;

namespace FabSched.Simulation.Dispatching;

/// <summary>A dispatcher's name taken apart: <c>odd+wait+pm</c> is <c>odd</c> with both built-in rules added.</summary>
/// <param name="Name">The name without its additions.</param>
/// <param name="Suffixes">Those, as they were written.</param>
internal readonly record struct Additions(string Name, string Suffixes)
{
    public static Additions Of(string name)
    {
        int end = name.Length;
        while (DecisionAtEnd(name[..end]) is not null)
        {
            end = name.LastIndexOf('+', end - 1);
        }

        return new(name[..end], name[end..]);
    }

    public static Decision? DecisionAtEnd(string name) =>
        Decision.All.FirstOrDefault(decision => name.EndsWith(decision.Addition.Suffix, StringComparison.OrdinalIgnoreCase));

    public Dispatcher AddTo(Dispatcher dispatcher) =>
        Suffixes.Split('+').Skip(1).Aggregate(dispatcher, (added, word) => added.With(DecisionAtEnd($"+{word}")!));
}
