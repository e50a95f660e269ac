using System.Text.Json.Nodes;
using FabSched.Learning;

namespace FabSched.Service.Tests.Nightly;

public sealed class NightlyTests : IDisposable
{
    private const int NightStarted = 20;
    private const int PolicyFlagged = 21;

    private static readonly (string, string)[] Settings =
    [
        ("FABSCHED_NIGHTLY", "*/2 * * * * *"), ("FABSCHED_NIGHTLY_BASELINE", "edd"),
        ("FABSCHED_NIGHTLY_WARMUP", "20"), ("FABSCHED_NIGHTLY_DAYS", "30"), ("FABSCHED_NIGHTLY_SEEDS", "4"),
    ];

    private readonly TempFolder data = new();

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task Two_servers_on_one_schedule_evaluate_each_policy_once_and_flag_the_one_that_is_worse()
    {
        await using Server one = await Server.StartAsync(data.Path, ["--threads", "1"], Settings);
        await using Server other = await Server.StartAsync(data.Path, ["--threads", "1", "--storage", one.Storage], Settings);

        await one.Api.JsonAsync("PUT", "policies/earliest-due?fab=demo", ByDueDate(weight: 1));
        await other.Api.JsonAsync("PUT", "policies/latest-due", ByDueDate(weight: -1));
        JsonNode worse = await ResultAsync(one, "latest-due"), sound = await ResultAsync(other, "earliest-due");

        Assert.Equal((true, false), ((bool)worse["flagged"]!, (bool)sound["flagged"]!));
        Assert.Equal(("edd", "demo", 1), ((string?)worse["baseline"], (string?)worse["fab"], (int)worse["version"]!));
        Assert.Equal(2, (int)worse["modelRevision"]!);
        Assert.Equal((double)worse["cost"]! - (double)worse["baselineCost"]!, (double)worse["difference"]!["mean"]!, tolerance: 1e-9);
        JsonNode evaluation = await one.Api.CompletedAsync($"evaluations/{worse["evaluation"]}");
        Assert.Equal(["edd", "fifo", "cr", "odd", "latest-due"], evaluation["dispatchers"]!.AsArray().GetValues<string>());
        Assert.Equal(DateOnly.Parse((string)worse["night"]!, null).DayNumber * 1_000L, (long)evaluation["settings"]!["firstSeed"]!);

        // By night, since the test may run across midnight.
        Assert.Distinct(Logged(NightStarted).Select(started => $"{started["Night"]} {started["Policy"]}"));
        Assert.Equal(["latest-due"], Logged(PolicyFlagged).Select(flag => (string?)flag["Policy"]).Distinct());

        IEnumerable<JsonNode> Logged(int eventId) => one.Host.Events(eventId).Concat(other.Host.Events(eventId));
    }

    private static byte[] ByDueDate(float weight) =>
        new Policy(Architecture.Linear, ["timeToDue"], [], [0], [86_400], [], [weight]).ToJson();

    private static async Task<JsonNode> ResultAsync(Server server, string policy) =>
        (await server.Api.UntilAsync($"nightly?policy={policy}", page => page["items"]!.AsArray().Count > 0))["items"]![0]!;
}
