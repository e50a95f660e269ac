using Microsoft.Azure.WebJobs;
using Microsoft.Azure.WebJobs.Extensions.DurableTask;
using Microsoft.Azure.WebJobs.Host.Config;
using Newtonsoft.Json.Linq;

namespace FabSched.FunctionsHost;

/// <summary>
/// The real Durable extension on the app's host.json. It finds the methods below, which hand each call to the app's function of that name.
/// </summary>
public static class DurableExtension
{
    private static LanguageWorker worker = null!;

    [FunctionName(nameof(Run))]
    public static Task<string?> Run([OrchestrationTrigger] string history) => worker.InvokeAsync(nameof(Run), new { @string = history });

    [FunctionName(nameof(Advance))]
    public static Task<JToken?> Advance([ActivityTrigger] string input, string instanceId) =>
        ActivityAsync(nameof(Advance), input, instanceId);

    [FunctionName(nameof(RunTasks))]
    public static Task<JToken?> RunTasks([ActivityTrigger] string input, string instanceId) =>
        ActivityAsync(nameof(RunTasks), input, instanceId);

    [FunctionName(nameof(Fail))]
    public static Task<JToken?> Fail([ActivityTrigger] string input, string instanceId) => ActivityAsync(nameof(Fail), input, instanceId);

    [NoAutomaticTrigger]
    public static void LearnClientBinding([DurableClient] string binding) => worker.DurableClientBinding = binding;

    internal static async Task<IHost> StartAsync(string appFolder, LanguageWorker app)
    {
        worker = app;
        // The extension speaks the isolated worker's protocol only when this says so.
        Environment.SetEnvironmentVariable("FUNCTIONS_WORKER_RUNTIME", "dotnet-isolated");
        Dictionary<string, string?> hostJson = new ConfigurationBuilder().AddJsonFile(Path.Combine(appFolder, "host.json")).Build()
            .AsEnumerable().ToDictionary(setting => $"AzureWebJobs:{setting.Key}", setting => setting.Value);
        hostJson["AzureWebJobs:extensions:durableTask:useAppLease"] = "false";
        hostJson["AzureWebJobs:extensions:durableTask:storageProvider:partitionCount"] = "1";

        IHost host = new HostBuilder()
            .ConfigureAppConfiguration(settings => settings.AddInMemoryCollection(hostJson).AddEnvironmentVariables())
            .ConfigureLogging(
                logs => logs.SetMinimumLevel(LogLevel.Warning).AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace))
            .ConfigureWebJobs(jobs => jobs.AddDurableTask())
            .ConfigureServices(
                services => services.AddSingleton<ITypeLocator, Surroundings>().AddSingleton<IWebHookProvider, Surroundings>())
            .Build();
        await host.StartAsync();
        await host.Services.GetRequiredService<IJobHost>().CallAsync(nameof(LearnClientBinding));
        return host;
    }

    private static async Task<JToken?> ActivityAsync(string name, string input, string instanceId) =>
        await worker.InvokeAsync(name, new { @string = input }, new() { [nameof(instanceId)] = instanceId }) is { } json
            ? JToken.Parse(json)
            : null;

    /// <summary>What the extension asks of its host. It only quotes the web hook's address, and nothing calls it.</summary>
    private sealed class Surroundings : ITypeLocator, IWebHookProvider
    {
        public IReadOnlyList<Type> GetTypes() => [typeof(DurableExtension)];

        public Uri GetUrl(IExtensionConfigProvider extension) => new("http://127.0.0.1/unused");
    }
}
