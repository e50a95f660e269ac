using System.Text.Json;

namespace FabSched.Cli.Tests.Commands;

public sealed class FitCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_history_leads_to_a_forecast_and_a_correction_survives_the_next_fit()
    {
        (await Tool.RunAsync("trace", "demo", "--days", "30", "--history", "--out", folder["mes"])).Succeeded();
        (await Tool.RunAsync("fit", folder["mes/history"], "--until", "2026-01-21", "--out", folder["fit"])).Succeeded();
        string tools = folder["fit/fab/tool.txt"];
        File.WriteAllText(tools, File.ReadAllText(tools).Replace("Overlay\t2\t", "Overlay\t3\t"));

        string second = (await Tool.RunAsync("fit", folder["mes/history"], "--out", folder["fit"], "--json")).Succeeded();
        string forecast =
            (await Tool.RunAsync("forecast", folder["fit/fab"], "--state", folder["fit/state"], "--seeds", "2", "--json")).Succeeded();

        JsonElement account = JsonElement.Parse(second).GetProperty("history");
        Assert.Equal(second, File.ReadAllText(folder["fit/fit.json"]) + "\n");
        Assert.Equal("STNQTY is 3. The fit gives 2.", account.GetProperty("corrections").EnumerateArray().Single().GetProperty("change")
            .GetString());
        Assert.Equal(48, account.GetProperty("tools").GetInt32());
        Assert.Contains("STNQTY is 3.", File.ReadAllText(folder["fit/report.html"]), StringComparison.Ordinal);
        Assert.Equal(
            File.ReadLines(folder["fit/state/lots.csv"]).Count() - 1, JsonElement.Parse(forecast).GetProperty("lots").GetArrayLength());
    }

    [Fact]
    public async Task A_fab_that_no_fit_wrote_is_not_overwritten()
    {
        Directory.CreateDirectory(folder["fab"]);
        File.WriteAllText(folder["fab/tool.txt"], "mine");

        string error = (await Tool.RunAsync("fit", folder["moves.csv"], "--out", folder.Path)).Refused();

        Assert.Contains("Fit into another folder.", error, StringComparison.Ordinal);
        Assert.Equal("mine", File.ReadAllText(folder["fab/tool.txt"]));
    }
}
