using System.Globalization;
using FabSched.Simulation.Documents;
using FabSched.Studies.Artifacts;

namespace FabSched.Service.Registry;

/// <summary>One version of a named policy. Users' versions count up from 1. For the others, see <see cref="ShippedVersions"/>.</summary>
/// <param name="Name">The policy's name.</param>
/// <param name="Version">The version.</param>
/// <param name="Sha256">The hash of the policy file.</param>
/// <param name="Created">When it was registered; null for a shipped policy.</param>
/// <param name="Origin">What it was made for.</param>
internal record PolicyVersion(string Name, int Version, string Sha256, DateTimeOffset? Created, PolicyOrigin Origin)
{
    /// <summary>The first shipped version of a name.</summary>
    public const int Shipped = 0;
}

/// <summary>The fab, model and objective that a policy is meant for, which is where the nightly evaluation tests it.</summary>
internal sealed record PolicyOrigin(string? Fab = null, string Model = "testbed", string Objective = "flow", string? Training = null);

/// <summary>A policy as a request names it: <c>line-3</c> for wherever the name points, or <c>line-3@2</c> for that version.</summary>
internal sealed record PolicyReference(string Name, int? Version = null)
{
    /// <summary>In a dispatch: <c>+wait</c>, <c>+pm</c> or both.</summary>
    public string Suffixes { get; init; } = "";

    public static PolicyReference Parse(string text, string field) => text.Split('@', 2) switch
    {
        [var name, var version] => int.TryParse(version, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number)
            ? new(ArtifactName.Check(name, field), number)
            : throw StrictJson.Fault(field, $"must have a version number after the @, not '{StrictJson.Excerpt(version)}'"),
        _ => new(ArtifactName.Check(text, field)),
    };

    public override string ToString() => Version is null ? Name : $"{Name}@{Version}";
}
