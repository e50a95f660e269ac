using System.Text;
using FabSched.Service.Hosting;
using FabSched.Studies.Artifacts;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Emulator;

/// <summary>Local storage on a data folder: installs Azurite, starts it, and starts it again if it dies.</summary>
internal sealed class Azurite : IAsyncDisposable
{
    /// <summary>In the data folder, for workers to pass as <c>--storage</c>.</summary>
    public const string ConnectionFile = "connection-string";

    private const string PortsFile = "ports.json";

    private readonly CancellationTokenSource stopping = new();
    private readonly IDisposable folderLock;
    private readonly Task supervision;

    private Azurite(AzuriteProcess first, string script, string folder, IDisposable folderLock, ILogger log)
    {
        this.folderLock = folderLock;
        ConnectionString = first.Ports.ToConnectionString();
        supervision = SuperviseAsync(first, script, folder, log);
    }

    public string ConnectionString { get; }

    public static async Task<Azurite> StartAsync(string dataFolder, ILogger log, CancellationToken cancellation)
    {
        IDisposable folderLock = FolderLock.Take(dataFolder, "data", "server");
        AzuriteProcess? process = null;
        try
        {
            string folder = Path.GetFullPath(dataFolder);
            string script = await AzuriteInstaller.EnsureAsync(log.InstallingAzurite, cancellation);
            await AzuriteProcess.WaitForPredecessorAsync(folder, cancellation);

            // The ports of last time, where possible, so that workers that were left running find storage again.
            FolderStore files = new(folder);
            AzuritePorts ports = await files.ReadJsonAsync<AzuritePorts>(PortsFile) ?? new();
            process = await AzuriteProcess.StartAsync(script, folder, ports.WhereFree(), cancellation);
            await files.WriteJsonAsync(PortsFile, process.Ports);
            await files.WriteAsync(ConnectionFile, Encoding.UTF8.GetBytes(process.Ports.ToConnectionString()));
            log.AzuriteStarted(folder, Path.Combine(folder, ConnectionFile));
            return new(process, script, folder, folderLock, log);
        }
        catch
        {
            await (process?.DisposeAsync() ?? ValueTask.CompletedTask);
            folderLock.Dispose();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await supervision.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stopping.Dispose();
        folderLock.Dispose();
    }

    private async Task SuperviseAsync(AzuriteProcess first, string script, string folder, ILogger log)
    {
        for (AzuriteProcess? process = first; ; process = null)
        {
            try
            {
                await using AzuriteProcess running = process
                    ?? await AzuriteProcess.StartAsync(script, folder, first.Ports, stopping.Token);
                await running.WaitForExitAsync(stopping.Token);
                log.AzuriteDied("it exited");
            }
            catch (Exception failure) when (failure is IOException or TimeoutException)
            {
                log.AzuriteDied(failure.Message);
            }
            await Task.Delay(TimeSpan.FromSeconds(1), stopping.Token);
        }
    }
}
