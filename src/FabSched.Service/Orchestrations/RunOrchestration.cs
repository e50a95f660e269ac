using FabSched.Service.Runs;
using FabSched.Studies.Stages;
using Microsoft.DurableTask;

namespace FabSched.Service.Orchestrations;

/// <summary>
/// Drives a run of any kind, one stage at a time. Each execution starts a slice of a stage's tasks, and then continues as new. That keeps
/// its history short, which matters because the Functions host replays it for each batch of results. The execution with the last slice
/// closes the stage.
/// </summary>
internal static class RunOrchestration
{
    public const string Name = "Run";

    /// <summary>The most activities in one execution, to bound its history. It is twice a region's default quota of 250 cores.</summary>
    public const int MostActivities = 500;

    /// <summary>While the pace is unknown, a slice is only this many tasks, which measure it.</summary>
    public const int ProbeTasks = 16;

    /// <summary>Long enough to hide the engine's cost for an activity, and short enough to spread a generation over many workers.</summary>
    private const double GroupSeconds = 1;
    private const int LargestGroup = 64;
    private const int FailuresAllowed = 2;

    private static readonly TaskOptions BriefRetry = TaskOptions.FromRetryPolicy(
        new RetryPolicy(maxNumberOfAttempts: 3, firstRetryInterval: TimeSpan.FromSeconds(1), backoffCoefficient: 3));

    /// <summary>Returns false if it gave the run up as failed.</summary>
    public static async Task<bool> RunAsync(TaskOrchestrationContext context, RunCursor cursor)
    {
        RunCursor? next;
        string cause = "It made no progress: a stage ran to its end, and what it stored was then missing.";
        try
        {
            next = await RunSliceAsync(context, cursor);
        }
        catch (TaskFailedException failure)
        {
            // Ask the store again what is left to do: storage that crashed may have lost what this stage builds on.
            cause = failure.FailureDetails.ErrorMessage;
            context.CreateReplaySafeLogger(typeof(RunOrchestration).FullName!).StageFailed(cursor.Attempt.Run, cause);
            next = RunCursor.Start(cursor.Attempt) with { WorkSecondsPerDay = cursor.WorkSecondsPerDay, Failures = cursor.Failures + 1 };
        }

        if (next is { Failures: > FailuresAllowed })
        {
            await context.CallActivityAsync(RunActivities.FailName, new Failure(cursor.Attempt, cause), BriefRetry);
            return false;
        }

        if (next is not null)
        {
            context.ContinueAsNew(next);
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

    /// <summary>The activities of one execution, which carry on from the tasks that are done.</summary>
    public static TaskGroup[] Slice(RunCursor cursor, Stage stage)
    {
        int most = cursor.FormatVersion < RunCursor.SlicedVersion ? int.MaxValue
            : cursor.WorkSecondsPerDay == 0 && stage.DaysPerTask > 0 ? ProbeTasks
            : MostActivities;
        return
        [
            .. Enumerable.Range(0, stage.Tasks).Skip(Done(cursor, stage).Length)
                .Chunk(GroupSize(stage, cursor.WorkSecondsPerDay)).Take(most)
                .Select(tasks => new TaskGroup(cursor.Attempt, stage, tasks[0], tasks.Length)),
        ];
    }

    /// <summary>
    /// The results of the tasks that are done. Stored tasks count as done, since rerunning them would make the others look short.
    /// </summary>
    private static long[] Done(RunCursor cursor, Stage stage) => cursor.CostBits is [] ? new long[stage.Stored] : cursor.CostBits;

    /// <summary>Returns the cursor of the next execution, or null when there is nothing more to do in this attempt.</summary>
    private static async Task<RunCursor?> RunSliceAsync(TaskOrchestrationContext context, RunCursor cursor)
    {
        if ((cursor.Stage ?? await AdvanceAsync(context, new(cursor.Attempt, null))) is not { } stage)
        {
            return null;
        }

        DateTime start = context.CurrentUtcDateTime;
        TaskGroup[] slice = Slice(cursor, stage);
        GroupResult[] results = await Task.WhenAll(
            slice.Select(group => context.CallActivityAsync<GroupResult>(RunActivities.RunTasksName, group, BriefRetry)));

        int tasks = slice.Sum(group => group.Count);
        long[] costBits = [.. Done(cursor, stage), .. results.SelectMany(result => result.CostBits)];
        double elapsedSeconds = cursor.ElapsedSeconds + (context.CurrentUtcDateTime - start).TotalSeconds;
        double days = tasks * stage.DaysPerTask;
        RunCursor paced =
            RunCursor.Start(cursor.Attempt) with { WorkSecondsPerDay = days > 0 ? results.Sum(result => result.WorkSeconds) / days : 0 };
        bool isAttemptOver = costBits.Length < Done(cursor, stage).Length + tasks;
        if (!isAttemptOver && costBits.Length < stage.Tasks)
        {
            return paced with { Stage = stage, Failures = cursor.Failures, CostBits = costBits, ElapsedSeconds = elapsedSeconds };
        }

        Stage? next = await AdvanceAsync(context, new(cursor.Attempt, isAttemptOver ? null : new(stage, costBits, elapsedSeconds)));
        return next is null ? null : paced with { Stage = next, Failures = next == stage ? cursor.Failures + 1 : 0 };
    }

    private static async Task<Stage?> AdvanceAsync(TaskOrchestrationContext context, Advance advance) =>
        (await context.CallActivityAsync<NextStage>(RunActivities.AdvanceName, advance, BriefRetry)).Stage;
}
