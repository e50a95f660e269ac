using Microsoft.Extensions.Logging;

namespace FabSched.Service.Hosting;

/// <summary>What is logged of the hosts. Never a key, a connection string, a query string or a body.</summary>
internal static partial class HostLog
{
    [LoggerMessage(1, LogLevel.Information, "Listening on {Url}. The dashboard is at /api/ui.")]
    public static partial void Listening(this ILogger log, string url);

    [LoggerMessage(2, LogLevel.Information, "Working on {Threads} threads.")]
    public static partial void Working(this ILogger log, int threads);

    [LoggerMessage(33, LogLevel.Warning, "The {Chore} failed, and will be tried again: {Cause}")]
    public static partial void ChoreFailed(this ILogger log, string chore, string cause);
}
