using System.Text.RegularExpressions;

namespace FabSched.Cli.Tests.Layout;

/// <summary>Holds the source to the table and the picture in docs/architecture.md.</summary>
public partial class ArchitectureTests
{
    private static readonly string Page = File.ReadAllText(Path.Combine(SourceProject.Repository, "docs", "architecture.md"));

    public static TheoryData<string> Projects => [.. SourceProject.Names];

    [Fact]
    public void Each_project_uses_exactly_what_the_page_allows()
    {
        Dictionary<string, string> documented = TableRow().Matches(Page).ToDictionary(
            row => row.Groups["project"].Value,
            row => string.Join(", ", row.Groups["uses"].Value.Split(", ").Except(["nothing of ours"]).Order()));

        Assert.Equal(
            documented,
            SourceProject.Names.ToDictionary(name => name, name => string.Join(", ", SourceProject.Named(name).Projects.Order())));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_the_layers_below_its_own(string name)
    {
        SourceProject project = SourceProject.Named(name);
        Dictionary<string, int> layers = LayersOf(name);

        Assert.Equal(layers.Keys.Order(), project.Folders.Order());
        Assert.Empty(Breaches(project, layers));
    }

    /// <summary>Of the uses around a cycle one must go upwards or sideways, so no order of layers lets a cycle pass.</summary>
    [Fact]
    public void A_use_that_goes_upwards_or_sideways_is_found()
    {
        SourceProject studies = SourceProject.Named("Studies");
        Dictionary<string, int> layers = LayersOf("Studies");

        foreach (int layer in new[] { layers["Stages"], layers["Stages"] + 1 })
        {
            Assert.Contains(Breaches(studies, new(layers) { ["Artifacts"] = layer }), use => use is { From: "Stages", To: "Artifacts" });
        }
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_shows_its_internals_only_to_those_that_use_them(string name)
    {
        SourceProject project = SourceProject.Named(name);
        IEnumerable<SourceProject> users = SourceProject.Names.Select(SourceProject.Named).Where(other => other.UsesInternalsOf(project));

        Assert.Empty(project.Friends.Except(users.Select(user => user.Assembly)));
    }

    [Fact]
    public void The_tool_carries_no_libtorch() =>
        Assert.DoesNotContain(
            "torch", File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "fabsched.deps.json")), StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<FolderUse> Breaches(SourceProject project, Dictionary<string, int> layers) =>
        project.FolderUses.Where(use => layers[use.To] >= layers[use.From]);

    /// <summary>A project's lines in the picture, which go on where a line starts with a layer's sign.</summary>
    private static Dictionary<string, int> LayersOf(string project) =>
        Regex.Match(Page, $@"^│ {project} +(.+(\n│ +<.+)*)", RegexOptions.Multiline).Groups[1].Value.Replace("│", "").Split('<')
            .SelectMany((layer, level) => layer.Split(',', StringSplitOptions.TrimEntries).Select(folder => (folder, level)))
            .ToDictionary();

    [GeneratedRegex(@"^\| `FabSched\.(?<project>\w+)` \|.*\| (?<uses>[^|]+) \|$", RegexOptions.Multiline)]
    private static partial Regex TableRow();
}
