using System.Net;
using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using FabSched.Simulation;

namespace FabSched.Service.Tests.Api;

[Collection(SharedServer.Name)]
public sealed class ForecastTests(SharedServer shared)
{
    private readonly ApiClient api = shared.Api;

    [Fact]
    public async Task A_forecast_in_several_tasks_leaves_the_same_files_as_the_command()
    {
        using TempFolder folder = new(), input = new();
        string plan = input["plan.csv"];
        string[] rows = [.. Fab.Demo.Definition.Products.Select(product => $"{product.Name},{product.Name},25,2025-01-01,9,hr")];
        File.WriteAllLines(plan, ["LOT,PART,PIECES,START,REPEAT,RUNITS", .. rows]);
        JsonObject body = new()
        {
            ["id"] = "tables",
            ["fab"] = "demo",
            ["stateFile"] = Convert.ToBase64String(Samples.StateZip()),
            ["dispatcher"] = "odd",
            ["days"] = 10,
            ["seeds"] = 12,
            ["whatIf"] = new JsonArray($"order:memory=60,orders={plan}"),
            ["plans"] = new JsonObject { [plan] = Convert.ToBase64String(File.ReadAllBytes(plan)) },
        };

        Assert.Equal(HttpStatusCode.Accepted, (await api.SendAsync("POST", "forecasts", body)).Status);
        (await Tool.RunAsync(
            "forecast", "demo", "--state", Samples.StateFolder, "--dispatcher", "odd", "--days", "10", "--seeds", "12",
            "--what-if", $"order:memory=60,orders={plan}", "--out", folder.Path)).Succeeded();
        JsonNode run = await api.CompletedAsync("forecasts/tables");

        Assert.InRange((await shared.Server.Store.ListAsync("forecasts/tables/futures/revision-2")).Count, 2, 40);
        Assert.Contains(folder["report.html"], Directory.GetFiles(folder.Path));
        foreach (string file in Directory.GetFiles(folder.Path))
        {
            Assert.Equal(File.ReadAllBytes(file), await api.BytesAsync($"forecasts/tables/{Path.GetFileName(file)}"));
        }

        Assert.NotNull(run["result"]!["whatIfs"]![0]!["orders"]![0]!["finish"]!["p90"]);
        Assert.Equal((string?)run["result"]!["summary"], (string?)run["summary"]);
        Assert.Equal(HttpStatusCode.Accepted, (await api.SendAsync("POST", "forecasts", body)).Status);
        body["stateFile"] = null;
        Assert.Equal(HttpStatusCode.Conflict, (await api.SendAsync("POST", "forecasts", body)).Status);
    }

    [Fact]
    public async Task A_state_that_does_not_fit_is_refused_at_once_unless_its_faults_are_to_be_skipped()
    {
        JsonObject state = Samples.DispatchRequest(Fab.Demo);
        state["lots"]![0]!["product"] = "unheard-of";
        state["lots"]![1]!["wafers"] = "many";
        JsonObject body = new() { ["id"] = "skips", ["fab"] = "demo", ["state"] = state, ["days"] = 2, ["seeds"] = 2 };

        Answer refusal = await api.SendAsync("POST", "forecasts", body);
        Assert.Equal(HttpStatusCode.BadRequest, refusal.Status);
        Assert.Contains("unheard-of", refusal.Text);

        body["skipInvalid"] = true;
        await api.JsonAsync("POST", "forecasts", body);
        Assert.Equal(2, (await api.CompletedAsync("forecasts/skips"))["result"]!["skipped"]!.AsArray().Count);
    }

    [Theory]
    [InlineData(""" "state": "today.json" """, "state")]
    [InlineData(""" "stateFile": "not Base64!" """, "stateFile")]
    [InlineData(""" "state": {}, "stateFile": "" """, "stateFile")]
    [InlineData(""" "dispatcher": "/etc/policy.json" """, "dispatcher")]
    [InlineData(""" "time": "2026-01-01T00:00:00Z" """, "time")]
    [InlineData(""" "sedes": 3 """, "sedes")]
    [InlineData(""" "days": 0 """, "days")]
    [InlineData(""" "whatIf": ["orders=order.txt"] """, "whatIf[0]")]
    [InlineData(""" "whatIf": ["orders=a"], "plans": { "a": "not Base64!" } """, "plans")]
    public async Task A_bad_field_is_named(string fields, string blamed)
    {
        Answer answer = await api.SendAsync("POST", "forecasts", $$"""{ "fab": "demo", {{fields}} }""");

        Assert.Equal((HttpStatusCode.BadRequest, blamed), (answer.Status, answer.Json["errors"]!.AsObject().Single().Key));
    }

    [Fact]
    public async Task A_rule_dispatches_tables_as_the_command_does()
    {
        using ByteArrayContent zip = new(Samples.StateZip()) { Headers = { ContentType = new MediaTypeHeaderValue("application/zip") } };
        CancellationToken cancellation = TestContext.Current.CancellationToken;

        using HttpResponseMessage answer =
            await api.Http.PostAsync("policies/odd/dispatch?fab=demo&skipInvalid=true&nextUp=2", zip, cancellation);
        string local = (await Tool.RunAsync("dispatch", "demo", "--policy", "odd", Samples.StateFolder, "--next-up", "2")).Succeeded();

        Assert.NotEmpty(JsonNode.Parse(local)!["nextUp"]!.AsArray());
        Assert.Equal(
            JsonNode.Parse(local)!.ToJsonString(), JsonNode.Parse(await answer.Content.ReadAsStringAsync(cancellation))!.ToJsonString());
        Assert.Contains(
            "time", (await api.SendAsync("POST", "policies/odd/dispatch?time=noon", "{}")).Json["errors"]!.AsObject().Single().Key);
    }
}
