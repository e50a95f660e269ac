using System.Diagnostics;
using FabSched.Service.Hosting;
using FabSched.Service.Runs;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Stages;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Orchestrations;

/// <summary>
/// The orchestration's activities. The engine delivers each at least once, so each may be repeated, even long afterwards.
/// </summary>
internal sealed class RunActivities(
    IArtifactStore store, RunLedger ledger, RunCatalog catalog, ServiceMetrics metrics, TimeProvider clock, ILogger<RunActivities> log)
{
    public const string AdvanceName = "Advance";
    public const string RunTasksName = "RunTasks";
    public const string FailName = "Fail";

    /// <summary>Closes a stage, which for a generation is the update and the checkpoint, and finds the next one.</summary>
    public Task<NextStage> AdvanceAsync(Advance advance) => WhileCurrentAsync(advance.Attempt, new NextStage(null), async work =>
    {
        if (advance.Finished is { } finished)
        {
            await work.CloseStageAsync(finished.Stage, [.. finished.CostBits.Select(BitConverter.Int64BitsToDouble)]);
        }

        RunId run = advance.Attempt.Run;
        Stage? next = await work.NextStageAsync();
        if (next is not null)
        {
            RunProgress progress = new(next.Kind, next.Generation, ExpectedEnd(advance.Finished, next));
            await store.Within(run.Folder()).WriteJsonAsync(RunProgress.File, progress);
            log.StageStarted(run, next.Kind, next.Generation, next.Tasks);
        }
        else if (!await ledger.IsOverAsync(advance.Attempt))
        {
            // Published first, so that whoever sees "completed" can use the result.
            await catalog.PublishAsync(run);
            await EndAsync(advance.Attempt, RunStatus.Completed, reason: null);
        }
        return new(next);
    });

    public Task<GroupResult> RunTasksAsync(TaskGroup group) => WhileCurrentAsync(group.Attempt, new GroupResult([], 0), async work =>
    {
        long start = Stopwatch.GetTimestamp();
        long[] costBits = new long[group.Count];
        for (int i = 0; i < group.Count; i++)
        {
            costBits[i] = BitConverter.DoubleToInt64Bits(await work.RunTaskAsync(group.Stage, group.First + i, CancellationToken.None));
        }

        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        metrics.TasksRan(group.Stage.Kind, group.Count, seconds);
        log.TasksRan(group.Attempt.Run, group.Stage.Kind, group.Stage.Generation, group.First, group.Count, seconds);
        return new(costBits, seconds);
    });

    /// <summary>Returns false if the attempt was over already.</summary>
    public Task<bool> FailAsync(Failure failure) => EndAsync(failure.Attempt, RunStatus.Failed, failure.Reason);

    private async Task<T> WhileCurrentAsync<T>(Attempt attempt, T whenOver, Func<IStagedWork, Task<T>> activity)
    {
        try
        {
            return await ledger.IsOverAsync(attempt) ? whenOver : await activity(await catalog.OpenAsync(attempt.Run));
        }
        catch (InputException refusal)
        {
            // The same input would be refused again, so there is no retry.
            await FailAsync(new(attempt, refusal.Message));
            return whenOver;
        }
    }

    private async Task<bool> EndAsync(Attempt attempt, RunStatus status, string? reason)
    {
        if (!await ledger.TryMoveAsync(attempt.Run, attempt.Number, status, reason))
        {
            return false;
        }

        metrics.RunEnded(attempt.Run.Kind, status);
        log.RunEnded(reason is null ? LogLevel.Information : LogLevel.Error, attempt.Run, status, reason ?? "");
        return true;
    }

    private DateTimeOffset? ExpectedEnd(StageResult? finished, Stage next) => finished is { Stage: { DaysPerTask: > 0 } last }
        ? clock.GetUtcNow().AddSeconds(finished.ElapsedSeconds * next.DaysLeft / (last.Tasks * last.DaysPerTask))
        : null;
}
