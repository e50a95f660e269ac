using FabSched.Service.Registry;

namespace FabSched.Service.Api;

internal sealed record VersionChoice(int Version);

internal sealed record UseQuery(bool Use = true)
{
    public static readonly (string, string) Parameter =
        ("use", "false to store the version and leave the one in use as it is. Its warnings can then be read before it goes live.");
}

/// <summary>What the API says of a version of a policy.</summary>
internal sealed record PolicyView : PolicyVersion
{
    public PolicyView(PolicyVersion version, bool inUse) : base(version) => InUse = inUse;

    /// <summary>Whether the name points at it.</summary>
    public bool InUse { get; }

    /// <summary>The version that this request took out of use.</summary>
    public int? Replaces { get; init; }

    /// <summary>Reasons not to dispatch with it. Left out of lists.</summary>
    public IReadOnlyList<string>? Warnings { get; init; }
}

/// <summary>What the API says of a version of a fab.</summary>
internal sealed record FabView : FabDescription
{
    public FabView(FabDescription version, bool inUse) : base(version) => InUse = inUse;

    /// <summary>Whether new runs and dispatch take it.</summary>
    public bool InUse { get; init; }

    /// <summary>The version that this request took out of use.</summary>
    public int? Replaces { get; init; }
}

/// <summary>All the versions of a name, and the one that it points at, if any.</summary>
internal sealed record PolicyHistory(int? Current, IReadOnlyList<PolicyVersion> Versions);

/// <summary>All the versions of a name, and the one in use, if any.</summary>
internal sealed record FabVersions(int? Current, IReadOnlyList<FabDescription> Versions);
