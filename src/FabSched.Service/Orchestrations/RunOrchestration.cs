using FabSched.Service.Hosting;
using FabSched.Studies.Stages;
using Microsoft.DurableTask;

namespace FabSched.Service.Orchestrations;

/// <summary>
/// Drives a training or an evaluation: warm-up and encoding, each generation, then the evaluation. One execution fans out one stage,
/// closes it and continues as new, so the history never holds more than one generation.
/// </summary>
internal static class RunOrchestration
{
    public const string Name = "Run";

    /// <summary>Long enough to hide the engine's cost for an activity, and short enough to spread a generation over many workers.</summary>
    private const double GroupSeconds = 1;
    private const int LargestGroup = 64;
    private const int FailuresAllowed = 2;

    private static readonly TaskOptions BriefRetry = TaskOptions.FromRetryPolicy(
        new RetryPolicy(maxNumberOfAttempts: 3, firstRetryInterval: TimeSpan.FromSeconds(1), backoffCoefficient: 3));

    /// <summary>Returns false if it gave the run up as failed.</summary>
    public static async Task<bool> RunAsync(TaskOrchestrationContext context, RunCursor cursor)
    {
        try
        {
            RunCursor next = await RunStageAsync(context, cursor);
            if (next.Stage is not null)
            {
                context.ContinueAsNew(next);
            }
        }
        catch (TaskFailedException failure) when (cursor.Failures < FailuresAllowed)
        {
            // Ask the store again what is left to do: storage that crashed may have lost what this stage builds on.
            context.CreateReplaySafeLogger(typeof(RunOrchestration).FullName!)
                .StageFailed(cursor.Attempt.Run, failure.FailureDetails.ErrorMessage);
            context.ContinueAsNew(cursor with { Stage = null, Failures = cursor.Failures + 1 });
        }
        catch (TaskFailedException failure)
        {
            await context.CallActivityAsync(
                RunActivities.FailName, new Failure(cursor.Attempt, failure.FailureDetails.ErrorMessage), BriefRetry);
            return false;
        }
        return true;
    }

    /// <summary>How many tasks to give one activity. One at a time, until a task is known to be short.</summary>
    public static int GroupSize(Stage stage, double workSecondsPerDay)
    {
        double taskSeconds = stage.DaysPerTask * workSecondsPerDay;
        // At least four groups, so that even a very short stage is shared between threads.
        int most = Math.Clamp(stage.Tasks / 4, 1, LargestGroup);
        return taskSeconds > 0 ? (int)Math.Clamp(GroupSeconds / taskSeconds, 1, most) : 1;
    }

    private static async Task<RunCursor> RunStageAsync(TaskOrchestrationContext context, RunCursor cursor)
    {
        if ((cursor.Stage ?? await AdvanceAsync(context, new(cursor.Attempt, null))) is not { } stage)
        {
            return new(cursor.Attempt);
        }

        DateTime start = context.CurrentUtcDateTime;
        GroupResult[] groups = await Task.WhenAll(Enumerable.Range(0, stage.Tasks)
            .Chunk(GroupSize(stage, cursor.WorkSecondsPerDay))
            .Select(tasks => new TaskGroup(cursor.Attempt, stage, tasks[0], tasks.Length))
            .Select(group => context.CallActivityAsync<GroupResult>(RunActivities.RunTasksName, group, BriefRetry)));

        long[] costBits = [.. groups.SelectMany(group => group.CostBits)];
        StageResult? finished = costBits.Length == stage.Tasks
            ? new(stage, costBits, (context.CurrentUtcDateTime - start).TotalSeconds)
            : null;
        double days = stage.Tasks * stage.DaysPerTask;
        double workSecondsPerDay = days > 0 ? groups.Sum(group => group.WorkSeconds) / days : 0;
        return new(cursor.Attempt, await AdvanceAsync(context, new(cursor.Attempt, finished)), workSecondsPerDay);
    }

    private static async Task<Stage?> AdvanceAsync(TaskOrchestrationContext context, Advance advance) =>
        (await context.CallActivityAsync<NextStage>(RunActivities.AdvanceName, advance, BriefRetry)).Stage;
}
