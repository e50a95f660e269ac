using System.Reflection;

namespace FabSched.Learning;

/// <summary>The trained policies that come with FabSched.</summary>
public static class ShippedPolicies
{
    private const string Prefix = "shipped/";

    private static readonly Assembly Assembly = typeof(ShippedPolicies).Assembly;

    /// <summary>Their names, such as <c>smt2020-hvlm</c>, in ordinal order.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        .. Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(resource => resource[Prefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The shipped policy of this name, or null.</summary>
    public static Policy? Find(string name)
    {
        using Stream? resource = Assembly.GetManifestResourceStream(Prefix + name);
        if (resource is null)
        {
            return null;
        }

        byte[] json = new byte[resource.Length];
        resource.ReadExactly(json);
        return Policy.Parse(json, name);
    }
}
