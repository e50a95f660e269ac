using System.Text.RegularExpressions;
using FabSched.Simulation.Documents;

namespace FabSched.Studies.Artifacts;

/// <summary>The names that users give to fabs, policies and runs. They become parts of URLs, blob names and orchestration ids.</summary>
internal static partial class ArtifactName
{
    /// <summary>Blob storage drops a trailing dot, so a name ends as it starts: with a letter or digit.</summary>
    public const string Pattern = "^[A-Za-z0-9]([A-Za-z0-9._-]{0,62}[A-Za-z0-9])?$";

    /// <summary>Returns the name, or refuses it and blames <paramref name="field"/>.</summary>
    public static string Check(string name, string field) => Allowed().IsMatch(name) && !name.EndsWith('\n')
        ? name
        : throw StrictJson.Fault(
            field,
            $"must be 1 to 64 letters, digits, '.', '_' or '-' (no slash), and start and end with a letter or digit, " +
            $"not '{StrictJson.Excerpt(name)}'");

    [GeneratedRegex(Pattern)]
    private static partial Regex Allowed();
}
