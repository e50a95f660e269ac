using FabSched.Simulation.Documents;
using FabSched.Simulation.State;

namespace FabSched.Simulation.WhatIfs;

/// <summary>One scenario, such as <c>tools:Etch=+1,starts=1.03</c>. It is called what the user wrote.</summary>
internal sealed record WhatIf(string Name, IReadOnlyList<Change> Changes)
{
    public const int MostScenarios = 32;
    private const int MostCharacters = 4_000;

    /// <summary>Reads the what-ifs of a study.</summary>
    /// <param name="texts">One for each scenario; commas join its changes.</param>
    /// <param name="fab">Unchanged.</param>
    /// <param name="model">Unchanged.</param>
    /// <param name="live">In a forecast, what the state calls its lots and tools. Without it no lot can be named.</param>
    /// <param name="orders">Has the starts plans and the date. Without it no change can bring orders.</param>
    /// <exception cref="InputException">A change is malformed, out of range, or names what is not there.</exception>
    public static WhatIf[] ParseAll(
        IReadOnlyList<string>? texts, Fab fab, SimulationModel model, GivenNames? live = null, OrderChangeReader? orders = null)
    {
        orders ??= new(fab.Definition);
        return texts?.Count > MostScenarios
            ? throw StrictJson.Fault("whatIf", $"must have at most {MostScenarios} entries")
            : [.. (texts ?? []).Select((text, index) => Parse(text, new(fab.Definition, model, live, orders, $"whatIf[{index}]")))];
    }

    private static WhatIf Parse(string? text, ChangeReader reader) => text is { Length: <= MostCharacters }
        ? new(text, reader.Read(text))
        : throw StrictJson.Fault(reader.Field, $"must be text of at most {MostCharacters:N0} characters");
}
