using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace FabSched.Service.Emulator;

/// <summary>What stays the same each time that Azurite is started on a data folder.</summary>
internal sealed record AzuriteLaunch(string Script, string Folder, AzuriteAccount Account);

/// <summary>
/// One run of Azurite on a data folder, on loopback and without telemetry. It cannot outlive this process (see launch.js).
/// </summary>
internal sealed partial class AzuriteProcess : IAsyncDisposable
{
    /// <summary>In the data folder while Azurite runs. It holds the process id.</summary>
    public const string HeartbeatFile = "azurite.pid";

    /// <summary>In the data folder. Azurite keeps everything there.</summary>
    public const string DataFolder = "azurite";

    private static readonly TimeSpan StartLimit = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan StopLimit = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LongestHeartbeatGap = TimeSpan.FromSeconds(5);

    private readonly Process node;
    private readonly Task<string> errors;

    private AzuriteProcess(Process node)
    {
        this.node = node;
        errors = node.StandardError.ReadToEndAsync();
    }

    public AzuritePorts Ports { get; private set; } = new();

    public static async Task<AzuriteProcess> StartAsync(AzuriteLaunch launch, AzuritePorts ports, CancellationToken cancellation)
    {
        AzuriteProcess azurite = new(Launch(launch, ports));
        try
        {
            azurite.Ports = await azurite.ReadPortsAsync().WaitAsync(StartLimit, cancellation);
            return azurite;
        }
        catch
        {
            await azurite.DisposeAsync();
            throw;
        }
    }

    /// <summary>Waits until the Azurite of a killed parent has saved its state, which a new one would otherwise read too early.</summary>
    public static async Task WaitForPredecessorAsync(string folder, CancellationToken cancellation)
    {
        // A missing file has a time long ago.
        while ((DateTime.UtcNow - File.GetLastWriteTimeUtc(Path.Combine(folder, HeartbeatFile))).Duration() < LongestHeartbeatGap)
        {
            await Task.Delay(100, cancellation);
        }
    }

    public Task WaitForExitAsync(CancellationToken cancellation) => node.WaitForExitAsync(cancellation);

    public async ValueTask DisposeAsync()
    {
        node.StandardInput.BaseStream.Close();
        await Task.WhenAny(node.WaitForExitAsync(), Task.Delay(StopLimit));
        node.Kill();
        node.Dispose();
    }

    private static Process Launch(AzuriteLaunch launch, AzuritePorts ports)
    {
        string[] arguments =
        [
            launch.Script, "--location", Path.Combine(launch.Folder, DataFolder), "--silent", "--disableTelemetry", "--skipApiVersionCheck",
            "--disableProductStyleUrl",
            .. Endpoint("blob", ports.Blob), .. Endpoint("queue", ports.Queue), .. Endpoint("table", ports.Table),
        ];
        ProcessStartInfo start = new("node", arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["FABSCHED_HEARTBEAT"] = Path.Combine(launch.Folder, HeartbeatFile),
                ["AZURITE_ACCOUNTS"] = launch.Account.Setting,
            },
        };
        // A user's AZURITE_DB variable would make Azurite use their database instead of ours.
        start.Environment.Remove("AZURITE_DB");
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new IOException($"node is needed to run Azurite, and was not found. {AzuriteInstaller.NodeAdvice}");
        }
    }

    private static string[] Endpoint(string service, int port) => [$"--{service}Host", AzuritePorts.Host, $"--{service}Port", $"{port}"];

    private async Task<AzuritePorts> ReadPortsAsync()
    {
        Dictionary<string, int> ports = [];
        while (ports.Count < 3)
        {
            string line = await node.StandardOutput.ReadLineAsync()
                ?? throw new IOException($"Azurite did not start. {(await errors).Trim()}");
            if (Listening().Match(line) is { Success: true } match)
            {
                ports[match.Groups["service"].Value] = int.Parse(match.Groups["port"].Value, CultureInfo.InvariantCulture);
            }
        }

        // Keep reading its output, or it would block once the pipe is full.
        _ = node.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        return new(ports["Blob"], ports["Queue"], ports["Table"]);
    }

    [GeneratedRegex(@"Azurite (?<service>\w+) service is successfully listening at .*:(?<port>\d+)")]
    private static partial Regex Listening();
}
