using FabSched.Studies.Stages;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Runs;

/// <summary>What is logged of runs. Never a key, a connection string, a query string or a body.</summary>
internal static partial class RunLog
{
    [LoggerMessage(10, LogLevel.Information, "The {Run} is {Stage} in round {Generation}, with {Tasks} tasks.")]
    public static partial void StageStarted(this ILogger log, RunId run, StageKind stage, int generation, int tasks);

    [LoggerMessage(11, LogLevel.Debug, "The {Run}, {Stage} in round {Generation}: ran {Count} tasks from {First} in {Seconds} s.")]
    public static partial void TasksRan(this ILogger log, RunId run, StageKind stage, int generation, int first, int count, double seconds);

    [LoggerMessage(12, LogLevel.Warning, "A stage of the {Run} failed, and will be planned again: {Cause}")]
    public static partial void StageFailed(this ILogger log, RunId run, string cause);

    [LoggerMessage(13, LogLevel.Information, "The {Run} is now {Status}.")]
    public static partial void RunMoved(this ILogger log, RunId run, RunStatus status);

    [LoggerMessage(EventId = 14, Message = "The {Run} has ended as {Status}. {Reason}")]
    public static partial void RunEnded(this ILogger log, LogLevel level, RunId run, RunStatus status, string reason);

    [LoggerMessage(15, LogLevel.Warning, "The {Run} had lost its orchestration, and carries on from its last checkpoint.")]
    public static partial void RunRecovered(this ILogger log, RunId run);
}
