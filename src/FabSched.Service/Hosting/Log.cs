using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Studies.Stages;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Hosting;

/// <summary>Everything that the service logs. None of it takes a key, a connection string, a query string or a body.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "Listening on {Url}. The dashboard is at /api/ui.")]
    public static partial void Listening(this ILogger log, string url);

    [LoggerMessage(2, LogLevel.Information, "Working on {Threads} threads.")]
    public static partial void Working(this ILogger log, int threads);

    [LoggerMessage(3, LogLevel.Information, "Installing Azurite with npm. This takes about a minute, once.")]
    public static partial void InstallingAzurite(this ILogger log);

    [LoggerMessage(4, LogLevel.Information, "Azurite is running on {Folder}. A worker's --storage is in {ConnectionFile}.")]
    public static partial void AzuriteStarted(this ILogger log, string folder, string connectionFile);

    [LoggerMessage(5, LogLevel.Warning, "Starting Azurite again: {Cause}")]
    public static partial void AzuriteDied(this ILogger log, string cause);

    [LoggerMessage(10, LogLevel.Information, "The {Run} is {Stage} after {Generation} generations, in {Tasks} tasks.")]
    public static partial void StageStarted(this ILogger log, RunId run, StageKind stage, int generation, int tasks);

    [LoggerMessage(11, LogLevel.Debug, "The {Run}, {Stage} after {Generation} generations: ran {Count} tasks from {First} in {Seconds} s.")]
    public static partial void TasksRan(this ILogger log, RunId run, StageKind stage, int generation, int first, int count, double seconds);

    [LoggerMessage(12, LogLevel.Warning, "A stage of the {Run} failed, and will be planned again: {Cause}")]
    public static partial void StageFailed(this ILogger log, RunId run, string cause);

    [LoggerMessage(13, LogLevel.Information, "The {Run} is now {Status}.")]
    public static partial void RunMoved(this ILogger log, RunId run, RunStatus status);

    [LoggerMessage(EventId = 14, Message = "The {Run} has ended as {Status}. {Reason}")]
    public static partial void RunEnded(this ILogger log, LogLevel level, RunId run, RunStatus status, string reason);

    [LoggerMessage(15, LogLevel.Warning, "The {Run} had lost its orchestration, and carries on from its last checkpoint.")]
    public static partial void RunRecovered(this ILogger log, RunId run);

    [LoggerMessage(20, LogLevel.Information, "The night of {Night:O} evaluates {Policy} on {Fab}.")]
    public static partial void NightStarted(this ILogger log, DateOnly night, string policy, string fab);

    [LoggerMessage(21, LogLevel.Warning, "The policy {Policy} was clearly worse than {Baseline} on {Fab} in the night of {Night:O}.")]
    public static partial void PolicyFlagged(this ILogger log, string policy, string baseline, string fab, DateOnly night);

    [LoggerMessage(22, LogLevel.Warning, "The policy {Policy} is left out of the nightly evaluation: {Cause}")]
    public static partial void PolicySkipped(this ILogger log, string policy, string cause);

    [LoggerMessage(30, LogLevel.Warning, "Storage is not available: {Cause}")]
    public static partial void StorageUnavailable(this ILogger log, string cause);

    [LoggerMessage(31, LogLevel.Warning, "The policy {Policy} goes on answering as loaded, since it could not be checked: {Cause}")]
    public static partial void PolicyNotChecked(this ILogger log, PolicyReference policy, string cause);

    [LoggerMessage(32, LogLevel.Error, "{Method} {Route} failed.")]
    public static partial void RequestFailed(this ILogger log, Exception exception, string? method, string? route);

    [LoggerMessage(33, LogLevel.Warning, "The {Chore} failed, and will be tried again: {Cause}")]
    public static partial void ChoreFailed(this ILogger log, string chore, string cause);
}
