using System.Globalization;
using Azure.Storage.Blobs;
using FabSched.Service.Emulator;
using FabSched.Service.Storage;

namespace FabSched.Service.Tests.Harness;

/// <summary><c>fabsched serve</c> on a free loopback port, with its own Azurite. The benchmarks use it too.</summary>
internal sealed class Server(HostProcess host, ApiClient api, string dataFolder) : IAsyncDisposable
{
    public HostProcess Host => host;

    public ApiClient Api => api;

    public string Storage => File.ReadAllText(Path.Combine(dataFolder, Azurite.ConnectionFile));

    public BlobStore Store => BlobStore.In(new BlobServiceClient(Storage));

    /// <summary>Null while there is none, or its file is being written.</summary>
    public int? AzuriteId =>
        File.Exists(HeartbeatPath) && int.TryParse(File.ReadAllText(HeartbeatPath), CultureInfo.InvariantCulture, out int id) ? id : null;

    private string HeartbeatPath => Path.Combine(dataFolder, AzuriteProcess.HeartbeatFile);

    public static async Task<Server> StartAsync(string dataFolder, string[] options, params (string Name, string Value)[] variables)
    {
        HostProcess host = HostProcess.FabSched(["serve", "--urls", "http://127.0.0.1:0", "--data", dataFolder, .. options], variables);
        try
        {
            return new(host, new(await host.AddressAsync()), dataFolder);
        }
        catch
        {
            await host.DisposeAsync();
            throw;
        }
    }

    public HostProcess StartWorker(params (string Name, string Value)[] variables) =>
        HostProcess.FabSched(["worker", "--storage", Storage, "--threads", "1"], variables);

    public async Task<System.Diagnostics.Process> AzuriteAsync()
    {
        int? id = null;
        await Patience.UntilAsync(() => (id = AzuriteId) is not null);
        return System.Diagnostics.Process.GetProcessById(id!.Value);
    }

    public ValueTask DisposeAsync()
    {
        api.Dispose();
        return host.DisposeAsync();
    }
}
