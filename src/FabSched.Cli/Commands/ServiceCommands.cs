using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Service.Hosting;
using FabSched.Service.Settings;
using FabSched.Simulation;
using Microsoft.Extensions.Logging;

namespace FabSched.Cli.Commands;

/// <summary>
/// <c>serve</c> and <c>worker</c>. A secret may come from the environment, where other users of the machine cannot list it.
/// </summary>
internal static class ServiceCommands
{
    private const string StorageVariable = "FABSCHED_STORAGE";
    private const string ApiKeyVariable = "FABSCHED_API_KEY";

    public static Command Serve()
    {
        Option<string> urls = new("--urls")
        {
            HelpName = "URLS",
            Description = "Where to listen, separated by semicolons. Beyond loopback, an API key is required.",
            DefaultValueFactory = _ => "http://127.0.0.1:7071",
        };
        Option<string> data = new("--data")
        {
            HelpName = "DIR",
            Description = "Without --storage, the folder that Azurite keeps everything in.",
            DefaultValueFactory = _ => "fabsched-data",
        };
        Option<string> apiKey =
            new("--api-key") { HelpName = "KEY", Description = $"The key that callers must send. Or set {ApiKeyVariable}." };
        Option<bool> apiOnly = new("--api-only") { Description = "Leave all runs to workers, so that rollouts never slow a dispatch." };
        HostOptions options = new();
        Command command = new ExampleCommand(
            "serve",
            "Run the HTTP API, the dashboard, the nightly evaluation and a worker.",
            "fabsched serve",
            "fabsched serve --urls http://127.0.0.1:8080 --data runs/service --api-only")
        {
            urls, options.Storage, data, apiKey, apiOnly, options.Threads, options.LogFormat, options.Verbose,
        };
        command.SetAction(async (line, stop) =>
        {
            using ILoggerFactory logs = options.Logs(line);
            string[] addresses = line.GetRequiredValue(urls).Split(';', StringSplitOptions.TrimEntries);
            await Host(line.GetValue(apiOnly) ? 0 : line.GetValue(options.Threads), logs).ServeAsync(
                addresses,
                Secret(line, apiKey, ApiKeyVariable),
                Secret(line, options.Storage, StorageVariable),
                line.GetRequiredValue(data),
                stop);
        });
        return command;
    }

    public static Command Worker()
    {
        HostOptions options = new();
        Command command = new ExampleCommand(
            "worker",
            "Run rollouts for a server that uses the same storage. Workers may join and leave at any time.",
            "fabsched worker --storage \"$(cat fabsched-data/connection-string)\"")
        {
            options.Storage, options.Threads, options.LogFormat, options.Verbose,
        };
        command.SetAction(async (line, stop) =>
        {
            using ILoggerFactory logs = options.Logs(line);
            string storage = Secret(line, options.Storage, StorageVariable)
                ?? throw new InputException($"A worker needs the server's storage: pass --storage or set {StorageVariable}.", "storage");
            await Host(line.GetValue(options.Threads), logs).WorkAsync(storage, stop);
        });
        return command;
    }

    private static ServiceHost Host(int threads, ILoggerFactory logs) =>
        new(ServiceSettings.Read(Environment.GetEnvironmentVariable), threads, logs);

    /// <summary>
    /// Reads a secret from a flag or a variable. An empty value is refused, since it is probably an unset shell variable.
    /// </summary>
    private static string? Secret(ParseResult line, Option<string> option, string variable) =>
        (line.GetValue(option) ?? Environment.GetEnvironmentVariable(variable))?.Trim() switch
        {
            "" => throw new InputException($"{option.Name} (or {variable}) is empty.", option.Name.TrimStart('-')),
            var value => value,
        };

    private sealed class HostOptions
    {
        public Option<string> Storage { get; } =
            new("--storage") { HelpName = "CONNECTION", Description = $"An Azure Storage connection string. Or set {StorageVariable}." };

        public Option<int> Threads { get; } = SharedOptions.Threads();

        public Option<string> LogFormat { get; } =
            new Option<string>("--log-format") { Description = "How to log to stderr.", DefaultValueFactory = _ => "text" }
                .AcceptOnlyFromAmong("text", "json");

        public Option<bool> Verbose { get; } =
            new("--verbose") { Description = "Also log each activity, and the Durable engine's warnings." };

        public ILoggerFactory Logs(ParseResult line) =>
            ConsoleLogs.Create(json: line.GetValue(LogFormat) == "json", line.GetValue(Verbose));
    }
}
