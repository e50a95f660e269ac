using System.Net;

namespace FabSched.Studies.Fabs;

/// <summary>Fetches the files of a data set that the cache lacks, so a download that was cut short goes on where it stopped.</summary>
internal static class DataDownload
{
    private const int LargestFileBytes = 16 << 20;
    private const int Attempts = 3;

    private static readonly TimeSpan FileTimeout = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    /// <summary>Returns the number of files fetched. Progress is the files done and the files to do.</summary>
    public static async Task<int> RunAsync(DataSet data, DataCache cache, Action<int, int>? progress, CancellationToken cancellation)
    {
        using HttpClient http = new() { Timeout = FileTimeout, MaxResponseContentBufferSize = LargestFileBytes };
        DataFile[] missing = [.. data.Files.Where(file => !cache.Holds(file))];
        foreach (var (done, file) in missing.Index())
        {
            progress?.Invoke(done, missing.Length);
            Uri address = new($"{data.Address.AbsoluteUri.TrimEnd('/')}/{file.RemotePath}");
            if (!cache.TryStore(file, await FetchAsync(http, address, cancellation)))
            {
                throw new IOException($"{Shown(address)} does not have the pinned SHA-256 {file.Sha256}, so it was not kept.");
            }
        }

        return missing.Length;
    }

    private static async Task<byte[]> FetchAsync(HttpClient http, Uri address, CancellationToken cancellation)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return await http.GetByteArrayAsync(address, cancellation);
            }
            catch (Exception e) when (e is HttpRequestException or TaskCanceledException && !cancellation.IsCancellationRequested)
            {
                if (attempt == Attempts || !MayPass(e))
                {
                    throw new IOException($"Could not download {Shown(address)}: {e.Message}", e);
                }

                await Task.Delay(RetryDelay * attempt, cancellation);
            }
        }
    }

    private static bool MayPass(Exception e) => e is not (
        HttpRequestException { StatusCode: < HttpStatusCode.InternalServerError and not HttpStatusCode.TooManyRequests }
        or HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded });

    // A mirror's address may carry a password.
    private static string Shown(Uri address) => address.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped);
}
