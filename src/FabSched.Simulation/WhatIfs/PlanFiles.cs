using System.Buffers.Text;
using System.Security.Cryptography;
using FabSched.Simulation.Documents;

namespace FabSched.Simulation.WhatIfs;

/// <summary>The files that <c>orders=NAME</c> names. A study's settings carry them in Base64, so that no study opens a path.</summary>
internal static class PlanFiles
{
    public const string Field = "plans";

    /// <summary>Of all the plans of one study together.</summary>
    public const int MostBytes = 4 << 20;

    /// <summary>The names that these what-ifs give.</summary>
    public static IEnumerable<string> NamedBy(IReadOnlyList<string>? whatIfs) => (whatIfs ?? []).OfType<string>()
        .SelectMany(text => ChangeText.Split(text, Field))
        .Where(change => change is { Kind: "orders", Name: null, Value: not (null or "") }).Select(change => change.Value!).Distinct();

    /// <summary>Each plan's hash in the place of its content, which is too long for a result to repeat.</summary>
    public static IReadOnlyDictionary<string, string>? Hashes(IReadOnlyDictionary<string, string>? plans) => plans is not { Count: > 0 }
        ? null
        : plans.OrderBy(plan => plan.Key, StringComparer.Ordinal).ToDictionary(
            plan => plan.Key, plan => $"sha256:{Convert.ToHexStringLower(SHA256.HashData(Convert.FromBase64String(plan.Value)))}");

    /// <exception cref="InputException">A plan is not in Base64, no what-if names it, or the plans are too large.</exception>
    public static void Check(IReadOnlyDictionary<string, string>? plans, IReadOnlyList<string>? whatIfs)
    {
        long bytes = 0;
        foreach ((string name, string? content) in plans ?? new Dictionary<string, string>())
        {
            string quoted = $"'{StrictJson.Excerpt(name)}'";
            bytes += content is not null && Base64.IsValid(content, out int length)
                ? length
                : throw StrictJson.Fault(Field, $"must give the content of {quoted} in Base64");
            if (!NamedBy(whatIfs).Contains(name))
            {
                throw StrictJson.Fault(Field, $"has {quoted}, but no what-if says orders={StrictJson.Excerpt(name)}");
            }
        }

        if (bytes > MostBytes)
        {
            throw StrictJson.Fault(Field, $"must come to at most {MostBytes >> 20} MB");
        }
    }
}
