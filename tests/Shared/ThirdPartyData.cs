namespace FabSched.Tests;

/// <summary>
/// SMT2020 and the published results, which are not ours to commit. A test that asks for them skips where they are absent.
/// </summary>
internal static class ThirdPartyData
{
    private const string Variable = "FABSCHED_TEST_DATA";

    /// <summary>The folder of the scenario <c>hvlm</c> or <c>lvhm</c>.</summary>
    public static string Scenario(string name) => Find(Path.Combine("smt2020", name));

    /// <summary>A part of the official download; with no name, all of it.</summary>
    public static string Official(string part = "") => Find(Path.Combine("smt2020-official", part));

    /// <summary>A published table or the authors' weights; with no name, the folder that holds them.</summary>
    public static string Reference(string file = "") => Find(Path.Combine("reference", file));

    /// <summary>An invented fab with tools that differ, and its results in another simulator.</summary>
    public static string Plant(string part) => Find(Path.Combine("plant", part));

    private static string Find(string relativePath)
    {
        string root = Environment.GetEnvironmentVariable(Variable) ?? "";
        string path = Path.GetFullPath(Path.Combine(root, relativePath));
        Assert.SkipUnless(
            root != "" && Path.Exists(path), $"Needs third-party data: set {Variable} to a folder that holds {relativePath}.");
        return path;
    }
}
