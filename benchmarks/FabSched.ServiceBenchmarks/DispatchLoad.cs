using System.Diagnostics;
using System.Text.Json;
using FabSched.Service.Tests.Harness;
using FabSched.Serving;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;
using MathNet.Numerics.Statistics;

namespace FabSched.ServiceBenchmarks;

/// <summary>
/// A dispatch of 100 lots that could all start: one request at a time, and then at a steady rate. The client shares the cores.
/// </summary>
internal sealed class DispatchLoad(Workload workload, double loadSeconds)
{
    private const int Lots = 100;
    private const int RequestsPerSecond = 1_000;
    private const int MostInFlight = 256;
    private const int MemorySamples = 6;
    private const string Route = "policies/benchmark/dispatch";

    public async Task<bool> RunAsync()
    {
        byte[] request = Request();
        await using Server server = await workload.ServeAsync();
        await server.Api.JsonAsync("PUT", "policies/benchmark", workload.Start.StartingPolicy.ToJson());
        Answer first = (await server.Api.SendAsync("POST", Route, request)).Succeeded();
        Console.WriteLine(
            $"{workload.Snapshot.Fab.Name}: {Lots} lots, of which {first.Json["order"]!.AsArray().Count} are scored; " +
            $"{request.Length:N0} bytes in and {first.Body.Length:N0} out.");

        TimeSpan slice = TimeSpan.FromSeconds(loadSeconds / MemorySamples);
        await OneAtATimeAsync(server, Route, request, slice);
        double[] alone = await OneAtATimeAsync(server, Route, request, slice);
        Console.WriteLine($"One at a time: {Describe(alone)}");

        List<double> megabytes = [];
        Task sampling = SampleMemoryAsync(server.Host.Process, slice, megabytes);
        double?[] loaded = await SteadyAsync(server, request);
        await sampling;
        int errors = loaded.Count(latency => latency is null);
        Console.WriteLine(
            $"{RequestsPerSecond} a second for {loadSeconds} s: {errors} failed or shed; {Describe([.. loaded.OfType<double>()])}");
        Console.WriteLine(
            $"Resident memory every {slice.TotalSeconds:F0} s: {string.Join(", ", megabytes.Select(size => $"{size:F0}"))} MB");
        return alone.Percentile(99) < 5 && errors == 0 && megabytes[^1] <= 1.1 * megabytes[0];
    }

    public static string Describe(double[] milliseconds) =>
        $"{milliseconds.Length:N0} answers, median {milliseconds.Median():F2} ms, " +
        $"p99 {milliseconds.Percentile(99):F2} ms, worst {milliseconds.Maximum():F1} ms";

    /// <summary>Waiting lots of a simulated fab, and one idle tool in each of their groups.</summary>
    private byte[] Request()
    {
        StateDocument fab = StateWriter.BusiestDecision(workload.Snapshot);
        fab = fab with
        {
            Fab = Workload.FabName,
            Lots = [.. fab.Lots.Select(lot => lot with { State = null, Dedications = null })],
            Tools = [.. fab.Tools!.DistinctBy(tool => tool.Group).Select(tool => tool with { State = null, MinimumRunLeft = null })],
        };
        using DispatchService service = new(workload.Snapshot.Fab, workload.Start.StartingPolicy);
        // Whole groups at a time, so that lots at batch steps keep the partners that let them start.
        Dictionary<string, string> groups = service.Dispatch(fab).Order.GroupBy(lot => lot.Group).Where(group => group.Count() <= Lots / 10)
            .SelectMany(group => group).Take(Lots).ToDictionary(lot => lot.Lot, lot => lot.Group);
        StateDocument chosen = fab with
        {
            Lots = [.. fab.Lots.Where(lot => groups.ContainsKey(lot.Id))],
            Tools = [.. fab.Tools.Where(tool => groups.ContainsValue(tool.Group!))],
        };
        return chosen.Lots.Count == Lots
            ? JsonSerializer.SerializeToUtf8Bytes(chosen, StrictJson.Options)
            : throw new InvalidOperationException($"This fab is too small to have {Lots} lots that could start.");
    }

    public static async Task<double[]> OneAtATimeAsync(Server server, string route, byte[] request, TimeSpan duration)
    {
        List<double> milliseconds = [];
        for (Stopwatch running = Stopwatch.StartNew(); running.Elapsed < duration;)
        {
            milliseconds.Add(await SendAsync(server, route, request, Stopwatch.GetTimestamp())
                ?? throw new IOException("A request failed."));
        }
        return [.. milliseconds];
    }

    /// <summary>
    /// Sends by the clock and times from when a request was due, so that a server that falls behind cannot slow its own test.
    /// </summary>
    private async Task<double?[]> SteadyAsync(Server server, byte[] request)
    {
        Task<double?>[] sent = new Task<double?>[(int)(loadSeconds * RequestsPerSecond)];
        long start = Stopwatch.GetTimestamp();
        await Task.Factory.StartNew(
            () =>
            {
                for (int i = 0; i < sent.Length; i++)
                {
                    long due = start + i * Stopwatch.Frequency / RequestsPerSecond;
                    while (Stopwatch.GetTimestamp() < due)
                    {
                        Thread.Sleep(1);
                    }
                    bool isSwamped = i >= MostInFlight && !sent[i - MostInFlight].IsCompleted;
                    sent[i] = isSwamped ? ShedAsync(sent[i - MostInFlight]) : SendAsync(server, Route, request, due);
                }
            },
            TaskCreationOptions.LongRunning);
        return await Task.WhenAll(sent);

        // It holds its place in the window until the request before it there is answered.
        static async Task<double?> ShedAsync(Task earlier)
        {
            await earlier;
            return null;
        }
    }

    private static async Task<double?> SendAsync(Server server, string route, byte[] request, long since)
    {
        try
        {
            using ByteArrayContent body = new(request);
            using HttpResponseMessage response = await server.Api.Http.PostAsync(route, body);
            return response.IsSuccessStatusCode ? Stopwatch.GetElapsedTime(since).TotalMilliseconds : null;
        }
        catch (Exception failure) when (failure is HttpRequestException or TaskCanceledException)
        {
            return null;
        }
    }

    private static async Task SampleMemoryAsync(Process server, TimeSpan interval, List<double> megabytes)
    {
        while (megabytes.Count < MemorySamples)
        {
            await Task.Delay(interval);
            server.Refresh();
            megabytes.Add(server.WorkingSet64 / 1e6);
        }
    }
}
