using FabSched.Simulation.Documents;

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
    /// <param name="lotIds">In a forecast, the lots of the state by their serial numbers. Without them no lot can be named.</param>
    /// <exception cref="InputException">A change is malformed, out of range, or names what is not there.</exception>
    public static WhatIf[] ParseAll(IReadOnlyList<string>? texts, Fab fab, SimulationModel model, IReadOnlyList<string>? lotIds = null) =>
        texts?.Count > MostScenarios
            ? throw StrictJson.Fault("whatIf", $"must have at most {MostScenarios} entries")
            : [.. (texts ?? []).Select((text, index) => Parse(text, new(fab.Definition, model, lotIds, $"whatIf[{index}]")))];

    private static WhatIf Parse(string? text, ChangeReader reader) => text is { Length: <= MostCharacters }
        ? new(text, reader.Read(text))
        : throw StrictJson.Fault(reader.Field, $"must be text of at most {MostCharacters:N0} characters");
}
