using System.Net;
using System.Text.Json.Nodes;

namespace FabSched.Service.Tests.Api;

[Collection(SharedServer.Name)]
public sealed class ShiftTests(SharedServer shared)
{
    private readonly ApiClient api = shared.Api;

    [Fact]
    public async Task A_shift_plan_with_a_remedy_leaves_the_same_files_as_the_command()
    {
        using TempFolder folder = new();
        JsonObject state = WithALotThatNeedsARemedy();
        await File.WriteAllTextAsync(folder["state.json"], state.ToJsonString(), TestContext.Current.CancellationToken);
        JsonObject body = new() { ["id"] = "early", ["fab"] = "demo", ["state"] = state, ["hours"] = 8, ["seeds"] = 30, ["remedies"] = 2 };

        Assert.Equal(HttpStatusCode.Accepted, (await api.SendAsync("POST", "shifts", body)).Status);
        string printed = (await Tool.RunAsync(
            "shift", "demo", "--state", folder["state.json"], "--hours", "8", "--seeds", "30", "--remedies", "2", "--out", folder["out"]))
            .Succeeded();
        JsonNode run = await api.CompletedAsync("shifts/early");

        Assert.Equal("priority:urgent=20", (string?)run["result"]!["remedies"]!["whatIf"]);
        Assert.Contains("Expedite urgent", printed.Split('\n')[1], StringComparison.Ordinal);
        Assert.Contains(folder["out/report.html"], Directory.GetFiles(folder["out"]));
        foreach (string file in Directory.GetFiles(folder["out"]))
        {
            Assert.Equal(File.ReadAllBytes(file), await api.BytesAsync($"shifts/early/{Path.GetFileName(file)}"));
        }
    }

    [Theory]
    [InlineData("\"hours\": 0")]
    [InlineData("\"days\": 1")]
    [InlineData("\"whatIf\": [\"hold:nobody=1\"]")]
    public async Task A_request_that_cannot_run_is_refused_at_once(string field) =>
        Assert.Equal(HttpStatusCode.BadRequest, (await api.SendAsync("POST", "shifts", $$"""{ "fab": "demo", {{field}} }""")).Status);

    /// <summary>It is the last of a long queue, and its window ends first.</summary>
    private static JsonObject WithALotThatNeedsARemedy()
    {
        static JsonObject Lot(string id, string since, string deadline) => new()
        {
            ["id"] = id,
            ["product"] = "analog",
            ["step"] = 2,
            ["due"] = "2025-04-01T00:00:00Z",
            ["waitingSince"] = $"2025-03-05T{since}:00Z",
            ["queueTimeDeadline"] = $"2025-03-{deadline}:00Z",
        };
        JsonNode[] queue =
            [.. Enumerable.Range(0, 40).Select(lot => Lot($"L{lot}", "05:00", "09T00:00")), Lot("urgent", "06:00", "05T07:00")];
        return new() { ["time"] = "2025-03-05T06:00:00Z", ["lots"] = new JsonArray(queue) };
    }
}
