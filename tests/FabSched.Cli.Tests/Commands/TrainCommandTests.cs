using System.Text.Json.Nodes;

namespace FabSched.Cli.Tests.Commands;

public sealed class TrainCommandTests : IDisposable
{
    private const string Small =
        """{ "warmup": 15, "days": 5, "population": 8, "generations": 2, "repeats": 1, "sampleDays": 3, "testSeeds": 3 }""";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_training_ends_with_its_formula_and_table_and_is_not_done_twice()
    {
        string table = (await TrainAsync(Small, "--architecture", "linear", "--population", "4")).Succeeded();
        ToolResult again = await TrainAsync(Small, "--architecture", "linear", "--population", "4", "--json");
        ToolResult other = await TrainAsync(Small, "--architecture", "linear");

        JsonNode document = JsonNode.Parse(again.Succeeded())!;
        Assert.Equal((4, 2), ((int)document["training"]!["population"]!, (int)document["training"]!["generations"]!));
        Assert.StartsWith((string)document["formula"]!, table);
        Assert.EndsWith((string)document["verdict"]!, table.TrimEnd());
        Assert.All(["fifo", "cr", "odd", "start"], name => Assert.Matches($@"\| {name} +\| (clearly|no clear).* to ", table));
        Assert.Contains("finished already", again.Error);
        Assert.Contains("population", other.Refused());

        string report = File.ReadAllText(folder["out/report.html"]);
        Assert.All(["Learning curve", "Features that drive", "score (lowest first)"], part => Assert.Contains(part, report));
    }

    [Theory]
    [InlineData("""{ "generation": 2 }""", "4", "config.json: generation is not a known field")]
    [InlineData("[]", "4", "config.json: The document must be an object")]
    [InlineData("{", "4", "config.json: The document is not valid JSON at line 1")]
    [InlineData("{}", "NaN", "--days must be a number")]
    [InlineData("{}", "-1", "days must be")]
    public async Task Bad_settings_are_refused_before_the_folder_is_made(string config, string days, string complaint)
    {
        Assert.Contains(complaint, (await TrainAsync(config, "--days", days)).Refused());
        Assert.False(Directory.Exists(folder["out"]));
    }

    private Task<ToolResult> TrainAsync(string config, params string[] flags)
    {
        File.WriteAllText(folder["config.json"], config);
        return Tool.RunAsync(["train", "demo", "--out", folder["out"], "--config", folder["config.json"], .. flags]);
    }
}
