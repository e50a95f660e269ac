using System.Net.Sockets;
using Azure.Storage.Blobs;
using FabSched.Service.Api;
using FabSched.Service.Emulator;
using FabSched.Service.Orchestrations;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Service.Storage;
using FabSched.Simulation;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Hosting;

/// <summary>The service in this process: <c>fabsched serve</c> and <c>fabsched worker</c>. Each runs until it is cancelled.</summary>
/// <param name="settings">The operator's settings.</param>
/// <param name="threads">The number of activities to run at once; 0 leaves them all to other processes.</param>
/// <param name="logs">Where to log.</param>
internal sealed class ServiceHost(ServiceSettings settings, int threads, ILoggerFactory logs)
{
    private readonly ILogger log = logs.CreateLogger<ServiceHost>();

    /// <summary>
    /// Serves the API on <paramref name="storage"/>, or without it on an Azurite of its own in <paramref name="dataFolder"/>.
    /// </summary>
    public async Task ServeAsync(IReadOnlyList<string> urls, string? apiKey, string? storage, string dataFolder, CancellationToken stop)
    {
        Access access = new(apiKey);
        foreach (string url in urls)
        {
            access.CheckAddress(url);
        }

        await using Azurite? azurite = storage is null ? await Azurite.StartAsync(dataFolder, log, stop) : null;
        (BlobStore store, TaskHub hub) = await ConnectAsync(storage ?? azurite!.ConnectionString, stop);

        // The empty builder reads no files or variables, so nothing can add an address that was not checked.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(server => server.AddServerHeader = false).UseUrls([.. urls]);
        Compose(builder, store, hub).AddHostedService<Chores>();
        await using WebApplication app = builder.Build();
        Router router = app.Services.GetRequiredService<Router>();
        app.Run(http => http.Request.Path == "/" ? ToDashboard(http.Response) : router.HandleAsync(http, access.Deny(http.Request), hub));

        try
        {
            await RunAsync(app, hub, () => app.Urls.ToList().ForEach(log.Listening), stop);
        }
        catch (SocketException refusal)
        {
            throw new IOException($"Cannot listen on {string.Join(", ", urls)}: {refusal.Message}");
        }
    }

    public async Task WorkAsync(string storage, CancellationToken stop)
    {
        (BlobStore store, TaskHub hub) = await ConnectAsync(storage, stop);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        Compose(builder, store, hub);
        using IHost host = builder.Build();
        await RunAsync(host, hub, () => { }, stop);
    }

    private static Task ToDashboard(HttpResponse response)
    {
        response.Redirect("/api/ui");
        return Task.CompletedTask;
    }

    private IServiceCollection Compose(IHostApplicationBuilder builder, BlobStore store, TaskHub hub)
    {
        // OpenTelemetry reads its variables, the collector's address among them, through the host's configuration.
        builder.Configuration.AddInMemoryCollection(new ConfigurationBuilder().AddEnvironmentVariables().Build().AsEnumerable()
            .Where(variable => variable.Key.StartsWith("OTEL_", StringComparison.Ordinal)));
        return builder.Services.AddSingleton(logs).AddSingleton<IRunEngine>(hub).AddFabSched(store, settings);
    }

    private async Task RunAsync(IHost host, TaskHub hub, Action announce, CancellationToken stop)
    {
        await using (hub)
        {
            await host.StartAsync(stop);
            if (threads > 0)
            {
                await hub.StartWorkingAsync(host.Services.GetRequiredService<RunActivities>());
                log.Working(threads);
            }
            announce();
            await host.WaitForShutdownAsync(stop);
        }
    }

    private async Task<(BlobStore Store, TaskHub Hub)> ConnectAsync(string connectionString, CancellationToken stop)
    {
        try
        {
            BlobStore store = BlobStore.In(new BlobServiceClient(connectionString, BlobStore.ClientOptions()));
            TaskHub hub = new(connectionString, threads, settings.Recovery, logs);
            // The store gives up within seconds, where the engine would keep trying for a minute.
            await store.ListAsync("fabs").WaitAsync(stop);
            await hub.CreateIfMissingAsync().WaitAsync(stop);
            return (store, hub);
        }
        catch (Exception malformed) when (malformed is FormatException or ArgumentException)
        {
            // Neither the text nor the parser's message is repeated, since it may hold a key.
            throw new InputException(
                "--storage must be an Azure Storage connection string, with Blob, Queue and Table endpoints.", "storage");
        }
    }
}
