using FabSched.Service.Orchestrations;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;

namespace FabSched.Functions;

/// <summary>The orchestration of every kind of run, and its activities.</summary>
internal sealed class RunFunctions(RunActivities activities)
{
    [Function(RunOrchestration.Name)]
    public static Task Run([OrchestrationTrigger] TaskOrchestrationContext context) =>
        RunOrchestration.RunAsync(context, context.GetInput<RunCursor>()!);

    [Function(RunActivities.AdvanceName)]
    public Task<NextStage> Advance([ActivityTrigger] Advance input) => activities.AdvanceAsync(input);

    [Function(RunActivities.RunTasksName)]
    public Task<GroupResult> RunTasks([ActivityTrigger] TaskGroup input) => activities.RunTasksAsync(input);

    [Function(RunActivities.FailName)]
    public Task Fail([ActivityTrigger] Failure input) => activities.FailAsync(input);
}
