using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;
using Azure.Storage.Queues.Models;
using FabSched.Service.Emulator;
using FabSched.Service.Orchestrations;
using FabSched.Service.Storage;
using Microsoft.Extensions.Logging.Abstractions;

namespace FabSched.Service.Tests.Harness;

internal enum Fault
{
    WorkerKilled,
    StorageHangs,
    StorageErrs,
    AnswersLost,
    DeliveriesRepeated,
}

/// <summary>What became of one schedule.</summary>
/// <param name="Faults">Those that struck while a run was unfinished.</param>
/// <param name="Failures">The causes of runs that failed. Each was then resumed.</param>
/// <param name="Differences">The files that are not those of the undisturbed runs.</param>
/// <param name="Elapsed">By the clock.</param>
internal sealed record FaultOutcome(List<Fault> Faults, List<string> Failures, string[] Differences, TimeSpan Elapsed);

/// <summary>
/// A training, an evaluation and a forecast at once, on a server and a worker whose storage goes through a faulty relay. A seed decides
/// the faults, their order, their lengths and the progress between them. The benchmarks use it too.
/// </summary>
internal sealed class FaultTrial(Azurite azurite, FaultyStorage storage, Server server) : IAsyncDisposable
{
    private const int TasksRan = 11;

    private static readonly (string, string) QuickRecovery = ("FABSCHED_RECOVERY_SECONDS", "6");

    private static readonly Dictionary<string, string> Bodies = new()
    {
        ["trainings"] = """
            "generations": 4, "population": 4, "warmup": 5, "snapshots": 1, "days": 3, "repeats": 1, "sampleDays": 1,
            "architecture": "linear", "imitate": "odd", "validationSeeds": 2, "testSeeds": 2, "testDays": 2
            """,
        ["evaluations"] = """ "dispatchers": ["fifo", "odd"], "warmup": 5, "days": 3, "seeds": 6 """,
        ["forecasts"] = """ "days": 30, "seeds": 24 """,
    };

    private readonly BlobStore store = BlobStore.In(new BlobServiceClient(azurite.ConnectionString));
    private HostProcess worker = StartWorker(storage);
    private Dictionary<string, byte[]> undisturbed = [];

    public static async Task<FaultTrial> StartAsync(string folder)
    {
        Azurite azurite = await Azurite.StartAsync(folder, NullLogger.Instance, CancellationToken.None);
        FaultyStorage storage = new(azurite.ConnectionString);
        FaultTrial trial =
            new(azurite, storage, await Server.StartAsync(folder, ["--storage", storage.ConnectionString, "--api-only"], QuickRecovery));
        try
        {
            await trial.SubmitAsync("undisturbed");
            await trial.FinishAsync("undisturbed");
            trial.undisturbed = await trial.FilesAsync("undisturbed");
            return trial;
        }
        catch
        {
            await trial.DisposeAsync();
            throw;
        }
    }

    /// <summary>Three faults. An even seed and the next one have all five between them.</summary>
    /// <exception cref="TimeoutException">A run hangs.</exception>
    public async Task<FaultOutcome> RunAsync(int seed)
    {
        Stopwatch clock = Stopwatch.StartNew();
        Random draws = new(seed);
        Fault[] kinds = Enum.GetValues<Fault>();
        new Random(seed / 2).Shuffle(kinds);
        string id = $"seed-{seed}";
        List<Fault> struck = [];

        await SubmitAsync(id);
        foreach (Fault fault in seed % 2 == 0 ? kinds[..3] : kinds[^3..])
        {
            int activities = worker.Events(TasksRan).Length + draws.Next(1, 10);
            await Patience.UntilAsync(
                async () => worker.Events(TasksRan).Length >= activities || !await IsGoingAsync(id), () => server.Host.Log + worker.Log);
            if (await IsGoingAsync(id))
            {
                await StrikeAsync(fault, TimeSpan.FromSeconds(0.5 + 3 * draws.NextDouble()));
                struck.Add(fault);
            }
        }

        List<string> failures = await FinishAsync(id);
        Dictionary<string, byte[]> files = await FilesAsync(id);
        IEnumerable<string> differences = undisturbed.Keys.Union(files.Keys)
            .Where(name => !undisturbed.GetValueOrDefault(name).AsSpan().SequenceEqual(files.GetValueOrDefault(name)));
        return new(struck, failures, [.. differences], clock.Elapsed);
    }

    public async ValueTask DisposeAsync()
    {
        await worker.DisposeAsync();
        await server.DisposeAsync();
        storage.Dispose();
        await azurite.DisposeAsync();
    }

    private static HostProcess StartWorker(FaultyStorage storage) =>
        HostProcess.FabSched(["worker", "--storage", storage.ConnectionString, "--threads", "1"], QuickRecovery);

    private async Task StrikeAsync(Fault fault, TimeSpan length)
    {
        switch (fault)
        {
            case Fault.WorkerKilled:
                await worker.DisposeAsync();
                worker = StartWorker(storage);
                break;
            case Fault.DeliveriesRepeated:
                await RepeatDeliveriesAsync(length);
                break;
            default:
                storage.Fault = fault == Fault.StorageHangs ? StorageFault.Hang
                    : fault == Fault.StorageErrs ? StorageFault.Error
                    : StorageFault.LostAnswer;
                await Task.Delay(length);
                storage.Fault = StorageFault.None;
                break;
        }
    }

    /// <summary>Sends again every activity, and every message to an orchestration, that is seen waiting.</summary>
    private async Task RepeatDeliveriesAsync(TimeSpan length)
    {
        HashSet<string> seen = [];
        QueueClient[] queues =
            [new(azurite.ConnectionString, $"{TaskHub.Name}-workitems"), new(azurite.ConnectionString, $"{TaskHub.Name}-control-00")];
        for (Stopwatch clock = Stopwatch.StartNew(); clock.Elapsed < length; await Task.Delay(100))
        {
            foreach (QueueClient queue in queues)
            {
                foreach (PeekedMessage waiting in (await queue.PeekMessagesAsync(32)).Value.Where(waiting => seen.Add(waiting.MessageText)))
                {
                    await queue.SendMessageAsync(waiting.MessageText);
                }
            }
        }
    }

    private async Task SubmitAsync(string id)
    {
        foreach ((string kind, string settings) in Bodies)
        {
            await CallAsync("POST", kind, $$"""{ "id": "{{id}}", "fab": "demo", {{settings}} }""");
        }
    }

    private async Task<bool> IsGoingAsync(string id) =>
        (await Task.WhenAll(Bodies.Keys.Select(kind => CallAsync("GET", $"{kind}/{id}"))))
            .Any(run => (string?)run["status"] is "pending" or "running");

    private async Task<List<string>> FinishAsync(string id)
    {
        List<string> failures = [];
        foreach (string path in Bodies.Keys.Select(kind => $"{kind}/{id}"))
        {
            await Patience.UntilAsync(
                async () =>
                {
                    JsonNode run = await CallAsync("GET", path);
                    if ((string?)run["status"] == "failed")
                    {
                        failures.Add((string?)run["error"] ?? "");
                        await CallAsync("POST", $"{path}/resume");
                    }

                    return (string?)run["status"] == "completed";
                },
                () => $"{path}\n{server.Host.Log}\n{worker.Log}",
                pauseMs: 500);
        }

        return failures;
    }

    /// <summary>As the docs tell a client to: a 503 is sent again.</summary>
    private async Task<JsonNode> CallAsync(string method, string path, string? body = null)
    {
        Answer? answer = null;
        await Patience.UntilAsync(
            async () => (answer = await server.Api.SendAsync(method, path, body)).Status != HttpStatusCode.ServiceUnavailable);
        return answer!.Succeeded().Json;
    }

    /// <summary>Each run's results and report, and a training's checkpoints.</summary>
    private async Task<Dictionary<string, byte[]>> FilesAsync(string id)
    {
        Dictionary<string, byte[]> files = [];
        foreach (string kind in Bodies.Keys)
        {
            IEnumerable<string> served = (await CallAsync("GET", $"{kind}/{id}"))["files"]!.AsArray().Select(name => (string)name!);
            IEnumerable<string> checkpoints = (await store.ListAsync($"{kind}/{id}/checkpoints")).Select(name => $"checkpoints/{name}");
            foreach (string name in served.Concat(checkpoints))
            {
                files[$"{kind}/{name}"] = (await store.ReadAsync($"{kind}/{id}/{name}"))!;
            }
        }

        return files.ContainsKey("forecasts/forecast.json") ? files : throw new InvalidOperationException("The runs left no results.");
    }
}
