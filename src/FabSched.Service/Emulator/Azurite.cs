using System.Text;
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

    private Azurite(AzuriteProcess first, AzuriteLaunch launch, IDisposable folderLock, ILogger log)
    {
        this.folderLock = folderLock;
        ConnectionString = launch.Account.ConnectionString(first.Ports);
        supervision = SuperviseAsync(first, launch, log);
    }

    public string ConnectionString { get; }

    public static async Task<Azurite> StartAsync(string dataFolder, ILogger log, CancellationToken cancellation)
    {
        IDisposable folderLock = FolderLock.Take(dataFolder, "data", "server");
        AzuriteProcess? process = null;
        try
        {
            string folder = Path.GetFullPath(dataFolder);
            KeepOthersOut(folder);
            AzuriteAccount account = AzuriteAccount.Open(folder);
            AzuriteLaunch launch = new(await AzuriteInstaller.EnsureAsync(log.InstallingAzurite, cancellation), folder, account);
            await AzuriteProcess.WaitForPredecessorAsync(folder, cancellation);

            // The ports of last time, where possible, so that workers that were left running find storage again.
            FolderStore files = new(folder);
            AzuritePorts ports = await files.ReadJsonAsync<AzuritePorts>(PortsFile) ?? new();
            process = await AzuriteProcess.StartAsync(launch, ports.WhereFree(), cancellation);
            await files.WriteJsonAsync(PortsFile, process.Ports);
            OwnerOnly.Write(Path.Combine(folder, ConnectionFile), Encoding.UTF8.GetBytes(account.ConnectionString(process.Ports)));
            log.AzuriteStarted(folder, Path.Combine(folder, ConnectionFile));
            return new(process, launch, folderLock, log);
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

    /// <summary>A folder that holds other things too, such as a shared one, keeps its own permissions.</summary>
    private static void KeepOthersOut(string folder)
    {
        string[] ours =
        [
            AzuriteProcess.DataFolder, AzuriteProcess.HeartbeatFile, AzuriteAccount.KeyFile, ConnectionFile, PortsFile, FolderLock.FileName,
        ];
        if (Directory.EnumerateFileSystemEntries(folder).All(entry => ours.Contains(Path.GetFileName(entry))))
        {
            OwnerOnly.CreateFolder(folder);
        }
        OwnerOnly.CreateFolder(Path.Combine(folder, AzuriteProcess.DataFolder));
    }

    private async Task SuperviseAsync(AzuriteProcess first, AzuriteLaunch launch, ILogger log)
    {
        for (AzuriteProcess? process = first; ; process = null)
        {
            try
            {
                await using AzuriteProcess running = process
                    ?? await AzuriteProcess.StartAsync(launch, first.Ports, stopping.Token);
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
