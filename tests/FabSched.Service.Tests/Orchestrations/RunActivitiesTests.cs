using System.Text.Json.Nodes;
using FabSched.Service.Orchestrations;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Stages;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace FabSched.Service.Tests.Orchestrations;

public sealed class RunActivitiesTests
{
    private static readonly Attempt Attempt = new(new(RunKind.Evaluation, "a"), 1);
    private static readonly TaskGroup Group = new(Attempt, new(StageKind.Evaluating, 0, Tasks: 9, DaysPerTask: 1, DaysLeft: 9), 3, 1);

    [Fact]
    public async Task An_activity_whose_worker_keeps_dying_fails_its_run()
    {
        // A task that never returns is, to everyone else, one whose process has died.
        int begun = 0;
        using LocalService service = await StartAsync(new(), _ =>
        {
            Interlocked.Increment(ref begun);
            return new TaskCompletionSource<double>().Task;
        });
        for (int delivery = 1; delivery <= Deliveries.Most; delivery++)
        {
            _ = service.Get<RunActivities>().RunTasksAsync(Group);
            await Patience.UntilAsync(() => begun == delivery);
        }

        Assert.Empty((await service.Get<RunActivities>().RunTasksAsync(Group)).CostBits);

        Assert.StartsWith("Task 3 of the stage 'evaluating' was begun 5 times and never ended.", await FailureAsync(service));
    }

    [Fact]
    public async Task Deliveries_that_end_are_not_counted_even_if_they_throw()
    {
        using LocalService service = await StartAsync(new(), _ => throw new IOException());

        for (int delivery = 0; delivery < 2 * Deliveries.Most; delivery++)
        {
            await Assert.ThrowsAsync<IOException>(() => service.Get<RunActivities>().RunTasksAsync(Group));
        }

        Assert.Null(await FailureAsync(service));
    }

    [Fact]
    public async Task An_activity_that_passes_its_deadline_is_stopped_and_fails_its_run()
    {
        Task endless = Task.CompletedTask;
        using LocalService service = await StartAsync(new() { ActivityDeadline = TimeSpan.FromSeconds(1) }, async deadline =>
        {
            await (endless = Task.Delay(Timeout.Infinite, deadline));
            return 0;
        });

        await service.Get<RunActivities>().RunTasksAsync(Group);

        Assert.StartsWith("Task 3 of the stage 'evaluating' took longer than 1 s.", await FailureAsync(service));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => endless);
    }

    [Fact]
    public void The_deadline_is_well_inside_the_Functions_host_s()
    {
        JsonNode host = JsonNode.Parse(File.ReadAllText(Path.Combine(Samples.Repository, "host.json")))!;

        Assert.True(new ServiceSettings().ActivityDeadline * 1.1 < TimeSpan.Parse((string)host["functionTimeout"]!, null));
    }

    private static async Task<LocalService> StartAsync(ServiceSettings settings, Func<CancellationToken, Task<double>> task)
    {
        LocalService service = new(settings, parts => parts.RemoveAll<IRunKind>().AddSingleton<IRunKind>(new OneTask(task)));
        await service.Get<RunLedger>().TryMoveAsync(Attempt.Run, after: 0, RunStatus.Running);
        return service;
    }

    private static async Task<string?> FailureAsync(LocalService service) =>
        await service.Get<RunLedger>().CurrentAsync(Attempt.Run) is { Status: RunStatus.Failed } state ? state.Reason : null;

    private sealed class OneTask(Func<CancellationToken, Task<double>> run) : IRunKind, IStagedWork
    {
        public RunKind Kind => RunKind.Evaluation;

        public Task<IStagedWork> OpenAsync(IArtifactStore files) => Task.FromResult<IStagedWork>(this);

        public Task<double> RunTaskAsync(Stage stage, int task, CancellationToken cancellation) => run(cancellation);

        public Task<string> SummariseAsync(IArtifactStore files) => throw new NotSupportedException();

        public Task<Stage?> NextStageAsync() => throw new NotSupportedException();

        public Task CloseStageAsync(Stage stage, double[] costs) => throw new NotSupportedException();
    }
}
