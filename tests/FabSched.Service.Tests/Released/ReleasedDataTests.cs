using System.Net;
using System.Text.Json.Nodes;
using FabSched.Service.Nightly;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Service.Storage;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Training;

namespace FabSched.Service.Tests.Released;

/// <summary>A data folder that the first release left in mid-run (see make-data.sh), under this build.</summary>
public sealed class ReleasedDataTests(ReleasedDataTests.Upgraded upgraded) : IClassFixture<ReleasedDataTests.Upgraded>
{
    private readonly ApiClient api = upgraded.Server.Api;
    private readonly BlobStore store = upgraded.Server.Store;

    [Fact]
    public async Task Every_field_of_every_kind_of_record_is_read()
    {
        string night = (await store.ListAsync("nightly"))[0];

        await AssertWholeAsync<FabDescription>("fabs/line/fab.json");
        await AssertWholeAsync<PolicyVersion>("policies/done/versions/000001.json");
        await AssertWholeAsync<TrainingDefinition>("trainings/done/training.json");
        await AssertWholeAsync<RunState>("evaluations/paused/states/000002.json");
        await AssertWholeAsync<RunProgress>("trainings/done/progress.json");
        await AssertWholeAsync<EvaluationDefinition>("evaluations/midway/definition.json");
        await AssertWholeAsync<EvaluationRollout>("evaluations/midway/evaluation-rollouts/000000.json");
        await AssertWholeAsync<NightlyResult>($"nightly/{night}");
    }

    [Fact]
    public async Task What_was_finished_is_served()
    {
        JsonNode versions = await api.GetAsync("policies/done/versions");
        Assert.Equal((1, 2), ((int)versions["current"]!, versions["versions"]!.AsArray().Count));
        Assert.NotEmpty((await api.JsonAsync("POST", "policies/done/dispatch", Samples.DispatchRequest(Fab.Demo)))["starts"]!.AsArray());
        Assert.NotNull((await api.GetAsync("fabs/line/example-request"))["lots"]);
        Assert.NotNull((await api.GetAsync("trainings/done"))["verdict"]);
        Assert.Equal(HttpStatusCode.Conflict, (await api.SendAsync("POST", "evaluations/cancelled/resume")).Status);

        JsonNode night = (await api.GetAsync("nightly"))["items"]![0]!;
        Assert.Equal(("done", "line", 1), ((string?)night["policy"], (string?)night["fab"], (int)night["modelRevision"]!));
        Assert.Equal(4, (await api.GetAsync($"evaluations/{night["evaluation"]}"))["result"]!["results"]!.AsArray().Count);
    }

    [Fact]
    public async Task Orchestrations_in_mid_run_are_replayed_to_their_end_and_a_paused_run_resumes()
    {
        foreach (string run in new[] { "trainings/midway", "evaluations/midway" })
        {
            await api.CompletedAsync(run);
            // Running, then completed: an orchestration that could not be replayed would have been replaced in between.
            Assert.Equal(2, (await store.ListAsync($"{run}/states")).Count);
        }
        Assert.Equal(6, (int)(await api.GetAsync("trainings/midway"))["generation"]!);
        await api.BytesAsync("policies/midway");

        // The rollouts from before the model was corrected are not paired with those from after it.
        Assert.Equal(40, (await store.ListAsync("evaluations/midway/evaluation-rollouts/revision-2")).Count);

        await api.JsonAsync("POST", "evaluations/paused/resume");
        await api.CompletedAsync("evaluations/paused");
    }

    private Task AssertWholeAsync<T>(string path) => upgraded.AssertWholeAsync<T>(path);

    public sealed class Upgraded() : UpgradedService("data.zip");
}
