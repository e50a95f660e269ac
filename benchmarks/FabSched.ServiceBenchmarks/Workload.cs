using System.IO.Compression;
using System.Text.Json.Nodes;
using FabSched.Learning.Pretext;
using FabSched.Learning.Training;
using FabSched.Service.Tests.Harness;
using FabSched.Simulation;

namespace FabSched.ServiceBenchmarks;

/// <summary>A fab, a warm snapshot and the default network as a training starts it. All but the rollouts is cut short.</summary>
internal sealed class Workload
{
    public const string FabName = "benchmark";
    public const int Population = 16;

    private readonly string work;

    public Workload(string fabFolder, string work)
    {
        (FabFolder, this.work) = (fabFolder, work);
        TrainingSettings settings = TrainingSettings.Resolve(Settings(days: 1));
        Snapshot = TrainingSteps.WarmUp(Fab.Load(fabFolder), settings, index: 0);
        Start = TrainingSteps.Start(settings, [Snapshot], Encoders.Named(settings.Encoder));
    }

    public string FabFolder { get; }

    public Snapshot Snapshot { get; }

    public Checkpoint Start { get; }

    public static JsonObject Settings(double days) => new()
    {
        ["warmup"] = 30,
        ["snapshots"] = 1,
        ["sampleDays"] = 1,
        ["pretext"] = "none",
        ["imitate"] = "odd",
        ["days"] = days,
        ["repeats"] = 1,
        ["population"] = Population,
        ["generations"] = 100,
        ["validateEvery"] = 100,
        ["validationSeeds"] = 2,
    };

    public string PathOf(string name) => Path.Combine(work, name);

    /// <summary>A new server on loopback, with the fab uploaded.</summary>
    public async Task<Server> ServeAsync(params string[] options)
    {
        Server server = await Server.StartAsync(PathOf(Path.GetRandomFileName()), options);
        using MemoryStream zip = new();
        await ZipFile.CreateFromDirectoryAsync(FabFolder, zip);
        await server.Api.JsonAsync("PUT", $"fabs/{FabName}", zip.ToArray());
        return server;
    }
}
