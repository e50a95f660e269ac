namespace FabSched.Simulation.State;

/// <summary>What a live state calls its lots, by serial number, and its tools. A tool that it does not name has null.</summary>
internal sealed class GivenNames(string[] lots, string?[] tools)
{
    private HashSet<string>? lotSet;

    public string[] Lots => lots;

    public string?[] Tools => tools;

    public bool HasLot(string name) => (lotSet ??= [.. lots]).Contains(name);
}
