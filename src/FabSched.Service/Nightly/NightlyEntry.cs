using FabSched.Studies.Fabs;

namespace FabSched.Service.Nightly;

/// <summary>What has become of a part of a night that has no result.</summary>
internal enum NightlyStatus
{
    Running,
    Paused,
    Failed,
    Cancelled,

    /// <summary>The version could not be evaluated, so no run was started.</summary>
    Skipped,

    /// <summary>The night did not take place at all.</summary>
    Missed,
}

/// <summary>A part of a night that has no result, or none yet. A night that was missed names no policy.</summary>
internal sealed record NightlyEntry(
    DateOnly Night,
    NightlyStatus Status,
    string? Policy = null,
    int? Version = null,
    string? Fab = null,
    string? Evaluation = null,
    string? Cause = null);

/// <summary>The name under which a part of a night is stored. Names sort by night. No policy or fab has a tilde in its name.</summary>
internal static class NightlyKey
{
    public static string Of(DateOnly night, string? policy = null, int? version = null, FabVersion? fab = null) =>
        $"{night:O}~{policy}~{fab?.Name}~{version:D6}~{fab?.Fingerprint}.json";

    public static DateOnly NightOf(string key) => DateOnly.ParseExact(key.Split('~')[0], "O");

    /// <summary>Empty for a night that was missed.</summary>
    public static string PolicyOf(string key) => key.Split('~')[1];
}
