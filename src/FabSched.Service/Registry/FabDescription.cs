using FabSched.Simulation;
using FabSched.Studies.Fabs;

namespace FabSched.Service.Registry;

/// <summary>One version of a named fab. They count from 1; a fab that is built in is version 0 of its name.</summary>
internal record FabDescription(
    string Name,
    string Fingerprint,
    int Products,
    int ToolGroups,
    int Tools,
    IReadOnlyList<string> Areas,
    IReadOnlyList<string> Warnings,
    int Version = 1)
{
    public const int BuiltIn = 0;

    /// <summary>Null for a fab that is built in, or that an earlier release stored.</summary>
    public DateTimeOffset? Created { get; init; }

    /// <summary>The id of the fit that made it; null for an upload.</summary>
    public string? Fit { get; init; }

    /// <summary>Whether that fit's replay of the history graded it good or fair.</summary>
    public bool IsProven { get; init; }

    /// <summary>Its warnings are those of <c>fabsched check</c>, with those of overload first.</summary>
    public static FabDescription Of(Fab fab, int version) => new(
        fab.Name,
        fab.Fingerprint,
        fab.Definition.Products.Count,
        fab.Definition.ToolGroups.Count,
        fab.Definition.ToolCount,
        fab.Areas,
        [.. FabSummary.Of(fab).Warnings.OrderBy(fab.Warnings.Contains).Select(warning => warning.ToString())],
        version);

    /// <summary>An earlier release knew the demo by another fingerprint.</summary>
    public bool Is(FabVersion content) =>
        content == Content() || (Version == BuiltIn && Fab.Bundled(Name)?.AnswersTo(content.Fingerprint) == true);

    /// <summary>The version's content. A run keeps using it, whichever version is put in use later.</summary>
    public FabVersion Content() => new(Name, Fingerprint);
}
