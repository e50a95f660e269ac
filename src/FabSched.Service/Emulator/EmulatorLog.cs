using Microsoft.Extensions.Logging;

namespace FabSched.Service.Emulator;

/// <summary>What is logged of the emulator. Never a key, a connection string, a query string or a body.</summary>
internal static partial class EmulatorLog
{
    [LoggerMessage(3, LogLevel.Information, "Installing Azurite with npm. This takes about a minute, once.")]
    public static partial void InstallingAzurite(this ILogger log);

    [LoggerMessage(4, LogLevel.Information, "Azurite is running on {Folder}. A worker's --storage is in {ConnectionFile}.")]
    public static partial void AzuriteStarted(this ILogger log, string folder, string connectionFile);

    [LoggerMessage(5, LogLevel.Warning, "Starting Azurite again: {Cause}")]
    public static partial void AzuriteDied(this ILogger log, string cause);
}
