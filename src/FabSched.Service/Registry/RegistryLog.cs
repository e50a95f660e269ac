using Microsoft.Extensions.Logging;

namespace FabSched.Service.Registry;

/// <summary>What is logged of the registry. Never a key, a connection string, a query string or a body.</summary>
internal static partial class RegistryLog
{
    [LoggerMessage(31, LogLevel.Warning, "The policy {Policy} goes on answering as loaded, since it could not be checked: {Cause}")]
    public static partial void PolicyNotChecked(this ILogger log, PolicyReference policy, string cause);

    [LoggerMessage(40, LogLevel.Information, "The policy {Policy} now dispatches with version {Version}.")]
    public static partial void PolicyInUse(this ILogger log, string policy, int version);

    [LoggerMessage(41, LogLevel.Information, "The fab {Fab} is now at version {Version}.")]
    public static partial void FabInUse(this ILogger log, string fab, int version);
}
