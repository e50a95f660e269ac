using System.Text.Json.Nodes;

namespace FabSched.Cli.Tests.Commands;

public class BacktestCommandTests
{
    [Fact]
    public async Task A_fab_passes_a_replay_and_a_backtest_of_its_own_history()
    {
        using TempFolder folder = new();
        (await Tool.RunAsync("trace", "demo", "--days", "60", "--history", "--out", folder.Path)).Succeeded();

        JsonNode replay = JsonNode.Parse((await Tool.RunAsync("validate", "demo", "--history", folder["history"], "--json")).Succeeded())!;
        JsonNode backtest = JsonNode.Parse(
            (await Tool.RunAsync("backtest", "demo", folder["history"], "--seeds", "20", "--json", "--out", folder["out"])).Succeeded())!;

        Assert.Equal("good", (string?)replay["trust"]);
        Assert.InRange((double)backtest["insidePercent"]!, 60, 95);
        Assert.InRange((double)backtest["meanErrorDays"]!, 0, (double)backtest["usualErrorDays"]!);
        Assert.Equal(
            ["backtest.json", "forecasts.csv", "report.html", "tool-groups.csv"],
            Directory.GetFiles(folder["out"]).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData("validate demo --zone UTC", "--zone needs --history.")]
    [InlineData("validate demo --history h --period 1", "--period does not go with --history.")]
    public async Task Validate_refuses_an_option_of_its_other_use(string line, string message) =>
        Assert.Contains(message, (await Tool.RunAsync(line.Split(' '))).Refused());
}
