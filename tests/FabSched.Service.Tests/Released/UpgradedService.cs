using System.IO.Compression;
using System.Text.Json.Nodes;
using FabSched.Studies.Artifacts;

namespace FabSched.Service.Tests.Released;

/// <summary>This build's <c>serve</c>, on a data folder that a release left.</summary>
public abstract class UpgradedService(string zip) : IAsyncLifetime
{
    private readonly string data = Directory.CreateTempSubdirectory("fabsched-").FullName;

    internal Server Server { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        await ZipFile.ExtractToDirectoryAsync(Path.Combine(Samples.Repository, "tests", "FabSched.Service.Tests", "Released", zip), data);
        Server = await Server.StartAsync(data, ["--threads", "1"]);
    }

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        Directory.Delete(data, recursive: true);
        GC.SuppressFinalize(this);
    }

    internal async Task AssertWholeAsync<T>(string path) => FabSched.Tests.Released.AssertKept(
        JsonNode.Parse(await Server.Store.RequireAsync(path)), StoredJson.ToObject(await Server.Store.RequireJsonAsync<T>(path)));
}
