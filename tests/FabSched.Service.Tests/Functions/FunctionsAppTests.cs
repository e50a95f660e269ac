using System.Diagnostics;
using System.Net;
using System.Reflection;
using System.Text.Json.Nodes;
using Azure.Storage.Blobs;
using FabSched.Service.Emulator;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Service.Storage;
using FabSched.Service.Tests.Dashboard;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Fabs;
using Microsoft.Extensions.Logging.Abstractions;

namespace FabSched.Service.Tests.Functions;

/// <summary>The published app, on the sample settings, under the real Durable extension (see tests/FabSched.FunctionsHost).</summary>
public sealed class FunctionsAppTests(FunctionsAppTests.App app) : IClassFixture<FunctionsAppTests.App>
{
    private readonly ApiClient api = app.Api;

    [Fact]
    public async Task It_trains_the_same_policy_through_a_pause_then_dispatches_with_it_and_evaluates_it_at_night()
    {
        await api.JsonAsync("PUT", "fabs/demo?code=not-to-be-logged", Samples.DemoZip());
        string training = await api.TrainAsync("run", TinyTraining.Settings(generations: 2));
        await api.JsonAsync("POST", $"{training}/pause");
        await api.JsonAsync("POST", $"{training}/resume");
        await api.CompletedAsync(training);
        (await Outcome.ReadAsync(app.Store.Within(training).ReadAsync, generations: 2))
            .AssertSameAs(await Samples.TrainLocallyAsync(generations: 2));

        Assert.NotEmpty((await api.JsonAsync("POST", "policies/run/dispatch", Samples.DispatchRequest(Fab.Demo)))["starts"]!.AsArray());

        await FireAsync("Nightly");
        await FireAsync("Nightly");
        JsonNode history = await api.UntilAsync("nightly", page => page["items"]!.AsArray().Count > 0);
        Assert.Equal("run", (string?)history["items"]![0]!["policy"]);
        Assert.Contains("The training 'run' has ended as Completed", app.Log);
        Assert.DoesNotContain("not-to-be-logged", app.Log);
    }

    [Fact]
    public async Task Its_timer_finds_a_run_that_was_stored_and_never_scheduled()
    {
        RunLedger ledger = new(app.Store, TimeProvider.System);
        RunId run = new(RunKind.Evaluation, "lost");
        await app.Store.Within(run.Folder()).WriteJsonAsync(
            EvaluationDefinition.File,
            new EvaluationDefinition(FabVersion.Of(Fab.Demo), [new("cr")], new() { Warmup = 1, Days = 1, Seeds = 1 }));
        await ledger.TryMoveAsync(run, after: 0, RunStatus.Running);

        await FireAsync("Recover");

        Assert.Equal("cr", (string?)(await api.CompletedAsync("evaluations/lost"))["result"]!["results"]![0]!["dispatcher"]);
    }

    [Fact]
    public async Task Every_route_has_a_trigger_that_asks_for_a_key_unless_the_route_is_open()
    {
        JsonNode triggers = await api.GetAsync("../admin/functions");
        foreach ((string path, JsonNode? operations) in (await api.GetAsync("openapi.json"))["paths"]!.AsObject())
        {
            Answer answer = await api.SendAsync("GET", path[1..].Replace("{", "").Replace("}", ""));

            Assert.True(answer.Response.Headers.TryGetValues("x-function", out IEnumerable<string>? function), $"{path} has no trigger.");
            bool isOpen = operations!.AsObject().All(operation => operation.Value!["security"] is JsonArray { Count: 0 });
            Assert.Equal((path, isOpen ? "Anonymous" : "Function"), (path, (string?)triggers[function.Single()]!["authLevel"]));
            Assert.InRange((int)answer.Status, 200, 499);
        }
    }

    [Fact]
    public async Task It_serves_the_dashboard()
    {
        await using Tab tab = await Tab.OpenAsync(new(api.Http.BaseAddress!, "ui#/fabs"));

        await tab.SeeAsync("Tool groups");
        tab.AssertClean();
    }

    [Fact]
    public async Task Bad_input_gets_the_same_problem_documents()
    {
        Answer answer = await api.SendAsync("POST", "trainings", """{ "fab": "demo", "populaton": 8 }""");

        Assert.Equal(
            (HttpStatusCode.BadRequest, "application/problem+json"),
            (answer.Status, answer.Response.Content.Headers.ContentType?.MediaType));
        Assert.NotNull(answer.Json["errors"]!["populaton"]);
    }

    [Fact]
    public async Task The_nightly_timer_has_the_schedule_that_is_set_and_none_if_that_is_off()
    {
        Assert.Equal("0 0 2 * * *", (string?)(await api.GetAsync("../admin/functions"))["Nightly"]!["schedule"]);

        await using HostProcess host = app.StartHost(
            ("FABSCHED_NIGHTLY", "off"), ("AzureWebJobs__extensions__durableTask__hubName", "apart"));
        using ApiClient other = new(await host.AddressAsync());

        JsonObject functions = (await other.GetAsync("../admin/functions")).AsObject();
        Assert.Equal((false, true), (functions.ContainsKey("Nightly"), functions.ContainsKey("Recover")));
    }

    [Theory]
    [InlineData("FABSCHED_ACTIVITY_SECONDS", "7200", 3_240)]
    [InlineData("AzureFunctionsJobHost__functionTimeout", "00:10:00", 540)]
    public async Task An_activity_s_deadline_stays_under_the_host_s_timeout(string setting, string value, int seconds)
    {
        await using HostProcess host = app.StartHost((setting, value), ("AzureWebJobs__extensions__durableTask__hubName", "apart"));

        await Patience.UntilAsync(() => host.Log.Contains($"FABSCHED_ACTIVITY_SECONDS is cut to {seconds},"), () => host.Log);
        Assert.DoesNotContain("is cut to", app.Log);
    }

    [Fact]
    public async Task Its_purge_is_understood_by_the_Durable_extension() => await FireAsync("Purge");

    [Fact]
    public void The_host_is_told_to_let_the_largest_upload_through()
    {
        const string Setting = "FUNCTIONS_REQUEST_BODY_SIZE_LIMIT";

        Assert.Equal($"{FabLimits.ZipBytes}", (string?)App.SampleSettings[Setting]);
        Assert.Contains($"{Setting}: '{FabLimits.ZipBytes}'", File.ReadAllText(Path.Combine(Samples.Repository, "infra", "app.bicep")));
    }

    private async Task FireAsync(string timer) => (await api.SendAsync("POST", $"../admin/functions/{timer}")).Succeeded();

    public sealed class App : IAsyncLifetime
    {
        private static readonly string Configuration =
            typeof(App).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

        private readonly TempFolder folder = new();
        private Azurite azurite = null!;
        private HostProcess? host;

        internal static JsonObject SampleSettings =>
            JsonNode.Parse(File.ReadAllText(Path.Combine(Samples.Repository, "local.settings.sample.json")))!["Values"]!.AsObject();

        internal ApiClient Api { get; private set; } = null!;

        internal string Log => host!.Log;

        internal BlobStore Store => BlobStore.In(new BlobServiceClient(azurite.ConnectionString));

        public async ValueTask InitializeAsync()
        {
            azurite = await Azurite.StartAsync(folder["data"], NullLogger.Instance, CancellationToken.None);
            string project = Path.Combine(Samples.Repository, "src", "FabSched.Functions");
            string[] arguments =
            [
                "publish", project, "--no-build", "-c", Configuration, "-o", folder["app"], "--disable-build-servers",
                "-p:ReadyToRun=false",
            ];
            ProcessStartInfo publish = new("dotnet", arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            ToolResult published = await Tool.RunAsync(publish);
            Assert.True(published.ExitCode == 0, published.Output);

            host = StartHost();
            Api = new(await host.AddressAsync());
        }

        internal HostProcess StartHost(params (string, string)[] settings)
        {
            string hostProgram = Path.Combine(
                Samples.Repository, "tests", "FabSched.FunctionsHost", "bin", Configuration, "net10.0", "FabSched.FunctionsHost.dll");
            return new(
                new("dotnet", [hostProgram, folder["app"]]),
                [
                    .. SampleSettings.Select(setting => (setting.Key, (string)setting.Value!)),
                    ("AzureWebJobsStorage", azurite.ConnectionString), ("FABSCHED_RECOVERY_SECONDS", "3"),
                    ("FABSCHED_NIGHTLY_WARMUP", "2"), ("FABSCHED_NIGHTLY_DAYS", "2"), ("FABSCHED_NIGHTLY_SEEDS", "2"),
                    .. settings,
                ]);
        }

        public async ValueTask DisposeAsync()
        {
            Api?.Dispose();
            await (host?.DisposeAsync() ?? ValueTask.CompletedTask);
            await azurite.DisposeAsync();
            folder.Dispose();
        }
    }
}
