using System.Net;
using System.Text.Json.Nodes;
using FabSched.Learning;
using FabSched.Learning.Onnx;
using FabSched.Service.Api;
using FabSched.Serving;
using FabSched.Simulation;
using FabSched.Simulation.Live;

namespace FabSched.Service.Tests.Api;

[Collection(SharedServer.Name)]
public sealed class PolicyTests(SharedServer shared)
{
    private readonly ApiClient api = shared.Api;

    [Fact]
    public async Task A_typed_rule_is_kept_and_dispatches_like_the_rule_that_it_spells_out()
    {
        const string Text = "-waiting";
        JsonObject request = Samples.DispatchRequest(Fab.Demo);

        await api.JsonAsync("PUT", "policies/longest?fab=demo", Text);

        Assert.Equal(Text, (await api.SendAsync("GET", "policies/longest")).Text);
        Assert.Equal(HttpStatusCode.NotFound, (await api.SendAsync("GET", "policies/longest/model.onnx")).Status);
        Assert.Equal(
            (await api.JsonAsync("POST", "policies/fifo/dispatch", request))["starts"]!.ToJsonString(),
            (await api.JsonAsync("POST", "policies/longest/dispatch", request))["starts"]!.ToJsonString());
    }

    [Fact]
    public async Task Versions_are_kept_and_dispatch_follows_the_name_back_to_an_earlier_one()
    {
        byte[] first = (await Samples.UndisturbedAsync()).Policy;
        Policy policy = Policy.Parse(first, "first");
        byte[] second = Shrunk(policy, 2);
        JsonObject request = Samples.DispatchRequest(Fab.Demo);

        Assert.Equal(HttpStatusCode.Created, (await api.SendAsync("PUT", "policies/line", first)).Status);
        Assert.Equal(HttpStatusCode.OK, (await api.SendAsync("PUT", "policies/line", first)).Status);
        Answer byFirst = await DispatchAsync(expectedVersion: "1");
        await api.JsonAsync("PUT", "policies/line", second);
        Assert.NotEqual(byFirst.Text, (await DispatchAsync(expectedVersion: "2")).Text);
        await api.JsonAsync("PUT", "policies/line/current", """{ "version": 1 }""");

        Assert.Equal(byFirst.Text, (await DispatchAsync(expectedVersion: "1")).Text);
        Assert.Equal(first, await api.BytesAsync("policies/line"));
        Assert.Equal(second, await api.BytesAsync("policies/line@2"));
        Assert.Equal(OnnxExport.Write(policy), await api.BytesAsync("policies/line/model.onnx"));

        async Task<Answer> DispatchAsync(string expectedVersion)
        {
            Answer answer = (await api.SendAsync("POST", "policies/line/dispatch", request)).Succeeded();
            Assert.Equal([expectedVersion], answer.Response.Headers.GetValues(PolicyRoutes.VersionHeader));
            return answer;
        }
    }

    [Fact]
    public async Task Uploads_that_race_each_get_a_version_of_their_own()
    {
        Policy policy = Policy.Parse((await Samples.UndisturbedAsync()).Policy, "tiny");
        byte[][] files = [.. Enumerable.Range(2, 5).Select(divisor => Shrunk(policy, divisor))];

        JsonNode[] versions = await Task.WhenAll(files.Select(file => api.JsonAsync("PUT", "policies/raced", file)));

        Assert.Equal(files, await Task.WhenAll(versions.Select(version => api.BytesAsync($"policies/raced@{version["version"]}"))));
    }

    [Fact]
    public async Task The_route_answers_as_the_dispatch_service_does_and_takes_the_policy_s_fab_by_default()
    {
        JsonObject request = Samples.DispatchRequest(Fab.Demo);
        request.Remove("fab");
        using DispatchService direct = new(Fab.Demo, Policy.Parse((await Samples.UndisturbedAsync()).Policy, "tiny"));

        Answer answer = await api.SendAsync("POST", "policies/tiny/dispatch", request);

        Assert.Equal(
            direct.Dispatch(StateDocument.Parse(System.Text.Encoding.UTF8.GetBytes(request.ToJsonString()))).ToJson(), answer.Body);
        Assert.NotEmpty(answer.Json["order"]![0]!["reasons"]!.AsArray());
    }

    [Fact]
    public async Task The_route_makes_the_decisions_that_the_simulator_made_on_SMT2020()
    {
        string scenario = ThirdPartyData.Scenario("hvlm");
        await api.JsonAsync("PUT", "fabs/hvlm", Samples.Zip(scenario));
        Snapshot snapshot =
            Snapshot.WarmUp(Fab.Load(scenario), SimulationModel.Testbed, days: 20, seed: 1, TestContext.Current.CancellationToken);
        List<RecordedDecision> decisions = RecordedDecision.Record(snapshot, ShippedPolicies.Find("smt2020-hvlm")!, days: 2, each: 4);

        int exact = 0;
        foreach (RecordedDecision decision in decisions)
        {
            Answer answer = await api.SendAsync("POST", "policies/smt2020-hvlm/dispatch", decision.RequestJson);
            exact += decision.AssertAnsweredBy(answer.Succeeded().Body) ? 1 : 0;
        }

        Assert.InRange(exact, 16, decisions.Count);
    }

    [Fact]
    public async Task The_demo_and_the_shipped_policies_are_there_with_no_upload()
    {
        Assert.Contains("demo", await NamesAsync("fabs"));
        Assert.Contains("foundry", await NamesAsync("fabs"));
        Assert.Superset(ShippedPolicies.Names.Append("tiny").ToHashSet(), await NamesAsync("policies"));
        foreach (string name in ShippedPolicies.Names)
        {
            Assert.Equal(ShippedPolicies.Find(name)!.ToJson(), await api.BytesAsync($"policies/{name}"));
        }

        async Task<HashSet<string>> NamesAsync(string path) =>
            [.. (await api.GetAsync(path))["items"]!.AsArray().Select(item => (string)item!["name"]!)];
    }

    private static byte[] Shrunk(Policy policy, int divisor) =>
        policy.WithWeights([.. policy.AllWeights.Select(weight => weight / divisor)]).ToJson();
}
