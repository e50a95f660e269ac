using System.Text.Json.Nodes;

namespace FabSched.Studies.Artifacts;

/// <summary>Says how a stored document differs from the one that is wanted now.</summary>
internal static class Differences
{
    /// <summary>A phrase for each field that differs, such as "days is 30, not 60".</summary>
    public static IEnumerable<string> Between<T>(T stored, T wanted) => Walk(StoredJson.ToObject(stored), StoredJson.ToObject(wanted), "");

    private static IEnumerable<string> Walk(JsonNode? stored, JsonNode? wanted, string field) => (stored, wanted) switch
    {
        (JsonObject was, JsonObject now) => was.Concat(now).Select(pair => pair.Key).Distinct()
            .SelectMany(key => Walk(was[key], now[key], field == "" ? key : $"{field}.{key}")),
        _ when JsonNode.DeepEquals(stored, wanted) => [],
        _ => [$"{field} is {stored?.ToJsonString() ?? "unset"}, not {wanted?.ToJsonString() ?? "unset"}"],
    };
}
