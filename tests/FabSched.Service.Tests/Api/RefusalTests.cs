using System.Net;
using System.Text.Json.Nodes;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;

namespace FabSched.Service.Tests.Api;

[Collection(SharedServer.Name)]
public sealed class RefusalTests(SharedServer shared)
{
    private readonly ApiClient api = shared.Api;

    [Theory]
    [InlineData("POST", "trainings", """{ "fab": "demo", """, 400, "not valid JSON")]
    [InlineData("POST", "trainings", "", 400, "not valid JSON")]
    [InlineData("POST", "trainings", "[]", 400, "must be an object")]
    [InlineData("POST", "trainings", "{}", 400, "fab is required")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "populaton": 8 }""", 400, "populaton is not a known field")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "days": 1, "days": 2 }""", 400, "days is given twice")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "days": NaN }""", 400, "NaN")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "days": "NaN" }""", 400, "days must be a finite number")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "days": 1e999 }""", 400, "days must be")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "model": "\ud800" }""", 400, "model must be text")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "\ud800": 1 }""", 400, "Unicode")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "population": 100000 }""", 400, "population must be")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "days": 3000, "repeats": 2 }""", 400, "repeats times days")]
    [InlineData("POST", "trainings", """{ "fab": "nowhere" }""", 400, "fab 'nowhere' is not known")]
    [InlineData("POST", "trainings", """{ "fab": "../demo" }""", 400, "fab must be")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "id": "a/b" }""", 400, "id must be")]
    [InlineData("POST", "trainings", """{ "fab": "demo", "id": "fifo" }""", 400, "name of a rule")]
    [InlineData("GET", "trainings/a%2Fb", null, 400, "no slash")]
    [InlineData("GET", "trainings/a/b", null, 404, "slash")]
    [InlineData("PUT", "fabs/a/b", "", 404, "slash")]
    [InlineData("GET", "trainings/absent", null, 404, "no training 'absent'")]
    [InlineData("POST", "trainings/absent/pause", null, 404, "no training 'absent'")]
    [InlineData("DELETE", "policies/tiny", null, 405, "GET, PUT")]
    [InlineData("GET", "nightly?polcy=tiny", null, 400, "polcy is not a query parameter")]
    [InlineData("POST", "evaluations", """{ "fab": "demo", "dispatchers": ["fifo", "fofi"] }""", 400, "dispatchers[1] must be a policy")]
    [InlineData("POST", "evaluations", """{ "fab": "demo", "dispatchers": [null] }""", 400, "dispatchers[0]")]
    [InlineData("POST", "evaluations", """{ "fab": "demo", "dispatchers": ["runs/policy.json"] }""", 400, "dispatchers[0] must be")]
    [InlineData("POST", "evaluations", """{ "fab": "demo", "dispatchers": ["cr"], "days": 4000 }""", 400, "days must be at most 3650")]
    [InlineData("POST", "evaluations", """{ "fab": "demo", "dispatchers": ["cr"], "sedes": 2 }""", 400, "sedes is not a known field")]
    [InlineData("PUT", "fabs/broken", "This is no zip.", 400, "zip")]
    [InlineData("PUT", "policies/broken", """{ "formatVersion": 4 }""", 400, "newer FabSched")]
    [InlineData("PUT", "policies/tiny/current", """{ "version": 9 }""", 404, "no version 9")]
    [InlineData("POST", "policies/absent/dispatch", """{ "time": "2026-01-01", "lots": [], "tools": [] }""", 404, "no policy 'absent'")]
    [InlineData("POST", "policies/tiny/dispatch", "{", 400, "not valid JSON")]
    public async Task Bad_input_gets_a_problem_that_names_the_cause(string method, string path, string? body, int status, string cause) =>
        await AssertProblemAsync(await api.SendAsync(method, path, body), status, cause);

    [Theory]
    [InlineData("product", "\"gadget\"")]
    [InlineData("step", "99999")]
    [InlineData("earlierWaitingSeconds", "NaN")]
    [InlineData("prioirty", "10")]
    public async Task A_bad_lot_is_named_by_its_field(string field, string value)
    {
        JsonObject request = Samples.DispatchRequest(Fab.Demo);
        request["lots"]![1]![field] = "?";

        Answer answer = await api.SendAsync("POST", "policies/tiny/dispatch", request.ToJsonString().Replace("\"?\"", value));

        await AssertProblemAsync(answer, 400, $"lots[1].{field}");
        Assert.NotNull(answer.Json["errors"]![$"lots[1].{field}"]);
    }

    [Fact]
    public async Task A_policy_that_does_not_fit_the_fab_is_refused_wherever_the_two_meet()
    {
        JsonNode policy = JsonNode.Parse((await Samples.UndisturbedAsync()).Policy)!;
        string area = (string)policy["areas"]![0]!["name"]!;
        policy["areas"]![0]!["name"] = "Elsewhere";
        await api.JsonAsync("PUT", "policies/misfit", policy);

        await AssertProblemAsync(await api.SendAsync("PUT", "policies/misfit?fab=demo", policy), 400, $"no encoding for {area}");
        await AssertProblemAsync(
            await api.SendAsync("POST", "policies/misfit/dispatch", Samples.DispatchRequest(Fab.Demo)), 400, "does not fit");
        await AssertProblemAsync(
            await api.SendAsync("POST", "evaluations", """{ "fab": "demo", "dispatchers": ["misfit"] }"""), 400, "does not fit");
    }

    [Fact]
    public async Task A_faulty_upload_is_named_by_file_and_line_and_leaves_the_fab_as_it_was()
    {
        JsonNode sound = await api.JsonAsync("PUT", "fabs/kept", Samples.DemoZip());

        await AssertProblemAsync(
            await api.SendAsync("PUT", "fabs/kept", Samples.DemoZip(text => text.Replace("per_lot", "per_lor"))), 400, ", line ");
        await AssertProblemAsync(await api.SendAsync("PUT", "fabs/kept", Samples.DemoZip()[..^40]), 400, "zip");

        Assert.True(JsonNode.DeepEquals(sound, await api.GetAsync("fabs/kept")));
    }

    [Fact]
    public async Task A_body_past_its_limit_is_refused_whether_or_not_its_length_is_declared()
    {
        await AssertProblemAsync(
            await api.SendAsync("PUT", "fabs/huge", new byte[FabLimits.ZipBytes + 1], ("Expect", "100-continue")), 413, "limit");
        await AssertProblemAsync(
            await api.SendAsync("POST", "trainings", new byte[70_000], ("Transfer-Encoding", "chunked")), 413, "limit");
    }

    [Fact]
    public async Task Without_a_key_another_site_s_page_is_kept_out()
    {
        await AssertProblemAsync(await api.SendAsync("POST", "nightly", null, ("Origin", "http://elsewhere.test")), 403, "own pages");
        await AssertProblemAsync(await api.SendAsync("GET", "fabs", null, ("Host", "elsewhere.test")), 403, "loopback");
    }

    private async Task AssertProblemAsync(Answer answer, int status, string cause)
    {
        Assert.Contains(cause, (string?)answer.Json["detail"]);
        Assert.Equal((status, status), ((int)answer.Status, (int)answer.Json["status"]!));
        Assert.Equal("application/problem+json", answer.Response.Content.Headers.ContentType?.MediaType);
        Assert.Equal(HttpStatusCode.OK, (await api.SendAsync("GET", "health")).Status);
    }
}
