using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace FabSched.Cli.Tests.Commands;

public class ForecastCommandTests
{
    private static readonly string[] Rollout = ["demo", "--warmup", "20", "--dispatcher", "odd", "--seed", "3"];

    [Fact]
    public async Task A_state_from_request_is_forecast_from_a_pipe_and_can_be_scored_against_its_trace()
    {
        using TempFolder folder = new();
        string state = (await Tool.RunAsync(["request", .. Rollout, "--days", "4.5"])).Succeeded();
        (await Tool.RunAsync(["trace", .. Rollout, "--days", "30", "--out", folder.Path])).Succeeded();
        ProcessStartInfo start = Tool.StartInfo(
            "forecast", "demo", "--state", "-", "--dispatcher", "odd", "--days", "25", "--seeds", "20", "--json", "--out", folder["out"]);
        start.RedirectStandardInput = true;
        using Process process = Process.Start(start)!;
        await process.StandardInput.WriteAsync(state);
        process.StandardInput.Close();

        JsonNode forecast = JsonNode.Parse((await Tool.FinishAsync(process)).Succeeded())!;

        DateTimeOffset now = forecast["time"]!.GetValue<DateTimeOffset>();
        Dictionary<string, DateTimeOffset> finishes = File.ReadLines(folder["lots.csv"]).Skip(1).Select(row => row.Split(','))
            .Where(row => row[4] != "" && Time(row[2]) < now && Time(row[4]) >= now).ToDictionary(row => row[0], row => Time(row[4]));
        JsonNode[] lots = [.. forecast["lots"]!.AsArray().OfType<JsonNode>()];
        Assert.Equal(finishes.Keys.Order(), lots.Select(lot => $"{lot["id"]}").Order());
        Assert.InRange(lots.Average(lot => Math.Abs((Time($"{lot["finish"]!["p50"]}") - finishes[$"{lot["id"]}"]).TotalDays)), 0, 1);
        Assert.Equal(lots.Length + 1, File.ReadLines(folder["out/forecast-lots.csv"]).Count());
    }

    private static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
}
