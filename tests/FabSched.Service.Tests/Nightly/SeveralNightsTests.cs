using System.Text.Json.Nodes;
using FabSched.Service.Nightly;
using FabSched.Service.Orchestrations;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Studies.Artifacts;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace FabSched.Service.Tests.Nightly;

/// <summary>This process starts the nights of any date, as a second host would. A server runs them, and is asked about them.</summary>
public sealed class SeveralNightsTests : IDisposable
{
    private static readonly ServiceSettings AtMidnight =
        new() { NightlyCron = "0 0 * * *", NightlyWarmup = 1, NightlyDays = 1, NightlySeeds = 2 };

    private readonly TempFolder data = new();

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task Each_version_is_evaluated_once_a_night_and_the_history_says_what_failed_was_skipped_or_was_missed()
    {
        await using Server server = await Server.StartAsync(data.Path, ["--threads", "1"], ("FABSCHED_NIGHTLY", "off"));
        await using TaskHub hub = new(server.Storage, threads: 0, AtMidnight.Recovery, NullLoggerFactory.Instance);
        using LocalService host = new(AtMidnight, parts => parts.AddSingleton<IArtifactStore>(server.Store));
        (NightlyEvaluation nightly, ApiClient api) = (host.Get<NightlyEvaluation>(), server.Api);
        DateOnly first = DateOnly.FromDateTime(DateTime.UtcNow).AddDays(1);
        await api.JsonAsync("PUT", "fabs/line", Samples.DemoZip());
        await api.JsonAsync("PUT", "policies/line?fab=line", "if(toolGroup == 'Implanter', 0, -waiting)");

        Assert.Equal((1, 1, 0), await RunAsync(first));
        Assert.Equal((1, 0, 0), await RunAsync(first));
        await api.JsonAsync("PUT", "policies/line?use=false", "waiting");
        Assert.Equal((2, 1, 0), await RunAsync(first));

        // Past midnight, the version in use no longer fits its fab. Then the service is down for a night.
        await api.JsonAsync("PUT", "fabs/line", Samples.RenamedDemoZip);
        Assert.Equal((1, 1, 1), await RunAsync(first.AddDays(1)));
        await api.JsonAsync("PUT", "policies/line/current", """{ "version": 2 }""");
        string last = (await nightly.StartAsync(first.AddDays(3), new Idle())).Evaluations.Single();
        await host.Get<RunControl>().EndAsync(new(new(RunKind.Evaluation, last), 1), RunStatus.Failed, "A stored file is missing.");

        JsonNode history = await api.GetAsync("nightly?policy=line");
        Assert.Equal([(1, 2), (0, 2), (0, 1)], history["items"]!.AsArray().Select(result => (Day(result), (int)result!["version"]!)));
        JsonArray others = history["withoutResult"]!.AsArray();
        Assert.Equal([(3, "failed"), (2, "missed"), (1, "skipped")], others.Select(entry => (Day(entry), (string?)entry!["status"])));
        Assert.Equal(last, (string?)others[0]!["evaluation"]);
        Assert.Contains("is missing", (string?)others[0]!["cause"]);
        Assert.Contains("00:00 UTC", (string?)others[1]!["cause"]);
        Assert.Matches("does not fit its fab, line.*Implanter", (string?)others[2]!["cause"]);
        Assert.Equal(
            [first.DayNumber * 1_000L + 1_000, first.DayNumber * 1_000L, first.DayNumber * 1_000L],
            await Task.WhenAll(history["items"]!.AsArray().Select(
                async result => (long)(await api.GetAsync($"evaluations/{result!["evaluation"]}"))["settings"]!["firstSeed"]!)));

        int Day(JsonNode? entry) => DateOnly.Parse((string)entry!["night"]!, null).DayNumber - first.DayNumber;

        async Task<(int All, int Started, int Skipped)> RunAsync(DateOnly date)
        {
            Night night = await nightly.StartAsync(date, hub);
            await Task.WhenAll(night.Evaluations.Select(id => api.CompletedAsync($"evaluations/{id}")));
            return (night.Evaluations.Count, night.Started.Count, night.Skipped.Count);
        }
    }

    private sealed class Idle : IRunEngine
    {
        public Task StartAsync(Attempt attempt) => Task.CompletedTask;

        public Task<bool> IsDrivingAsync(Attempt attempt) => Task.FromResult(true);

        public Task PurgeAsync(DateTimeOffset before) => Task.CompletedTask;
    }
}
