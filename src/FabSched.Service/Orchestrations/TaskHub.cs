using Azure.Core;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;
using DurableTask.AzureStorage;
using DurableTask.Core;
using DurableTask.Core.History;
using FabSched.Service.Runs;
using FabSched.Service.Storage;
using Microsoft.DurableTask.Converters;
using Microsoft.DurableTask.Worker.Shims;
using Microsoft.Extensions.Logging;
using Status = DurableTask.Core.OrchestrationStatus;

namespace FabSched.Service.Orchestrations;

/// <summary>The engine that is under Durable Functions, in this process: a client of the task hub, and on request a worker in it.</summary>
internal sealed class TaskHub : IRunEngine, IAsyncDisposable
{
    /// <summary>Not the Functions app's hub, since the two hosts wrap their messages differently.</summary>
    public const string Name = "fabschedserve";

    /// <summary>How long a worker that is leaving waits for its activities. Any that are left go to another worker.</summary>
    private static readonly TimeSpan StopLimit = TimeSpan.FromSeconds(8);

    /// <summary>
    /// After a storage error, the engine pauses for ten seconds while it holds its messages. The hold must last longer than that. Otherwise
    /// deleting those messages would cause the next error, and so on for ever.
    /// </summary>
    private static readonly TimeSpan ShortestControlHold = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan CreationPatience = TimeSpan.FromSeconds(60);

    private readonly AzureStorageOrchestrationService service;
    private readonly QueueClient controlQueue;
    private readonly QueueClient activityQueue;
    private readonly TimeSpan controlHold;
    private readonly ILoggerFactory logs;
    private TaskHubWorker? worker;

    /// <param name="connectionString">The storage account.</param>
    /// <param name="threads">The number of activities to run at once.</param>
    /// <param name="recovery">How long a worker may be silent before its work goes to another.</param>
    /// <param name="logs">For the engine's own messages.</param>
    public TaskHub(string connectionString, int threads, TimeSpan recovery, ILoggerFactory logs)
    {
        this.logs = logs;
        controlHold = recovery > ShortestControlHold ? recovery : ShortestControlHold;
        controlQueue = new(connectionString, $"{Name}-control-00");
        activityQueue = new(connectionString, $"{Name}-workitems");
        service = new(new AzureStorageOrchestrationServiceSettings
        {
            StorageAccountClientProvider = new(
                StorageServiceClientProvider.ForBlob(connectionString, Impatient(new BlobClientOptions())),
                StorageServiceClientProvider.ForQueue(connectionString, Impatient(new QueueClientOptions())),
                StorageServiceClientProvider.ForTable(connectionString, Impatient(new TableClientOptions()))),
            TaskHubName = Name,
            WorkerId = $"{Environment.MachineName}-{Environment.ProcessId}",
            LoggerFactory = logs,
            // The orchestration does next to nothing, and each partition is one more queue to poll. Activities go to any worker.
            PartitionCount = 1,
            UseAppLease = false,
            UseTablePartitionManagement = true,
            // Keeps an execution in memory between results, where it would otherwise read its history again for each.
            ExtendedSessionsEnabled = true,
            ExtendedSessionIdleTimeout = recovery / 3,
            MaxConcurrentTaskActivityWorkItems = Math.Max(threads, 1),
            MaxQueuePollingInterval = TimeSpan.FromMilliseconds(250),
            WorkItemQueueVisibilityTimeout = recovery,
            ControlQueueVisibilityTimeout = controlHold,
            LeaseInterval = recovery / 2,
            LeaseRenewInterval = recovery / 6,
            LeaseAcquireInterval = recovery / 6,
        });
    }

    public Task CreateIfMissingAsync() => StorageCall.RunAsync(_ => service.CreateIfNotExistsAsync(), CreationPatience);

    public async Task StartWorkingAsync(RunActivities activities)
    {
        DurableTaskShimFactory shims = new(options: null, logs);
        worker = new(service, logs) { ErrorPropagationMode = ErrorPropagationMode.UseFailureDetails };
        worker.AddTaskOrchestrations(new Creator<TaskOrchestration>(
            RunOrchestration.Name,
            name => shims.CreateOrchestration<RunCursor, bool>(name, (context, cursor) => RunOrchestration.RunAsync(context, cursor!))));
        worker.AddTaskActivities(
            Activity<Advance, NextStage>(RunActivities.AdvanceName, activities.AdvanceAsync),
            Activity<TaskGroup, GroupResult>(RunActivities.RunTasksName, activities.RunTasksAsync),
            Activity<Failure, bool>(RunActivities.FailName, activities.FailAsync));
        await worker.StartAsync();

        Creator<TaskActivity> Activity<TInput, TOutput>(string activityName, Func<TInput, Task<TOutput>> run) =>
            new(activityName, name => shims.CreateActivity<TInput, TOutput>(name, async (_, input) => await run(input!)));
    }

    public Task StartAsync(Attempt attempt)
    {
        OrchestrationInstance instance = new() { InstanceId = attempt.InstanceId(), ExecutionId = Guid.NewGuid().ToString("N") };
        ExecutionStartedEvent started = new(eventId: -1, JsonDataConverter.Default.Serialize(RunCursor.Start(attempt)))
        {
            Name = RunOrchestration.Name,
            Version = "",
            OrchestrationInstance = instance,
        };
        return StorageCall.RunAsync(_ => service.CreateTaskOrchestrationAsync(new() { OrchestrationInstance = instance, Event = started }));
    }

    public Task<bool> IsDrivingAsync(Attempt attempt) => StorageCall.RunAsync(deadline => IsDrivingAsync(attempt, deadline));

    public Task PurgeAsync(DateTimeOffset before) => StorageCall.RunAsync(
        _ => service.PurgeInstanceHistoryAsync(DateTime.UnixEpoch, before.UtcDateTime, [Status.Completed, Status.Failed]),
        IRunEngine.PurgePatience);

    public async ValueTask DisposeAsync()
    {
        if (worker is not null)
        {
            await Task.WhenAny(worker.StopAsync(), Task.Delay(StopLimit));
        }
    }

    private async Task<bool> IsDrivingAsync(Attempt attempt, CancellationToken deadline)
    {
        IList<OrchestrationState> states = await service.GetOrchestrationStateAsync(attempt.InstanceId(), allExecutions: false);
        if (states is not [{ OrchestrationStatus: Status.Pending or Status.Running or Status.ContinuedAsNew } state])
        {
            return false;
        }

        // An orchestration can be stuck for ever, for example if a crashed Azurite lost its messages. So a silent one counts as alive only
        // if activities are still queued, or if there is no worker to run it.
        return DateTime.UtcNow - state.LastUpdatedTime < controlHold
            || (await activityQueue.GetPropertiesAsync(deadline)).Value.ApproximateMessagesCount > 0
            || (await controlQueue.PeekMessagesAsync(cancellationToken: deadline)).Value is not [];
    }

    /// <summary>Shortens a client's timeout. By default, one unanswered request would block the engine for 100 seconds.</summary>
    private static T Impatient<T>(T options) where T : ClientOptions
    {
        options.Retry.NetworkTimeout = StorageCall.Patience;
        return options;
    }

    private sealed class Creator<T> : ObjectCreator<T>
    {
        private readonly Func<string, T> create;

        public Creator(string name, Func<string, T> create)
        {
            Name = name;
            Version = "";
            this.create = create;
        }

        public override T Create() => create(Name);
    }
}
