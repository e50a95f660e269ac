using System.Text.Json.Nodes;

namespace FabSched.Service.Tests.Nightly;

public sealed class DriftTests : IDisposable
{
    private const int ModelDrifted = 24;

    private readonly TempFolder data = new();

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task The_night_flags_the_model_whose_fab_has_changed_names_the_tool_group_and_passes_the_next_fit()
    {
        await using Server server = await Server.StartAsync(data.Path, ["--threads", "2"], ("FABSCHED_NIGHTLY", "off"));
        ApiClient api = server.Api;
        await api.JsonAsync("POST", "histories/steady", new LineHistory(days: 60).Export(0, 60));
        await api.JsonAsync("POST", "histories/slowed", new LineHistory(days: 60, slowDay: 30).Export(0, 60));
        Assert.Contains("no model in use", (string?)(await api.JsonAsync("POST", "nightly"))["skipped"]![0]!["cause"]);
        await Task.WhenAll(FitAsync("steady", "2026-01-31"), FitAsync("slowed", "2026-01-31"));

        await RunNightAsync();

        JsonNode steady = await LatestAsync("steady"), slowed = await LatestAsync("slowed");
        Assert.Equal((false, true), ((bool)steady["flagged"]!, (bool)slowed["flagged"]!));
        Assert.Equal("Etch", (string?)slowed["toolGroups"]![0]);
        Assert.DoesNotContain("Clean", slowed["toolGroups"]!.AsArray().GetValues<string>());
        Assert.Contains("It has drifted at Etch", (await api.GetAsync("fabs/slowed"))["warnings"]!.ToJsonString());
        await api.JsonAsync("POST", "forecasts", """{ "id": "stale", "fab": "slowed", "fromHistory": true, "days": 1, "seeds": 2 }""");
        Assert.Contains("It has drifted at Etch", (await api.CompletedAsync("forecasts/stale"))["warnings"]!.ToJsonString());
        Assert.Empty((await api.GetAsync("fabs/steady"))["warnings"]!.AsArray());
        Assert.Equal(["slowed"], server.Host.Events(ModelDrifted).Select(flag => (string?)flag["Fab"]));

        await api.JsonAsync("DELETE", "histories/slowed/uploads/1");
        await api.JsonAsync("POST", "histories/slowed", new LineHistory(days: 70, slowDay: 30).Export(31, 70));
        await FitAsync("slowed", "2026-03-02");
        await RunNightAsync();

        JsonNode refitted = await LatestAsync("slowed");
        Assert.Equal((2, false), ((int)refitted["version"]!, (bool)refitted["flagged"]!));

        async Task FitAsync(string fab, string until) => await api.CompletedAsync(
            $"fits/{(await api.JsonAsync("POST", "fits", new JsonObject { ["fab"] = fab, ["until"] = until, ["use"] = true }))["id"]}");

        async Task RunNightAsync() => await Task.WhenAll(
            (await api.JsonAsync("POST", "nightly"))["backtests"]!.AsArray().Select(id => api.CompletedAsync($"backtests/{id}")));

        async Task<JsonNode> LatestAsync(string fab) => (await api.GetAsync($"nightly?fab={fab}"))["models"]![0]!;
    }
}
