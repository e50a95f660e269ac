using System.Text.Json.Nodes;

namespace FabSched.Cli.Tests.Commands;

public sealed class ExportOptionTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_forecast_reads_with_the_map_and_reports_in_the_zone_while_its_JSON_keeps_UTC()
    {
        File.WriteAllText(folder["wip.csv"], "Los;product;step;due;release\nA;logic;5;10.03.2025 06:00;\nB;logic;5;;01.03.2025 08:00\n");
        File.WriteAllText(folder["names.csv"], "Los,lot\n");

        ToolResult result = await Tool.RunAsync(
            "forecast", "demo", "--state", folder["wip.csv"], "--time", "2025-03-05 08:00", "--zone", "Asia/Taipei", "--map",
            folder["names.csv"], "--days", "1", "--seeds", "2", "--stop-at-horizon", "--json", "--out", folder["out"]);

        JsonNode json = JsonNode.Parse(result.Succeeded())!;
        string page = File.ReadAllText(folder["out/report.html"]);
        Assert.Equal(("2025-03-05T00:00:00Z", "2025-03-09T22:00:00Z"), ((string?)json["time"], (string?)json["lots"]![0]!["due"]));
        Assert.Contains("from 2025-03-05 08:00 Asia/Taipei", page);
        Assert.Contains(">2025-03-10 06:00<", page);
        Assert.Contains(">2025-03-11 14:00*<", page);
    }
}
