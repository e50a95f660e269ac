using System.Collections.Concurrent;
using System.Net;
using System.Text;
using FabSched.Service.Api;
using FabSched.Service.Emulator;
using FabSched.Simulation;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace FabSched.Service.Tests.Hosting;

public sealed class ServeTests : IDisposable
{
    private const string Key = "a-key-for-this-test";

    private readonly TempFolder data = new();

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task With_a_key_and_a_collector_it_guards_its_routes_exports_metrics_logs_no_secret_and_stops_cleanly()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs POSIX signals.");
        ConcurrentQueue<string> exports = [];
        await using WebApplication collector = await StartCollectorAsync(exports);
        await using Server server = await Server.StartAsync(
            data.Path,
            [],
            ("FABSCHED_API_KEY", Key),
            ("OTEL_EXPORTER_OTLP_ENDPOINT", collector.Urls.Single()),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"));

        Assert.Equal(HttpStatusCode.Unauthorized, (await server.Api.SendAsync("GET", "fabs")).Status);
        Assert.Equal(HttpStatusCode.Unauthorized, (await server.Api.SendAsync("GET", "fabs", null, ("x-functions-key", Key + "!"))).Status);
        (await server.Api.SendAsync("GET", "fabs", null, ("x-functions-key", Key))).Succeeded();
        (await server.Api.SendAsync("GET", "fabs", null, ("Authorization", $"Bearer {Key}"))).Succeeded();
        await server.Api.GetAsync($"fabs?code={Key}");
        await server.Api.GetAsync("health");
        Assert.Contains("Another server", (await Tool.RunAsync("serve", "--urls", "http://127.0.0.1:0", "--data", data.Path)).Refused());
        string usedPort = server.Api.Http.BaseAddress!.GetLeftPart(UriPartial.Authority);
        ToolResult second = await Tool.RunAsync("serve", "--urls", usedPort, "--storage", server.Storage);
        Assert.Equal(1, second.ExitCode);
        Assert.Contains("address already in use", Assert.Single(second.Error.Trim().Split('\n')));

        await server.Host.SignalAsync("TERM");
        await server.Host.Process.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.Equal(0, server.Host.Process.ExitCode);
        Assert.False(File.Exists(data[AzuriteProcess.HeartbeatFile]));
        Assert.Contains(exports, export => export.Contains("fabsched.request.duration", StringComparison.Ordinal));
        Assert.DoesNotContain(Key, server.Host.Log + string.Concat(exports));
    }

    /// <summary>On the check itself, so that if it ever failed no test would listen beyond loopback.</summary>
    [Theory]
    [InlineData("http://0.0.0.0:7071")]
    [InlineData("http://*:7071")]
    [InlineData("http://[::]:7071")]
    [InlineData("http://localhost.test:7071")]
    public void An_address_beyond_loopback_needs_a_key(string url)
    {
        Assert.Contains("needs an API key", Assert.Throws<InputException>(() => new Access(apiKey: null).CheckAddress(url)).Message);
        new Access(Key).CheckAddress(url);
    }

    [Theory]
    [InlineData("--urls must be", "serve", "--urls", "7071")]
    [InlineData("--urls must be", "serve", "--urls", "https://127.0.0.1:0")]
    [InlineData("--api-key (or FABSCHED_API_KEY) is empty", "serve", "--api-key", "")]
    [InlineData("--storage must be", "serve", "--storage", "AccountKey=not-to-be-shown")]
    [InlineData("--storage must be", "worker", "--storage", "not-to-be-shown")]
    public async Task A_bad_option_is_refused_without_showing_a_secret(string cause, params string[] command)
    {
        string error = (await Tool.RunAsync(command)).Refused();

        Assert.Contains(cause, error);
        Assert.DoesNotContain("not-to-be-shown", error);
    }

    private static async Task<WebApplication> StartCollectorAsync(ConcurrentQueue<string> exports)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        WebApplication collector = builder.Build();
        collector.Run(async http => exports.Enqueue(await new StreamReader(http.Request.Body, Encoding.Latin1).ReadToEndAsync()));
        await collector.StartAsync();
        return collector;
    }
}
