using System.Net;
using System.Text.Json.Nodes;
using FabSched.Simulation;

namespace FabSched.Service.Tests.Api;

/// <summary>Nothing goes live, or is replaced, without the caller being told.</summary>
[Collection(SharedServer.WithoutNights)]
public sealed class GoingLiveTests(SharedServer shared)
{
    private const string ByImplanter = "if(toolGroup == 'Implanter', timeToDue, -waiting)";

    private readonly ApiClient api = shared.Api;

    [Fact]
    public async Task A_policy_that_fits_no_fab_goes_live_as_it_did_and_says_so()
    {
        Assert.Empty(Warnings(await api.JsonAsync("PUT", "policies/unfit", "-waiting")));

        JsonNode stored = await api.JsonAsync("PUT", "policies/unfit", "if(toolGroup == 'Nowhere', 0, 1)");

        Assert.Equal((2, 1, true), ((int)stored["version"]!, (int)stored["replaces"]!, (bool)stored["inUse"]!));
        Assert.Matches("version 2 fails. It fits none of the fabs.*Nowhere", Assert.Single(Warnings(stored)));
        Assert.Equal(HttpStatusCode.BadRequest, (await DispatchAsync("unfit")).Status);
        Assert.Empty(Warnings(await UseAsync("policies/unfit", 1)));
        Assert.Equal(Warnings(stored), Warnings(await api.GetAsync("policies/unfit/versions/2")));
        Assert.Equal(Warnings(stored), Warnings(await UseAsync("policies/unfit", 2)));
    }

    [Fact]
    public async Task A_version_that_is_only_stored_dispatches_by_its_number_until_it_is_put_in_use()
    {
        JsonNode stored = await api.JsonAsync("PUT", "policies/waiting?use=false", "-waiting");

        Assert.False((bool)stored["inUse"]!);
        Assert.Contains("has no version in use", (await DispatchAsync("waiting")).Text);
        (await DispatchAsync("waiting@1")).Succeeded();
        Assert.Null((await api.GetAsync("policies/waiting/versions"))["current"]);
        JsonArray listed = (await api.GetAsync("policies"))["items"]!.AsArray();
        Assert.False((bool)listed.Single(item => (string?)item!["name"] == "waiting")!["inUse"]!);

        await UseAsync("policies/waiting", 1);
        await api.JsonAsync("PUT", "policies/waiting?use=false", "waiting");
        Assert.Equal("-waiting", (await api.SendAsync("GET", "policies/waiting")).Text);
        Assert.Equal(HttpStatusCode.BadRequest, (await api.SendAsync("PUT", "policies/waiting?use=perhaps", "0")).Status);
    }

    [Fact]
    public async Task A_new_version_keeps_its_predecessor_s_fab_model_and_objective_unless_it_is_given_others()
    {
        await api.JsonAsync("PUT", "policies/heir?fab=demo&model=paper&objective=paper", "-waiting");

        Assert.Equal(("demo", "paper", "paper"), Origin(await api.JsonAsync("PUT", "policies/heir", "timeToDue")));
        Assert.Equal(("demo", "paper", "flow"), Origin(await api.JsonAsync("PUT", "policies/heir?objective=flow", "waiting")));
        Assert.Equal(HttpStatusCode.OK, (await api.SendAsync("PUT", "policies/heir", "waiting")).Status);
        JsonNode forAny = await api.JsonAsync("PUT", "policies/heir?fab=", "waiting");
        Assert.Equal((null, "paper", "flow"), Origin(forAny));
        Assert.Contains("meant for the fab demo", Assert.Single(Warnings(forAny)));

        static (string?, string?, string?) Origin(JsonNode version) =>
            ((string?)version["origin"]!["fab"], (string?)version["origin"]!["model"], (string?)version["origin"]!["objective"]);
    }

    [Fact]
    public async Task An_upload_names_the_policies_that_it_breaks_and_can_be_rolled_back()
    {
        JsonNode first = await api.JsonAsync("PUT", "fabs/rolled", Samples.DemoZip());
        await api.JsonAsync("PUT", "policies/implants?fab=rolled", ByImplanter);
        await api.JsonAsync("PUT", "policies/implants-anywhere", ByImplanter);

        JsonNode stored = await api.JsonAsync("PUT", "fabs/rolled?use=false", Samples.RenamedDemoZip);
        (await DispatchAsync("implants", "rolled")).Succeeded();
        JsonNode second = await api.JsonAsync("PUT", "fabs/rolled", Samples.RenamedDemoZip);

        Assert.Equal((2, false), ((int)stored["version"]!, (bool)stored["inUse"]!));
        Assert.Equal((2, 1), ((int)second["version"]!, (int)second["replaces"]!));
        Assert.Contains(Warnings(second), warning => warning.StartsWith("The policy implants is in use", StringComparison.Ordinal));
        Assert.Contains(Warnings(second), warning => warning.Contains("implants-anywhere", StringComparison.Ordinal));
        Assert.Equal(HttpStatusCode.BadRequest, (await DispatchAsync("implants", "rolled")).Status);
        JsonNode heir = await api.JsonAsync("PUT", "policies/implants", $"1 + {ByImplanter}");
        Assert.Contains("does not fit its fab", Assert.Single(Warnings(heir)));

        await UseAsync("fabs/rolled", 1);
        Assert.Equal((string?)first["fingerprint"], (string?)(await api.GetAsync("fabs/rolled"))["fingerprint"]);
        (await DispatchAsync("implants", "rolled")).Succeeded();
        Assert.Equal(HttpStatusCode.NotFound, (await api.SendAsync("PUT", "fabs/rolled/current", """{ "version": 3 }""")).Status);
    }

    [Fact]
    public async Task An_upload_warns_of_overload()
    {
        Assert.Empty(Warnings(await api.JsonAsync("PUT", "fabs/loaded", Samples.DemoZip())));

        string[] warnings = Warnings(await api.JsonAsync("PUT", "fabs/loaded", Samples.OverloadedDemoZip));

        Assert.Contains(warnings, warning => warning.Contains("above 100%", StringComparison.Ordinal));
        Assert.Equal(warnings.Where(warning => warning.Contains("100%")), Warnings(await api.GetAsync("fabs/loaded")));
    }

    private static string[] Warnings(JsonNode answer) => [.. answer["warnings"]!.AsArray().GetValues<string>()];

    private Task<JsonNode> UseAsync(string name, int version) =>
        api.JsonAsync("PUT", $"{name}/current", new JsonObject { ["version"] = version });

    private Task<Answer> DispatchAsync(string policy, string fab = "demo")
    {
        JsonObject request = Samples.DispatchRequest(Fab.Demo);
        request["fab"] = fab;
        return api.SendAsync("POST", $"policies/{policy}/dispatch", request);
    }
}
