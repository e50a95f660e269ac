using System.Net;
using System.Text.Json.Nodes;

namespace FabSched.Service.Tests.Api;

/// <summary>A run says what it tested, what it left unused, and what it replaced.</summary>
[Collection(SharedServer.WithoutNights)]
public sealed class RunRequestTests(SharedServer shared)
{
    private const string Brief = """ "warmup": 1, "days": 1, "seeds": 2 """;

    private readonly ApiClient api = shared.Api;

    [Fact]
    public async Task A_repeated_request_finds_its_run_after_its_fab_was_replaced_by_one_that_it_does_not_fit()
    {
        const string WhatIf = """ "whatIf": ["tools:Implanter=+1"] """;
        await api.JsonAsync("PUT", "fabs/again", Samples.DemoZip());
        JsonNode first = await api.JsonAsync(
            "POST", "evaluations", $$"""{ "id": "again", "fab": "again", "dispatchers": ["cr"], {{WhatIf}}, {{Brief}} }""");
        await api.JsonAsync("PUT", "fabs/again", Samples.RenamedDemoZip);

        string reordered = $$"""{{{Brief}},{{WhatIf}},"dispatchers":["cr"],"fab":"again","id":"again"}""";
        JsonNode again = await api.JsonAsync("POST", "evaluations", reordered);

        Assert.Equal((string?)first["created"], (string?)again["created"]);
        Assert.Empty(Warnings(first));
        Assert.Contains("which is version 2", Assert.Single(Warnings(again)));
        Assert.Equal(HttpStatusCode.Conflict, (await api.SendAsync("POST", "evaluations", reordered.Replace("Implanter", "Doper"))).Status);
    }

    [Theory]
    [InlineData("forecasts", """ "days": 1, "seeds": 2, "dispatcher": "used+wait" """)]
    [InlineData("evaluations", $""" {Brief}, "dispatchers": ["used+wait"] """)]
    [InlineData("capacities", $""" {Brief}, "settle": 0, "loads": [0.9], "dispatchers": ["used+wait"] """)]
    public async Task A_report_names_a_policy_s_version_and_a_rule_s_text_and_an_unused_rule_gets_a_warning(string kind, string fields)
    {
        JsonNode typed = await api.JsonAsync(
            "POST", kind, $$"""{ "fab": "demo", "rule": ["used=0 < waiting", "idle=waiting"], {{fields}} }""");
        JsonNode stored = await api.JsonAsync("POST", kind, $$"""{ "fab": "demo", {{fields.Replace("used", "tiny")}} }""");

        Assert.Contains("'idle' is defined and not used", Assert.Single(Warnings(typed)));
        Assert.Equal(("0 < waiting", 1), ((string?)typed["tested"]![0]!["rule"], (int)stored["tested"]![0]!["policy"]!["version"]!));
        Assert.Contains("is the typed rule 0 &lt; waiting", await ReportAsync(typed));
        Assert.Contains("is version 1 of the policy tiny", await ReportAsync(stored));

        async Task<string> ReportAsync(JsonNode run)
        {
            await api.CompletedAsync($"{kind}/{run["id"]}");
            return (await api.SendAsync("GET", $"{kind}/{run["id"]}/report.html")).Text;
        }
    }

    [Theory]
    [InlineData("usurper", true)]
    [InlineData("modest", false)]
    public async Task A_training_that_is_named_like_a_live_policy_says_that_it_replaces_it_unless_it_is_only_stored(string name, bool use)
    {
        await api.JsonAsync("PUT", $"policies/{name}", "-waiting");
        JsonObject body = TinyTraining.Settings(generations: 1);
        (body["id"], body["fab"], body["from"], body["rule"], body["use"]) = (name, "demo", "poor", new JsonArray("poor=-timeToDue"), use);

        string[] before = Warnings(await api.JsonAsync("POST", "trainings", body));
        JsonNode run = await api.CompletedAsync($"trainings/{name}");

        Assert.Equal(use, before.Any(warning => warning.Contains("in place of version 1", StringComparison.Ordinal)));
        Assert.Equal(use, Warnings(run).Any(warning => warning.Contains("took the place of version 1", StringComparison.Ordinal)));
        Assert.Contains(Warnings(run), warning => warning.StartsWith("Version 2 had a higher cost", StringComparison.Ordinal));
        Assert.Equal(use, (bool)run["policy"]!["inUse"]!);
        Assert.Equal(use ? 2 : 1, (int)(await api.GetAsync($"policies/{name}/versions"))["current"]!);
        body["use"] = !use;
        Assert.Equal(HttpStatusCode.Conflict, (await api.SendAsync("POST", "trainings", body)).Status);
    }

    private static string[] Warnings(JsonNode run) => [.. run["warnings"]!.AsArray().GetValues<string>()];
}
