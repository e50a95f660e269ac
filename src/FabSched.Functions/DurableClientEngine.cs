using FabSched.Service.Orchestrations;
using FabSched.Service.Runs;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;

namespace FabSched.Functions;

/// <summary>The Functions host's engine, through the client that it binds to an invocation.</summary>
internal sealed class DurableClientEngine(DurableTaskClient client) : IRunEngine
{
    public Task StartAsync(Attempt attempt) =>
        client.ScheduleNewOrchestrationInstanceAsync(
            RunOrchestration.Name, new RunCursor(attempt), new StartOrchestrationOptions(attempt.InstanceId()));

    public async Task<bool> IsDrivingAsync(Attempt attempt) =>
        await client.GetInstanceAsync(attempt.InstanceId()) is { IsCompleted: false };
}
