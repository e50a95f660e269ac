using Microsoft.Extensions.Logging;

namespace FabSched.Service.Nightly;

/// <summary>What is logged of the nightly evaluation. Never a key, a connection string, a query string or a body.</summary>
internal static partial class NightlyLog
{
    [LoggerMessage(20, LogLevel.Information, "The night of {Night:O} evaluates {Policy}@{Version} on {Fab}.")]
    public static partial void NightStarted(this ILogger log, DateOnly night, string policy, int version, string fab);

    [LoggerMessage(21, LogLevel.Warning, "{Policy}@{Version} was clearly worse than {Baseline} on {Fab} in the night of {Night:O}.")]
    public static partial void PolicyFlagged(this ILogger log, string policy, int version, string baseline, string fab, DateOnly night);

    [LoggerMessage(22, LogLevel.Warning, "{Policy}@{Version} is left out of the nightly evaluation: {Cause}")]
    public static partial void PolicySkipped(this ILogger log, string policy, int version, string cause);

    [LoggerMessage(23, LogLevel.Warning, "The night of {Night:O} was missed.")]
    public static partial void NightMissed(this ILogger log, DateOnly night);

    [LoggerMessage(24, LogLevel.Warning, "In the night of {Night:O}, the model of {Fab} has drifted. Tool groups: {ToolGroups}")]
    public static partial void ModelDrifted(this ILogger log, string fab, DateOnly night, string toolGroups);

    [LoggerMessage(25, LogLevel.Warning, "The fab {Fab} is left out of the nightly backtest: {Cause}")]
    public static partial void ModelSkipped(this ILogger log, string fab, string cause);
}
