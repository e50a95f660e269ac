using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using FabSched.Studies.Artifacts;

namespace FabSched.Service.Storage;

/// <summary>Artifacts in a Blob container, which commits each upload as a whole. The container is made by the first write.</summary>
internal sealed class BlobStore(BlobContainerClient container, string prefix = "") : IArtifactStore
{
    public const string ContainerName = "fabsched";

    /// <summary>Brief retries: a caller of the API should hear within seconds that storage is down, and activities retry anyway.</summary>
    public static BlobClientOptions ClientOptions() => new()
    {
        Retry = { MaxRetries = 3, Delay = TimeSpan.FromMilliseconds(200), NetworkTimeout = TimeSpan.FromSeconds(30) },
    };

    public static BlobStore In(BlobServiceClient account) => new(account.GetBlobContainerClient(ContainerName));

    /// <summary>Whether storage failed or could not be reached, as opposed to a fault of ours.</summary>
    public static bool IsOutage(Exception exception) =>
        exception is RequestFailedException || (exception.InnerException is { } cause && IsOutage(cause));

    public async Task<byte[]?> ReadAsync(string path)
    {
        try
        {
            return (await Blob(path).DownloadContentAsync()).Value.Content.ToArray();
        }
        catch (RequestFailedException absent) when (absent.Status == 404)
        {
            return null;
        }
    }

    public async Task<bool> ExistsAsync(string path) => await Blob(path).ExistsAsync();

    public Task WriteAsync(string path, byte[] content) => UploadAsync(path, content, new());

    public async Task<bool> TryCreateAsync(string path, byte[] content)
    {
        // The client repeats an upload whose answer was lost, and would then lose the race against itself. The mark tells.
        Dictionary<string, string> mark = new() { ["writer"] = Guid.NewGuid().ToString("N") };
        try
        {
            await UploadAsync(path, content, new() { Conditions = new() { IfNoneMatch = ETag.All }, Metadata = mark });
            return true;
        }
        catch (RequestFailedException taken) when (taken.Status is 409 or 412)
        {
            BlobProperties existing = await Blob(path).GetPropertiesAsync();
            return existing.Metadata.Contains(mark.Single());
        }
    }

    public Task DeleteAsync(string path) => Blob(path).DeleteIfExistsAsync();

    public async Task<IReadOnlyList<string>> ListAsync(string folder)
    {
        string start = $"{prefix}{folder}/";
        SortedSet<string> names = new(StringComparer.Ordinal);
        try
        {
            await foreach (BlobHierarchyItem item in container.GetBlobsByHierarchyAsync(new() { Prefix = start, Delimiter = "/" }))
            {
                names.Add((item.IsPrefix ? item.Prefix : item.Blob.Name)[start.Length..].TrimEnd('/'));
            }
        }
        catch (RequestFailedException absent) when (absent.ErrorCode == BlobErrorCode.ContainerNotFound)
        {
            // Nothing has been written yet.
        }
        return [.. names];
    }

    public IArtifactStore Within(string folder) => new BlobStore(container, $"{prefix}{folder}/");

    private async Task UploadAsync(string path, byte[] content, BlobUploadOptions options)
    {
        try
        {
            await Blob(path).UploadAsync(BinaryData.FromBytes(content), options);
        }
        catch (RequestFailedException absent) when (absent.ErrorCode == BlobErrorCode.ContainerNotFound)
        {
            await container.CreateIfNotExistsAsync();
            await Blob(path).UploadAsync(BinaryData.FromBytes(content), options);
        }
    }

    private BlobClient Blob(string path) => container.GetBlobClient(prefix + path);
}
