using FabSched.Service.Orchestrations;
using FabSched.Service.Runs;
using FabSched.Service.Storage;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;

namespace FabSched.Functions;

/// <summary>The Functions host's engine, through the client that it binds to an invocation.</summary>
internal sealed class DurableClientEngine(DurableTaskClient client) : IRunEngine
{
    public Task StartAsync(Attempt attempt) => StorageCall.RunAsync(deadline => client.ScheduleNewOrchestrationInstanceAsync(
        RunOrchestration.Name, RunCursor.Start(attempt), new StartOrchestrationOptions(attempt.InstanceId()), deadline));

    public async Task<bool> IsDrivingAsync(Attempt attempt) =>
        await StorageCall.RunAsync(deadline => client.GetInstanceAsync(attempt.InstanceId(), deadline)) is { IsCompleted: false };

    public Task PurgeAsync(DateTimeOffset before)
    {
        PurgeInstancesFilter ended =
            new(DateTimeOffset.UnixEpoch, before, [OrchestrationRuntimeStatus.Completed, OrchestrationRuntimeStatus.Failed]);
        return StorageCall.RunAsync(deadline => client.PurgeAllInstancesAsync(ended, deadline), IRunEngine.PurgePatience);
    }
}
