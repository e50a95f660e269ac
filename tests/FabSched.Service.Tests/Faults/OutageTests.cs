using System.Net;
using System.Text.Json.Nodes;
using Azure.Identity;
using FabSched.Service.Emulator;
using FabSched.Service.Storage;
using FabSched.Simulation;
using Microsoft.Extensions.Logging.Abstractions;

namespace FabSched.Service.Tests.Faults;

public sealed class OutageTests : IDisposable
{
    private const int PolicyNotChecked = 31;

    private readonly TempFolder data = new();

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task While_storage_is_down_dispatch_goes_on_and_afterwards_so_does_the_training()
    {
        JsonObject request = Samples.DispatchRequest(Fab.Demo);
        Azurite storage = await StartStorageAsync();
        await using Server server =
            await Server.StartAsync(data.Path, ["--storage", storage.ConnectionString], ("FABSCHED_RECOVERY_SECONDS", "6"));
        string training, before;
        await using (storage)
        {
            await server.Api.JsonAsync("PUT", "policies/line", (await Samples.UndisturbedAsync()).Policy);
            before = await DispatchAsync();
            training = await server.Api.TrainAsync("run", Samples.Settings);
            await server.Api.GenerationAsync(training, least: 2);
        }

        // Until the server has itself found that it cannot check the policy, and once more.
        await Patience.UntilAsync(async () => before == await DispatchAsync() && server.Host.Events(PolicyNotChecked) is not []);
        Assert.Equal(before, await DispatchAsync());
        Assert.Equal("down", (string?)(await server.Api.GetAsync("health"))["storage"]);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await server.Api.SendAsync("GET", training)).Status);

        await using Azurite restarted = await StartStorageAsync();
        await Samples.AssertUndisturbedAsync(server, training);
        Assert.DoesNotContain(storage.ConnectionString.Split("AccountKey=")[1][..20], server.Host.Log);

        async Task<string> DispatchAsync() => (await server.Api.SendAsync("POST", "policies/line/dispatch", request)).Succeeded().Text;
    }

    [Theory]
    [InlineData("Blob")]
    [InlineData("Queue")]
    public async Task Storage_that_accepts_and_never_answers_gives_a_503_within_seconds(string service)
    {
        await using Azurite azurite = await StartStorageAsync();
        using FaultyStorage storage = new(azurite.ConnectionString, service);
        await using Server server = await Server.StartAsync(data.Path, ["--storage", storage.ConnectionString, "--api-only"]);
        const string Body = """{ "id": "run", "fab": "demo", "dispatchers": ["odd"] }""";

        storage.Fault = StorageFault.Hang;
        Answer answer = await server.Api.SendAsync("POST", "evaluations", Body);

        Assert.Equal(HttpStatusCode.ServiceUnavailable, answer.Status);
        await Patience.UntilAsync(() => server.Host.Log.Contains("no answer in 10 s", StringComparison.Ordinal));
        storage.Fault = StorageFault.None;
        await server.Api.JsonAsync("POST", "evaluations", Body);
    }

    [Fact]
    public async Task Whatever_a_client_of_storage_throws_is_an_outage()
    {
        Exception[] failures = [new TaskCanceledException(), new AuthenticationFailedException("No token"), new AggregateException()];
        foreach (Exception failure in failures)
        {
            await Assert.ThrowsAsync<StorageException>(() => StorageCall.RunAsync(_ => Task.FromException(failure)));
        }
    }

    private Task<Azurite> StartStorageAsync() => Azurite.StartAsync(data.Path, NullLogger.Instance, TestContext.Current.CancellationToken);
}
