using System.Diagnostics;
using Azure.Storage.Queues;
using Azure.Storage.Queues.Models;
using FabSched.Service.Orchestrations;

namespace FabSched.Service.Tests.Faults;

/// <summary>Whatever happens in mid-training, the policy is that of an undisturbed local run, bit for bit.</summary>
public sealed class FaultTests : IDisposable
{
    private const int TasksRan = 11;
    private const int RunRecovered = 15;

    private static readonly (string, string) QuickRecovery = ("FABSCHED_RECOVERY_SECONDS", "6");

    private readonly TempFolder data = new();

    public void Dispose() => data.Dispose();

    [Fact]
    public async Task A_worker_is_killed_and_another_that_joined_carries_on()
    {
        await using Server server = await StartAsync("--api-only");
        string training = await server.Api.TrainAsync("run", Samples.Settings);
        Assert.Equal("pending", (string?)(await server.Api.GetAsync(training))["status"]);
        await using HostProcess first = server.StartWorker(QuickRecovery);
        await server.Api.GenerationAsync(training, least: 2);

        await first.KillAsync();
        await AssertUnfinishedAsync(server, training);
        await using HostProcess second = server.StartWorker(QuickRecovery);

        await Samples.AssertUndisturbedAsync(server, training);
        Assert.DoesNotContain(second.Events(TasksRan), ran => (string?)ran["Stage"] == "Preparing");
    }

    [Fact]
    public async Task The_server_is_killed_and_leaves_no_Azurite_in_the_way_of_the_next()
    {
        string training, storage;
        await using (Server killed = await StartAsync())
        {
            (training, storage) = (await killed.Api.TrainAsync("run", Samples.Settings), killed.Storage);
            await killed.Api.GenerationAsync(training, least: 2);
            await killed.Host.KillAsync();
        }

        await using Server server = await StartAsync();

        // The same ports: the old Azurite has let go of them, and workers that were left running find the new one.
        Assert.Equal(storage, server.Storage);
        await Samples.AssertUndisturbedAsync(server, training);
        Assert.Contains(server.Host.Events(TasksRan), ran => (string?)ran["Stage"] == "Evolving");
        Assert.DoesNotContain(server.Host.Events(TasksRan), ran => (string?)ran["Stage"] == "Preparing");
    }

    [Fact]
    public async Task Azurite_is_killed_and_loses_its_last_writes()
    {
        await using Server server = await StartAsync("--api-only");
        string training = await server.Api.TrainAsync("run", Samples.Settings);
        // Azurite saves every five seconds. Whatever else it loses, it must have saved that the run was asked for.
        string blobIndex = data["azurite/__azurite_db_blob__.json"];
        await Patience.UntilAsync(() => File.ReadAllText(blobIndex).Contains($"{training}/states/", StringComparison.Ordinal));
        await using HostProcess worker = server.StartWorker(QuickRecovery);
        await server.Api.GenerationAsync(training, least: 2);
        using Process azurite = await server.AzuriteAsync();

        await AssertUnfinishedAsync(server, training);
        azurite.Kill();

        await Samples.AssertUndisturbedAsync(server, training);
        Assert.NotEqual(azurite.Id, server.AzuriteId);
    }

    [Fact]
    public async Task A_run_s_only_message_is_taken_and_never_acted_on()
    {
        await using Server server = await StartAsync("--api-only");
        string training = await server.Api.TrainAsync("run", Samples.Settings);

        QueueClient queue = new(server.Storage, $"{TaskHub.Name}-control-00");
        await queue.ReceiveMessageAsync(visibilityTimeout: TimeSpan.FromHours(1), TestContext.Current.CancellationToken);
        await using HostProcess worker = server.StartWorker(QuickRecovery);

        await Samples.AssertUndisturbedAsync(server, training);
        Assert.NotEmpty(server.Host.Events(RunRecovered));
    }

    [Fact]
    public async Task Activities_are_delivered_twice_at_once_and_again_after_the_end()
    {
        await using Server server = await StartAsync("--threads", "1");
        QueueClient queue = new(server.Storage, $"{TaskHub.Name}-workitems");
        string training = await server.Api.TrainAsync("run", Samples.Settings);
        HashSet<string> messages = [];
        Task completion = server.Api.CompletedAsync(training);
        await Patience.UntilAsync(RepeatWaitingMessagesAsync, pauseMs: 50);
        await completion;
        foreach (string message in messages)
        {
            await queue.SendMessageAsync(message, TestContext.Current.CancellationToken);
        }
        await Patience.UntilAsync(async () => (await queue.GetPropertiesAsync()).Value.ApproximateMessagesCount == 0);

        await Samples.AssertUndisturbedAsync(server, training);
        Assert.Contains(
            server.Host.Events(TasksRan).CountBy(ran => $"{ran["Stage"]} {ran["Generation"]} {ran["First"]}"), runs => runs.Value > 1);
        Assert.Single((await server.Api.GetAsync("policies/run/versions"))["versions"]!.AsArray());

        async Task<bool> RepeatWaitingMessagesAsync()
        {
            foreach (PeekedMessage waiting in (await queue.PeekMessagesAsync(32)).Value.Where(waiting => messages.Add(waiting.MessageText)))
            {
                await queue.SendMessageAsync(waiting.MessageText);
            }
            return completion.IsCompleted;
        }
    }

    [Fact]
    public async Task A_local_training_is_killed()
    {
        const int Generations = 40;
        File.WriteAllText(data["settings.json"], TinyTraining.Settings(Generations).ToJsonString());
        string[] command = ["train", "demo", "--config", data["settings.json"], "--out", data["run"]];
        await using (HostProcess killed = new(Tool.StartInfo(command)))
        {
            await Patience.UntilAsync(() => File.Exists(data["run/checkpoints/000002.json"]) || killed.Process.HasExited);
            await killed.KillAsync();
        }
        Assert.False(File.Exists(data["run/policy.json"]));
        DateTime written = File.GetLastWriteTimeUtc(data["run/checkpoints/000002.json"]);

        (await Tool.RunAsync(command)).Succeeded();

        (await Outcome.ReadAsync(data["run"], Generations)).AssertSameAs(await Samples.TrainLocallyAsync(Generations));
        Assert.Equal(written, File.GetLastWriteTimeUtc(data["run/checkpoints/000002.json"]));
    }

    private static async Task AssertUnfinishedAsync(Server server, string training) =>
        Assert.False(await server.Store.ExistsAsync($"{training}/policy.json"), "The training ended before the fault.");

    private Task<Server> StartAsync(params string[] options) => Server.StartAsync(data.Path, options, QuickRecovery);
}
