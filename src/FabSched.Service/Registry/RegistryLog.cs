using Microsoft.Extensions.Logging;

namespace FabSched.Service.Registry;

/// <summary>What is logged of the registry. Never a key, a connection string, a query string or a body.</summary>
internal static partial class RegistryLog
{
    [LoggerMessage(31, LogLevel.Warning, "The policy {Policy} goes on answering as loaded, since it could not be checked: {Cause}")]
    public static partial void PolicyNotChecked(this ILogger log, PolicyReference policy, string cause);
}
