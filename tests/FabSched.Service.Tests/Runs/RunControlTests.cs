using System.Collections.Concurrent;
using FabSched.Service.Refusals;
using FabSched.Service.Runs;
using FabSched.Studies.Stages;

namespace FabSched.Service.Tests.Runs;

public sealed class RunControlTests : IDisposable
{
    private static readonly RunId Run = new(RunKind.Training, "a");

    private readonly LocalService service = new(new() { ConcurrentRuns = 1, Recovery = TimeSpan.Zero });
    private readonly RecordingEngine engine = new();
    private readonly RunLedger ledger;
    private readonly RunControl control;

    public RunControlTests() => (ledger, control) = (service.Get<RunLedger>(), service.Get<RunControl>());

    public void Dispose() => service.Dispose();

    [Fact]
    public async Task Of_many_that_start_or_resume_a_run_at_once_one_schedules_it()
    {
        await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Run(() => control.StartAsync(Run, engine))));
        await control.PauseAsync(Run);
        await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Run(() => control.ResumeAsync(Run, engine))));

        Assert.Equal([new(Run, 1), new(Run, 3)], engine.Started);
    }

    [Fact]
    public async Task A_resume_straight_after_a_pause_ends_the_old_attempt_and_begins_one_other()
    {
        await control.StartAsync(Run, engine);
        await control.PauseAsync(Run);
        await control.ResumeAsync(Run, engine);

        Assert.True(await ledger.IsOverAsync(new(Run, 1)));
        Assert.Equal([new(Run, 3)], await ledger.ActiveAsync());
    }

    [Fact]
    public async Task A_cancelled_run_can_be_neither_completed_nor_resumed()
    {
        await control.StartAsync(Run, engine);
        await control.CancelAsync(Run);

        Assert.False(await ledger.TryMoveAsync(Run, after: 1, RunStatus.Completed));
        Assert.Equal(409, (await Assert.ThrowsAsync<Refusal>(() => control.ResumeAsync(Run, engine))).Status);
        Assert.Equal(RunStatus.Cancelled, (await ledger.CurrentAsync(Run))!.Status);
    }

    [Fact]
    public async Task A_run_whose_orchestration_is_lost_gets_another_and_one_that_is_driven_does_not()
    {
        await ledger.TryMoveAsync(Run, after: 0, RunStatus.Running);

        await control.RecoverAsync(engine, TestContext.Current.CancellationToken);
        await control.RecoverAsync(engine, TestContext.Current.CancellationToken);

        Assert.Equal([new(Run, 2)], engine.Started);
    }

    [Fact]
    public async Task The_limit_counts_runs_that_are_going_and_holds_for_a_resume()
    {
        RunId other = new(RunKind.Evaluation, "b");
        await control.StartAsync(Run, engine);
        Assert.Equal(429, (await Assert.ThrowsAsync<Refusal>(StartOtherAsync)).Status);

        await control.PauseAsync(Run);
        await StartOtherAsync();

        Assert.Equal(429, (await Assert.ThrowsAsync<Refusal>(() => control.ResumeAsync(Run, engine))).Status);

        Task StartOtherAsync() => control.AdmitAsync(other, () => control.StartAsync(other, engine));
    }

    [Theory]
    [InlineData(false, "Failed")]
    [InlineData(true, "Running")]
    public async Task A_run_that_is_lost_again_and_again_fails_unless_it_gets_further_each_time(bool advances, string expected)
    {
        await control.StartAsync(Run, engine);

        for (int loss = 0; loss <= RunControl.MostRecoveries; loss++)
        {
            await ledger.RecordAsync(Run, new(StageKind.Evolving, advances ? loss : 0, ExpectedEnd: null));
            engine.Started.Clear();
            await control.RecoverAsync(engine, TestContext.Current.CancellationToken);
        }

        RunState state = (await ledger.CurrentAsync(Run))!;
        Assert.Equal((expected, RunControl.MostRecoveries + 2), (state.Status.ToString(), state.Number));
        Assert.Equal(!advances, state.Reason!.Contains("no progress", StringComparison.Ordinal));
    }

    private sealed class RecordingEngine : IRunEngine
    {
        public ConcurrentQueue<Attempt> Started { get; } = [];

        public Task StartAsync(Attempt attempt)
        {
            Started.Enqueue(attempt);
            return Task.CompletedTask;
        }

        public Task<bool> IsDrivingAsync(Attempt attempt) => Task.FromResult(Started.Contains(attempt));

        public Task PurgeAsync(DateTimeOffset before) => throw new NotSupportedException();
    }
}
