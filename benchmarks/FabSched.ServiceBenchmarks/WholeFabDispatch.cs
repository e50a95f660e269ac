using FabSched.Service.Tests.Harness;
using MathNet.Numerics.Statistics;

namespace FabSched.ServiceBenchmarks;

/// <summary>Every lot and tool of a fab in each request, one at a time: on an idle server, and while it trains on all its cores.</summary>
internal sealed class WholeFabDispatch(Workload workload, string policy, double seconds)
{
    private const double TargetMilliseconds = 25;

    /// <summary>Enough for the runtime to have optimised the code.</summary>
    private const int WarmUpRequests = 400;

    public async Task<bool> RunAsync()
    {
        await using Server server = await workload.ServeAsync();
        byte[] request = await server.Api.BytesAsync($"fabs/{Workload.FabName}/example-request");
        bool isFile = File.Exists(policy);
        if (isFile)
        {
            await server.Api.JsonAsync("PUT", "policies/benchmark", await File.ReadAllBytesAsync(policy));
        }

        string route = $"policies/{(isFile ? "benchmark" : policy)}/dispatch";
        Answer first = (await server.Api.SendAsync("POST", route, request)).Succeeded();
        Console.WriteLine($"{policy}: {request.Length:N0} bytes in and {first.Body.Length:N0} out.");

        for (int sent = 0; sent < WarmUpRequests; sent++)
        {
            (await server.Api.SendAsync("POST", route, request)).Succeeded();
        }

        double idle = await MeasureAsync("Idle");
        string training = await server.Api.TrainAsync("load", Workload.Settings(days: 60), Workload.FabName);
        await server.Api.UntilAsync(training, run => (string?)run["stage"] == "evolving");
        await MeasureAsync("While it trains");
        return idle < TargetMilliseconds;

        async Task<double> MeasureAsync(string label)
        {
            server.Host.Process.Refresh();
            TimeSpan before = server.Host.Process.TotalProcessorTime;
            double[] milliseconds = await DispatchLoad.OneAtATimeAsync(server, route, request, TimeSpan.FromSeconds(seconds));
            server.Host.Process.Refresh();
            double cpu = (server.Host.Process.TotalProcessorTime - before).TotalMilliseconds / milliseconds.Length;
            Console.WriteLine($"{label}: {DispatchLoad.Describe(milliseconds)}; the server used {cpu:F1} ms of CPU for each.");
            return milliseconds.Percentile(99);
        }
    }
}
