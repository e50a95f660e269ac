using System.Diagnostics;
using FabSched.Service.Monitoring;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Simulation;
using FabSched.Studies.Stages;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Orchestrations;

/// <summary>
/// The orchestration's activities. The engine delivers each at least once, so each may be repeated, even long afterwards.
/// </summary>
internal sealed class RunActivities(
    RunLedger ledger,
    RunControl control,
    RunCatalog catalog,
    Deliveries deliveries,
    ServiceSettings settings,
    ServiceMetrics metrics,
    TimeProvider clock,
    ILogger<RunActivities> log)
{
    public const string AdvanceName = "Advance";
    public const string RunTasksName = "RunTasks";
    public const string FailName = "Fail";

    /// <summary>Closes a stage, which for a generation is the update and the checkpoint, and finds the next one.</summary>
    public Task<NextStage> AdvanceAsync(Advance advance) => GuardAsync(
        advance.Attempt, new(advance.Finished?.Stage, Task: null), new NextStage(null), (work, _) => AdvanceAsync(work, advance));

    public Task<GroupResult> RunTasksAsync(TaskGroup group) => GuardAsync(
        group.Attempt, new(group.Stage, group.First), new GroupResult([], 0), (work, deadline) => RunTasksAsync(work, group, deadline));

    /// <summary>Returns false if the attempt was over already.</summary>
    public Task<bool> FailAsync(Failure failure) => control.EndAsync(failure.Attempt, RunStatus.Failed, failure.Reason);

    private async Task<NextStage> AdvanceAsync(IStagedWork work, Advance advance)
    {
        if (advance.Finished is { } finished)
        {
            await work.CloseStageAsync(finished.Stage, [.. finished.CostBits.Select(BitConverter.Int64BitsToDouble)]);
        }

        RunId run = advance.Attempt.Run;
        Stage? next = await work.NextStageAsync();
        if (next is not null)
        {
            await ledger.RecordAsync(run, new(next.Kind, next.Number, ExpectedEnd(advance.Finished, next)));
            log.StageStarted(run, next.Kind, next.Number, next.Tasks);
        }
        else if (!await ledger.IsOverAsync(advance.Attempt))
        {
            // Published first, so that whoever sees "completed" can use the result.
            await catalog.PublishAsync(run);
            await control.EndAsync(advance.Attempt, RunStatus.Completed, reason: null);
        }
        return new(next);
    }

    private async Task<GroupResult> RunTasksAsync(IStagedWork work, TaskGroup group, CancellationToken deadline)
    {
        long start = Stopwatch.GetTimestamp();
        long[] costBits = new long[group.Count];
        for (int i = 0; i < group.Count; i++)
        {
            costBits[i] = BitConverter.DoubleToInt64Bits(await work.RunTaskAsync(group.Stage, group.First + i, deadline));
        }

        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        metrics.TasksRan(group.Stage.Kind, group.Count, seconds);
        log.TasksRan(group.Attempt.Run, group.Stage.Kind, group.Stage.Number, group.First, group.Count, seconds);
        return new(costBits, seconds);
    }

    /// <summary>Runs an activity unless its attempt is over, and fails the run at once for what no retry would mend.</summary>
    private async Task<T> GuardAsync<T>(Attempt attempt, Place place, T whenOver, Func<IStagedWork, CancellationToken, Task<T>> activity)
    {
        if (await ledger.IsOverAsync(attempt))
        {
            return whenOver;
        }

        await using IAsyncDisposable? delivery = await deliveries.TryBeginAsync(attempt, place.Key);
        if (delivery is null)
        {
            return await GiveUpAsync(
                $"{place} was begun {Deliveries.Most} times and never ended. Its worker died each time, most likely for lack of memory.");
        }

        using CancellationTokenSource deadline = new(settings.ActivityDeadline, clock);
        try
        {
            IStagedWork work = await catalog.OpenAsync(attempt.Run).WaitAsync(deadline.Token);
            return await activity(work, deadline.Token).WaitAsync(deadline.Token);
        }
        catch (InputException refusal)
        {
            return await GiveUpAsync(refusal.Message);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            return await GiveUpAsync(
                $"{place} took longer than {settings.ActivityDeadline.TotalSeconds} s. " +
                $"Simulate fewer days, or raise {ServiceSettings.DeadlineVariable}.");
        }

        async Task<T> GiveUpAsync(string reason)
        {
            await FailAsync(new(attempt, reason));
            return whenOver;
        }
    }

    private DateTimeOffset? ExpectedEnd(StageResult? finished, Stage next) => finished is { Stage: { DaysPerTask: > 0 } last }
        ? clock.GetUtcNow().AddSeconds(finished.ElapsedSeconds * next.DaysLeft / (last.Tasks * last.DaysPerTask))
        : null;

    /// <summary>Where in a run an activity is: at a task of a stage, at the stage's end, or at the start of an execution.</summary>
    private sealed record Place(Stage? Stage, int? Task)
    {
        public string Key => $"{Stage?.Kind}-{Stage?.Number}-{Task}";

        public override string ToString() => Stage is null
            ? "Opening the run"
            : $"{(Task is null ? "The end" : $"Task {Task}")} of the stage '{Stage.Kind.ToString().ToLowerInvariant()}'";
    }
}
