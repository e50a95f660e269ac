using System.Text.Json.Nodes;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;
using static FabSched.Tests.Released;

namespace FabSched.Service.Tests.Released;

/// <summary>A data folder that the second release left in mid-run (see make-second-data.sh), under this build.</summary>
public sealed class SecondReleaseDataTests(SecondReleaseDataTests.Upgraded upgraded) : IClassFixture<SecondReleaseDataTests.Upgraded>
{
    private readonly ApiClient api = upgraded.Server.Api;

    [Fact]
    public async Task Every_field_of_every_kind_of_record_is_read()
    {
        await upgraded.AssertWholeAsync<FabDescription>("fabs/line/fab.json");
        await upgraded.AssertWholeAsync<PolicyVersion>("policies/mine/versions/000001.json");
        await upgraded.AssertWholeAsync<PolicyVersion>("policies/trained/versions/000001.json");
        await upgraded.AssertWholeAsync<ForecastDefinition>("forecasts/midway/definition.json");
        await upgraded.AssertWholeAsync<CapacityDefinition>("capacities/midway/definition.json");
        await upgraded.AssertWholeAsync<RunState>("capacities/paused/states/000002.json");
        await upgraded.AssertWholeAsync<RunProgress>("capacities/done/progress.json");
    }

    [Fact]
    public async Task What_was_finished_is_served()
    {
        AssertKept(await StoredAsync("forecasts/done/forecast.json"), (await api.GetAsync("forecasts/done"))["result"]);
        AssertKept(await StoredAsync("capacities/done/capacity.json"), (await api.GetAsync("capacities/done"))["result"]);
        foreach (string policy in (string[])["mine", "trained"])
        {
            JsonNode answer = await api.JsonAsync("POST", $"policies/{policy}/dispatch", Samples.DispatchRequest(Fab.Demo));
            Assert.NotEmpty(answer["starts"]!.AsArray());
        }
    }

    [Theory]
    [InlineData("forecasts/midway", "forecasts/done/forecast.json")]
    [InlineData("capacities/midway", "capacities/done/capacity.json")]
    public async Task A_study_in_mid_run_is_replayed_and_ends_with_the_release_s_figures(string run, string released)
    {
        AssertSameFigures(await StoredAsync(released), (await api.CompletedAsync(run))["result"]);

        // Running, then completed: an orchestration that could not be replayed would have been replaced in between.
        Assert.Equal(2, (await upgraded.Server.Store.ListAsync($"{run}/states")).Count);
    }

    [Fact]
    public async Task A_capacity_study_that_was_paused_among_its_added_tools_resumes()
    {
        await api.JsonAsync("POST", "capacities/paused/resume");

        AssertSameFigures(await StoredAsync("capacities/done/capacity.json"), (await api.CompletedAsync("capacities/paused"))["result"]);
    }

    private async Task<JsonNode?> StoredAsync(string path) => JsonNode.Parse(await upgraded.Server.Store.RequireAsync(path));

    public sealed class Upgraded() : UpgradedService("second-data.zip");
}
