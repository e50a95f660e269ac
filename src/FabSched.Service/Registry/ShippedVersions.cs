using FabSched.Learning;

namespace FabSched.Service.Registry;

/// <summary>
/// The versions of a name that come with FabSched. Users' versions count up from 1, so shipped ones count down from 0. A number keeps its
/// weights in every release, and so a run that is under way keeps those that it began with.
/// </summary>
internal static class ShippedVersions
{
    /// <summary>By name: the shipped policies that hold its earlier weights, the oldest first.</summary>
    private static readonly Dictionary<string, string[]> Earlier = new() { ["general"] = ["general-1"] };

    /// <summary>Users of an earlier release may have given these names to policies of their own.</summary>
    private static readonly string[] NewNames = ["general-1", "simple"];

    /// <summary>The oldest first. Empty if no policy is shipped under this name.</summary>
    public static int[] Numbers(string name) => [.. Holders(name).Select((_, age) => -age)];

    public static Policy? Find(string name, int number) =>
        Holders(name).ElementAtOrDefault(-number) is { } holder ? ShippedPolicies.Find(holder) : null;

    /// <summary>Whether a user's policy of this name replaces the shipped one completely.</summary>
    public static bool GivesWay(string name) => NewNames.Contains(name);

    private static string[] Holders(string name) =>
        ShippedPolicies.Names.Contains(name) ? [.. Earlier.GetValueOrDefault(name, []), name] : [];
}
