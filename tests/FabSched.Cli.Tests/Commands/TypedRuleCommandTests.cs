using System.Text;
using System.Text.Json.Nodes;

namespace FabSched.Cli.Tests.Commands;

public sealed class TypedRuleCommandTests : IDisposable
{
    private static readonly string[] Evaluate = ["evaluate", "demo", "--seeds", "2", "--days", "5", "--warmup", "10", "--json"];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_rule_is_a_flag_or_a_file()
    {
        string file = Path.Combine(folder.Path, "mine.rule");
        await File.WriteAllTextAsync(file, "# As odd.\r\noperationSlack", Encoding.Unicode, TestContext.Current.CancellationToken);

        JsonNode[] results = await ResultsAsync("--dispatchers", $"odd,mine,{file},fifo", "--rule", "mine=operationSlack/hour");

        Assert.Equal([true, true, false], results[1..].Select(result => (double)result["flowCost"]!["difference"]!["mean"]! == 0));
    }

    [Fact]
    public async Task A_rule_that_is_defined_joins_the_default_dispatchers() =>
        Assert.Equal("mine", (string?)(await ResultsAsync("--rule", "mine=-waiting"))[^1]["dispatcher"]);

    [Theory]
    [InlineData("mine=2*wiating", "rule mine, column 3: there is no name 'wiating'; did you mean 'waiting'?")]
    [InlineData("mine=toolGroup=='Implantr'", "rule mine, column 12: demo has no toolGroup 'Implantr'; did you mean 'Implanter'?")]
    [InlineData("waiting==1", "must be NAME=EXPRESSION")]
    [InlineData("odd=waiting", "names a rule already")]
    public async Task A_fault_is_bad_input(string rule, string message) =>
        Assert.Contains(message, (await Tool.RunAsync([.. Evaluate, "--rule", rule])).Refused());

    [Fact]
    public async Task A_training_says_what_it_gained_over_a_rule_and_resumes_without_its_file()
    {
        string file = Path.Combine(folder.Path, "mine.rule"), config = Path.Combine(folder.Path, "settings.json");
        await File.WriteAllTextAsync(file, "stepTime - waiting", TestContext.Current.CancellationToken);
        await File.WriteAllTextAsync(config, TinyTraining.Settings(2).ToJsonString(), TestContext.Current.CancellationToken);
        string[] train = ["train", "demo", "--from", file, "--config", config, "--out", Path.Combine(folder.Path, "run"), "--json"];

        string first = (await Tool.RunAsync(train)).Succeeded();
        File.Delete(file);

        Assert.Contains(file, (string?)JsonNode.Parse(first)!["verdict"]);
        Assert.Equal(first, (await Tool.RunAsync(train)).Succeeded());
    }

    [Fact]
    public async Task The_features_are_listed_with_units_and_meanings() =>
        Assert.Matches(@"\| timeToDue +\| seconds +\| time to the due date", (await Tool.RunAsync("features")).Succeeded());

    private static async Task<JsonNode[]> ResultsAsync(params string[] more) =>
        [.. JsonNode.Parse((await Tool.RunAsync([.. Evaluate, .. more])).Succeeded())!["results"]!.AsArray().OfType<JsonNode>()];
}
