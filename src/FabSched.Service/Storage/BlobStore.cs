using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using FabSched.Studies.Artifacts;

namespace FabSched.Service.Storage;

/// <summary>Artifacts in a Blob container, which commits each upload as a whole. The container is made by the first write.</summary>
internal sealed class BlobStore(BlobContainerClient container, string prefix = "") : IArtifactStore
{
    public const string ContainerName = "fabsched";

    /// <summary>Brief retries, since activities retry anyway. <see cref="StorageCall"/> limits the time, by a blob's size.</summary>
    public static BlobClientOptions ClientOptions() => new()
    {
        Retry = { MaxRetries = 3, Delay = TimeSpan.FromMilliseconds(200), NetworkTimeout = Timeout.InfiniteTimeSpan },
    };

    public static BlobStore In(BlobServiceClient account) => new(account.GetBlobContainerClient(ContainerName));

    public async Task<byte[]?> ReadAsync(string path)
    {
        using BlobDownloadStreamingResult? download = await StorageCall.RunAsync(deadline => OpenAsync(path, deadline));
        if (download is null)
        {
            return null;
        }

        byte[] content = new byte[download.Details.ContentLength];
        await StorageCall.RunAsync(
            deadline => download.Content.ReadExactlyAsync(content, deadline).AsTask(), StorageCall.PatienceFor(content.Length));
        return content;
    }

    public async Task<bool> ExistsAsync(string path) => await StorageCall.RunAsync(Blob(path).ExistsAsync);

    public Task WriteAsync(string path, byte[] content) =>
        StorageCall.RunAsync(deadline => UploadAsync(path, content, new(), deadline), StorageCall.PatienceFor(content.Length));

    public Task<bool> TryCreateAsync(string path, byte[] content) =>
        StorageCall.RunAsync(deadline => UploadIfAbsentAsync(path, content, deadline), StorageCall.PatienceFor(content.Length));

    public Task DeleteAsync(string path) => StorageCall.RunAsync(deadline => Blob(path).DeleteIfExistsAsync(cancellationToken: deadline));

    public async Task<IReadOnlyList<string>> ListAsync(string folder)
    {
        string start = $"{prefix}{folder}/";
        SortedSet<string> names = new(StringComparer.Ordinal);
        string? next = null;
        do
        {
            Page<BlobHierarchyItem>? page = await StorageCall.RunAsync(deadline => PageAsync(start, next, deadline));
            names.UnionWith(page?.Values.Select(item => (item.IsPrefix ? item.Prefix : item.Blob.Name)[start.Length..].TrimEnd('/')) ?? []);
            next = page?.ContinuationToken;
        }
        while (!string.IsNullOrEmpty(next));
        return [.. names];
    }

    public IArtifactStore Within(string folder) => new BlobStore(container, $"{prefix}{folder}/");

    private async Task<BlobDownloadStreamingResult?> OpenAsync(string path, CancellationToken deadline)
    {
        try
        {
            return await Blob(path).DownloadStreamingAsync(cancellationToken: deadline);
        }
        catch (RequestFailedException absent) when (absent.Status == 404)
        {
            return null;
        }
    }

    private async Task<Page<BlobHierarchyItem>?> PageAsync(string start, string? next, CancellationToken deadline)
    {
        try
        {
            await using IAsyncEnumerator<Page<BlobHierarchyItem>> pages = container
                .GetBlobsByHierarchyAsync(new() { Prefix = start, Delimiter = "/" }, deadline).AsPages(next).GetAsyncEnumerator(deadline);
            return await pages.MoveNextAsync() ? pages.Current : null;
        }
        catch (RequestFailedException absent) when (absent.ErrorCode == BlobErrorCode.ContainerNotFound)
        {
            // Nothing has been written yet.
            return null;
        }
    }

    private async Task<bool> UploadIfAbsentAsync(string path, byte[] content, CancellationToken deadline)
    {
        // The client repeats an upload whose answer was lost, and then finds that the blob exists. The mark shows that we wrote it.
        Dictionary<string, string> mark = new() { ["writer"] = Guid.NewGuid().ToString("N") };
        try
        {
            await UploadAsync(path, content, new() { Conditions = new() { IfNoneMatch = ETag.All }, Metadata = mark }, deadline);
            return true;
        }
        catch (RequestFailedException taken) when (taken.Status is 409 or 412)
        {
            try
            {
                BlobProperties existing = await Blob(path).GetPropertiesAsync(cancellationToken: deadline);
                return existing.Metadata.Contains(mark.Single());
            }
            catch (RequestFailedException gone) when (gone.Status == 404)
            {
                // Its writer has deleted it since.
                return false;
            }
        }
    }

    private async Task UploadAsync(string path, byte[] content, BlobUploadOptions options, CancellationToken deadline)
    {
        try
        {
            await Blob(path).UploadAsync(BinaryData.FromBytes(content), options, deadline);
        }
        catch (RequestFailedException absent) when (absent.ErrorCode == BlobErrorCode.ContainerNotFound)
        {
            await container.CreateIfNotExistsAsync(cancellationToken: deadline);
            await Blob(path).UploadAsync(BinaryData.FromBytes(content), options, deadline);
        }
    }

    private BlobClient Blob(string path) => container.GetBlobClient(prefix + path);
}
