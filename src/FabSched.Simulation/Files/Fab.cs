using FabSched.Simulation.Fabs;

namespace FabSched.Simulation;

/// <summary>A wafer fab: its tools, routes, orders and outages. Immutable, so threads may share it.</summary>
public sealed partial class Fab
{
    private readonly Lazy<string> fingerprint;
    private readonly Lazy<string> firstFingerprint;

    internal Fab(string name, FabDefinition definition)
    {
        Name = name;
        Definition = definition;
        Areas = [.. definition.ToolGroups.Select(group => group.Area).Distinct().Order(StringComparer.Ordinal)];
        fingerprint = new(() => Fingerprints.Of(definition));
        firstFingerprint = new(() => Fingerprints.AsFirstReleased(definition));
    }

    /// <summary>What the fab is called in results.</summary>
    public string Name { get; }

    /// <summary>The tool areas, in ordinal order.</summary>
    public IReadOnlyList<string> Areas { get; }

    internal FabDefinition Definition { get; }

    /// <summary>A hash of the model's content, the same however its files were spelt or named.</summary>
    internal string Fingerprint => fingerprint.Value;

    /// <summary>Whether a stored fingerprint, of this release or an earlier one, names this fab.</summary>
    internal bool AnswersTo(string storedFingerprint) => storedFingerprint == Fingerprint || storedFingerprint == firstFingerprint.Value;
}
