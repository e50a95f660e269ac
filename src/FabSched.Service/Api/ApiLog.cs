using Microsoft.Extensions.Logging;

namespace FabSched.Service.Api;

/// <summary>What is logged of requests. Never a key, a connection string, a query string or a body.</summary>
internal static partial class ApiLog
{
    [LoggerMessage(30, LogLevel.Warning, "Storage is not available: {Cause}")]
    public static partial void StorageUnavailable(this ILogger log, string cause);

    [LoggerMessage(32, LogLevel.Error, "{Method} {Route} failed.")]
    public static partial void RequestFailed(this ILogger log, Exception exception, string? method, string? route);
}
