using System.Security.Cryptography;
using System.Text;
using FabSched.Service.Runs;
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

/// <summary>A part of a night that has no result, or none yet. A backtest names no policy, and a missed night names nothing.</summary>
internal sealed record NightlyEntry(
    DateOnly Night,
    NightlyStatus Status,
    string? Policy = null,
    int? Version = null,
    string? Fab = null,
    string? Evaluation = null,
    string? Cause = null,
    string? Backtest = null);

/// <summary>The name under which a part of a night is stored. Names sort by night. No policy or fab has a tilde in its name.</summary>
internal static class NightlyKey
{
    /// <summary>Stands in a policy's place in the key of a backtest. No policy can have this name.</summary>
    public const string Model = "@model";

    public static string Of(DateOnly night, string? policy = null, int? version = null, FabVersion? fab = null) =>
        $"{night:O}~{policy}~{fab?.Name}~{version:D6}~{fab?.Fingerprint}.json";

    /// <summary>The id of the run that a key stands for. A key is longer than an id may be.</summary>
    public static string RunName(string key) =>
        $"{RunId.NightlyPrefix}{NightOf(key):O}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)))[..16]}";

    public static DateOnly NightOf(string key) => DateOnly.ParseExact(key.Split('~')[0], "O");

    /// <summary>Empty for a night that was missed.</summary>
    public static string PolicyOf(string key) => key.Split('~')[1];

    public static string FabOf(string key) => Path.GetFileNameWithoutExtension(key).Split('~')[2];
}
