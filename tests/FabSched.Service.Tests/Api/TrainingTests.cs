using System.Net;
using System.Text.Json.Nodes;
using Azure.Data.Tables;
using FabSched.Learning;
using FabSched.Learning.Training;
using FabSched.Service.Orchestrations;
using FabSched.Simulation;

namespace FabSched.Service.Tests.Api;

[Collection(SharedServer.Name)]
public sealed class TrainingTests(SharedServer shared)
{
    private readonly ApiClient api = shared.Api;

    [Fact]
    public async Task An_uploaded_SMT2020_fab_trains_to_the_tool_s_policy_which_then_dispatches()
    {
        string scenario = ThirdPartyData.Scenario("lvhm");
        JsonObject settings = TinyTraining.Settings(generations: 2);
        (settings["warmup"], settings["days"], settings["sampleDays"], settings["testDays"], settings["population"]) = (3, 1, 0.25, 1, 4);
        await api.JsonAsync("PUT", "fabs/lvhm", Samples.Zip(scenario));

        string training = await api.TrainAsync("lvhm-short", settings, fab: "lvhm");
        await api.CompletedAsync(training);

        Outcome served = await Outcome.ReadAsync(shared.Server.Store.Within(training).ReadAsync, generations: 2);
        Assert.Superset(
            new HashSet<string> { "encoding.json", "checkpoints", "snapshots", "policy.json", "results.csv", "report.html" },
            (await shared.Server.Store.ListAsync(training)).ToHashSet());
        using TempFolder local = new();
        File.WriteAllText(local["settings.json"], settings.ToJsonString());
        foreach (string threads in new[] { "1", "2" })
        {
            (await Tool.RunAsync("train", scenario, "--config", local["settings.json"], "--threads", threads, "--out", local[threads]))
                .Succeeded();
            served.AssertSameAs(await Outcome.ReadAsync(local[threads], generations: 2));
        }

        JsonNode answer = await api.JsonAsync("POST", "policies/lvhm-short/dispatch", Samples.DispatchRequest(Fab.Load(scenario)));
        Assert.NotEmpty(answer["starts"]!.AsArray());
    }

    [Fact]
    public async Task A_training_from_a_typed_rule_on_two_loads_gives_the_library_s_policy()
    {
        JsonObject body = TinyTraining.Settings(generations: 2);
        (body["from"], body["settle"], body["also"]) = ("mine", 1, JsonNode.Parse("""[{ "fab": "demo", "starts": 0.9 }]"""));
        TrainingInputs inputs = new()
        {
            Fab = Fab.Demo,
            OtherFabs = new Dictionary<string, Fab> { ["demo"] = Fab.Demo },
            From = TypedRule.Parse("stepTime - waiting", "mine").ToDispatcher("mine"),
        };
        Policy expected = Trainer.TrainOn(inputs, TrainingSettings.Resolve(body), 1, null, TestContext.Current.CancellationToken);
        body["rule"] = new JsonArray("mine=stepTime - waiting");

        string training = await api.TrainAsync("from-mine", body);
        await api.CompletedAsync(training);

        Assert.Equal(expected.ToJson(), await shared.Server.Store.Within(training).ReadAsync("policy.json"));
    }

    [Fact]
    public async Task An_evaluation_takes_a_typed_rule()
    {
        await api.JsonAsync("POST", "evaluations", JsonNode.Parse("""
            { "id": "typed", "fab": "demo", "dispatchers": ["fifo", "mine"], "rule": ["mine=-waiting"], "warmup": 5, "days": 3, "seeds": 2 }
            """));
        await api.CompletedAsync("evaluations/typed");

        JsonNode typed = (await api.GetAsync("evaluations/typed"))["result"]!["results"]![1]!;
        Assert.Equal(("mine", 0), ((string?)typed["dispatcher"], (double)typed["flowCost"]!["difference"]!["mean"]!));
    }

    [Fact]
    public async Task A_training_that_is_posted_twice_and_paused_is_one_run_with_the_undisturbed_result()
    {
        JsonObject body = Samples.Settings;
        (body["id"], body["fab"]) = ("paused", "demo");
        Answer[] answers = await Task.WhenAll(api.SendAsync("POST", "trainings", body), api.SendAsync("POST", "trainings", body));
        Assert.All(answers, answer => Assert.Equal(HttpStatusCode.Accepted, answer.Status));
        Assert.All(answers, answer => Assert.Equal("/api/trainings/paused", $"{answer.Response.Headers.Location}"));
        Assert.NotNull((await api.GenerationAsync("trainings/paused", least: 1))["secondsLeft"]);

        // These land wherever they happen to, ContinueAsNew included.
        for (int round = 0; round < 3; round++)
        {
            await api.JsonAsync("POST", "trainings/paused/pause");
            await api.JsonAsync("POST", "trainings/paused/resume");
        }
        await api.JsonAsync("POST", "trainings/paused/pause");
        await OrchestrationsEndAsync("paused");
        Assert.Equal("paused", (string?)(await api.GetAsync("trainings/paused"))["status"]);
        Assert.False(await shared.Server.Store.ExistsAsync("trainings/paused/policy.json"));

        await api.JsonAsync("POST", "trainings/paused/resume");
        await Samples.AssertUndisturbedAsync(shared.Server, "trainings/paused");
        JsonNode done = await api.JsonAsync("POST", "trainings", body);
        Assert.Equal(("completed", Samples.Generations + 1), ((string?)done["status"], done["curve"]!.AsArray().Count));
        Assert.Single((await api.GetAsync("policies/paused/versions"))["versions"]!.AsArray());

        body["days"] = 5;
        Answer other = await api.SendAsync("POST", "trainings", body);
        Assert.Equal(HttpStatusCode.Conflict, other.Status);
        Assert.Contains("days is 4, not 5", other.Text);
    }

    [Fact]
    public async Task A_long_training_keeps_one_generation_of_small_messages_and_stops_for_good_when_cancelled()
    {
        string training = await api.TrainAsync("long", TinyTraining.Settings(generations: 1_000));
        await api.GenerationAsync(training, least: 10);

        await api.JsonAsync("POST", $"{training}/cancel");
        await OrchestrationsEndAsync("long");

        // A generation has at most 10 rollouts and one update, each of up to four events. Ten generations would have over 100.
        TableEntity[] history = [.. Rows("History").Where(row => row.PartitionKey == "Training.long.1")];
        Assert.InRange(history.Length, 1, 50);
        Assert.All(
            history.SelectMany(row => row.Select(cell => cell.Value)).OfType<string>(), text => Assert.InRange(text.Length, 0, 2_000));
        Assert.Equal(HttpStatusCode.Conflict, (await api.SendAsync("POST", $"{training}/resume")).Status);
        Assert.Equal(HttpStatusCode.NotFound, (await api.SendAsync("GET", "policies/long")).Status);
    }

    [Fact]
    public async Task A_failed_run_says_why_and_can_be_resumed_once_that_is_mended()
    {
        const string Damaged = "trainings/fragile/policy.json";
        await shared.Server.Store.WriteAsync(Damaged, [1, 2, 3]);

        string training = await api.TrainAsync("fragile", TinyTraining.Settings(generations: 1));
        JsonNode failed = await api.UntilAsync(training, run => (string?)run["status"] == "failed");
        Assert.Contains("policy.json", (string?)failed["error"]);

        await shared.Server.Store.DeleteAsync(Damaged);
        await api.JsonAsync("POST", $"{training}/resume");
        Assert.Null((await api.CompletedAsync(training))["error"]);
    }

    [Fact]
    public async Task An_evaluation_gives_the_tool_s_result_as_JSON_CSV_and_HTML()
    {
        await api.JsonAsync(
            "POST",
            "evaluations",
            """{ "id": "two", "fab": "demo", "dispatchers": ["fifo", "odd"], "warmup": 5, "days": 5, "seeds": 3 }""");
        JsonNode done = await api.CompletedAsync("evaluations/two");

        ToolResult local =
            await Tool.RunAsync("evaluate", "demo", "--dispatchers", "fifo,odd", "--warmup", "5", "--days", "5", "--seeds", "3", "--json");
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(local.Succeeded()), done["result"]));
        Assert.Contains("odd,flowCost", (await api.SendAsync("GET", "evaluations/two/results.csv")).Text);
        Assert.Equal(
            "text/html", (await api.SendAsync("GET", "evaluations/two/report.html")).Response.Content.Headers.ContentType?.MediaType);
    }

    private List<TableEntity> Rows(string table) => [.. new TableClient(shared.Server.Storage, TaskHub.Name + table).Query<TableEntity>()];

    /// <summary>Waits until the engine itself has nothing left to do for a training.</summary>
    private Task OrchestrationsEndAsync(string id) => Patience.UntilAsync(() => Task.FromResult(Rows("Instances")
        .Where(instance => instance.PartitionKey.StartsWith($"Training.{id}.", StringComparison.Ordinal))
        .All(instance => instance.GetString("RuntimeStatus") == "Completed")));
}
