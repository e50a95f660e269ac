using FabSched.Service.Monitoring;
using FabSched.Service.Refusals;
using FabSched.Service.Settings;
using FabSched.Service.Storage;
using FabSched.Studies.Stages;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Runs;

/// <summary>Starts, pauses, resumes and cancels runs. Each may be asked for twice, and from two machines at once.</summary>
internal sealed class RunControl(RunLedger ledger, ServiceSettings settings, ServiceMetrics metrics, ILogger<RunControl> log) : IDisposable
{
    /// <summary>A run fails if it needs more recoveries than this at one stage.</summary>
    public const int MostRecoveries = 5;

    /// <summary>
    /// Makes the count of active runs exact on one host. Hosts that admit runs at the same instant may each add one more.
    /// </summary>
    private readonly SemaphoreSlim admission = new(1);

    /// <summary>Does <paramref name="start"/> if there is room for this run.</summary>
    public async Task<T> AdmitAsync<T>(RunId run, Func<Task<T>> start)
    {
        if (!await admission.WaitAsync(StorageCall.Patience))
        {
            throw new StorageException("Storage cannot be used: the runs before this one are still waiting for it.");
        }

        try
        {
            int active = (await ledger.ActiveAsync()).Count(attempt => attempt.Run != run && !attempt.Run.IsNightly());
            return active < settings.ConcurrentRuns
                ? await start()
                : throw Refusal.TooMany(
                    $"The limit of {settings.ConcurrentRuns} concurrent runs is reached. Wait, or pause or cancel one.");
        }
        finally
        {
            admission.Release();
        }
    }

    /// <summary>Sets going a run whose definition is stored. False if it has been started before.</summary>
    public Task<bool> StartAsync(RunId run, IRunEngine engine) => TryLaunchAsync(run, after: 0, engine, reason: null);

    public Task PauseAsync(RunId run) => MoveAsync(
        run, RunStatus.Paused, from: [RunStatus.Running], state => ledger.TryMoveAsync(run, state.Number, RunStatus.Paused));

    public Task CancelAsync(RunId run) => MoveAsync(
        run,
        RunStatus.Cancelled,
        from: [RunStatus.Running, RunStatus.Paused],
        state => ledger.TryMoveAsync(run, state.Number, RunStatus.Cancelled));

    /// <summary>Carries on from the last checkpoint. A failed run may be resumed too, once its cause is mended.</summary>
    public Task ResumeAsync(RunId run, IRunEngine engine) => MoveAsync(
        run,
        RunStatus.Running,
        from: [RunStatus.Paused, RunStatus.Failed],
        state => AdmitAsync(run, () => TryLaunchAsync(run, state.Number, engine, "resumed")));

    /// <summary>Completes or fails a run. Returns false if the attempt was over already.</summary>
    public async Task<bool> EndAsync(Attempt attempt, RunStatus status, string? reason)
    {
        if (!await ledger.TryMoveAsync(attempt.Run, attempt.Number, status, reason))
        {
            return false;
        }

        metrics.RunEnded(attempt.Run.Kind.ToString(), status.ToString());
        log.RunEnded(reason is null ? LogLevel.Information : LogLevel.Error, attempt.Run, status, reason ?? "");
        return true;
    }

    /// <summary>
    /// Gives a new orchestration to each run that has lost its own, as when a host died between storing and scheduling it.
    /// </summary>
    public async Task RecoverAsync(IRunEngine engine, CancellationToken cancellation)
    {
        IReadOnlyList<Attempt> suspects = await UndrivenAsync(await ledger.ActiveAsync(), engine);
        if (suspects.Count == 0)
        {
            return;
        }

        // Look twice, since a run that is just being started looks the same.
        await Task.Delay(settings.Recovery / 3, cancellation);
        foreach (Attempt lost in await UndrivenAsync(suspects, engine))
        {
            await RelaunchAsync(lost, engine);
        }
    }

    public void Dispose() => admission.Dispose();

    private async Task RelaunchAsync(Attempt lost, IRunEngine engine)
    {
        RunProgress? progress = await ledger.ProgressAsync(lost.Run);
        Recovery? last = (await ledger.CurrentAsync(lost.Run))?.Recovery;
        (StageKind? stage, int number) = (progress?.Stage, progress?.Number ?? 0);
        int times = last is not null && (last.Stage, last.Number) == (stage, number) ? last.Times + 1 : 1;
        if (times > MostRecoveries)
        {
            await EndAsync(lost, RunStatus.Failed, $"It made no progress: its orchestration was lost {times} times at the same stage.");
        }
        else if (await TryLaunchAsync(lost.Run, lost.Number, engine, "recovered", new(stage, number, times)))
        {
            log.RunRecovered(lost.Run);
        }
    }

    private async Task<IReadOnlyList<Attempt>> UndrivenAsync(IReadOnlyList<Attempt> attempts, IRunEngine engine)
    {
        bool[] lost = await Task.WhenAll(
            attempts.Select(async attempt => !await engine.IsDrivingAsync(attempt) && !await ledger.IsOverAsync(attempt)));
        return [.. attempts.Where((_, index) => lost[index])];
    }

    private async Task MoveAsync(RunId run, RunStatus to, RunStatus[] from, Func<RunState, Task<bool>> tryMove)
    {
        while (true)
        {
            RunState state = await ledger.CurrentAsync(run) ?? throw Refusal.NotFound($"There is no {run}.", "id");
            if (state.Status == to)
            {
                return;
            }

            if (!from.Contains(state.Status))
            {
                throw Refusal.Conflict($"The {run} is {state.Status.ToString().ToLowerInvariant()}, so it is too late for that.", "id");
            }

            if (await tryMove(state))
            {
                log.RunMoved(run, to);
                return;
            }
        }
    }

    /// <summary>Only the one who adds the state schedules its orchestration, so no attempt is driven twice.</summary>
    private async Task<bool> TryLaunchAsync(RunId run, int after, IRunEngine engine, string? reason, Recovery? recovery = null)
    {
        if (!await ledger.TryMoveAsync(run, after, RunStatus.Running, reason, recovery))
        {
            return false;
        }

        await engine.StartAsync(new(run, after + 1));
        return true;
    }
}
