using Microsoft.Extensions.Logging;

namespace FabSched.Service.Nightly;

/// <summary>What is logged of the nightly evaluation. Never a key, a connection string, a query string or a body.</summary>
internal static partial class NightlyLog
{
    [LoggerMessage(20, LogLevel.Information, "The night of {Night:O} evaluates {Policy} on {Fab}.")]
    public static partial void NightStarted(this ILogger log, DateOnly night, string policy, string fab);

    [LoggerMessage(21, LogLevel.Warning, "The policy {Policy} was clearly worse than {Baseline} on {Fab} in the night of {Night:O}.")]
    public static partial void PolicyFlagged(this ILogger log, string policy, string baseline, string fab, DateOnly night);

    [LoggerMessage(22, LogLevel.Warning, "The policy {Policy} is left out of the nightly evaluation: {Cause}")]
    public static partial void PolicySkipped(this ILogger log, string policy, string cause);
}
