using System.IO.Compression;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;
using FabSched.Studies.Training;

namespace FabSched.Service.Tests.Harness;

/// <summary>What a training ends with. The last checkpoint holds every cost's effect, even if an earlier generation was the best.</summary>
internal sealed record Outcome(byte[] Policy, byte[] LastCheckpoint, byte[] Evaluation)
{
    public static async Task<Outcome> ReadAsync(Func<string, Task<byte[]?>> read, int generations = Samples.Generations) =>
        new((await read("policy.json"))!, (await read($"checkpoints/{generations + 1:D6}.json"))!, (await read("evaluation.json"))!);

    public static Task<Outcome> ReadAsync(string folder, int generations = Samples.Generations) =>
        ReadAsync(async path => await File.ReadAllBytesAsync(Path.Combine(folder, path)), generations);

    public void AssertSameAs(Outcome expected)
    {
        Assert.Equal(expected.Policy, Policy);
        Assert.Equal(expected.LastCheckpoint, LastCheckpoint);
        Assert.Equal(expected.Evaluation, Evaluation);
    }
}

internal static class Samples
{
    public const int Generations = 6;

    private static readonly Lazy<Task<Outcome>> Undisturbed = new(() => TrainLocallyAsync(Generations));

    public static string Repository { get; } = Path.GetFullPath(
        typeof(Samples).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "RepositoryRoot").Value!);

    public static string StateFolder => Path.Combine(Repository, "docs", "examples", "state-demo");

    /// <summary>The demo fab without a tool group called Implanter.</summary>
    public static byte[] RenamedDemoZip => DemoZip(text => text.Replace("Implanter", "Doper"));

    /// <summary>The demo fab with batches that take sixty times as long.</summary>
    public static byte[] OverloadedDemoZip => DemoZip(text => text.Replace("\tmin\tper_batch", "\thr\tper_batch"));

    public static JsonObject Settings => TinyTraining.Settings(Generations);

    /// <summary>What a local training on <see cref="Settings"/> makes of the demo fab.</summary>
    public static Task<Outcome> UndisturbedAsync() => Undisturbed.Value;

    public static async Task<Outcome> TrainLocallyAsync(int generations)
    {
        using TempFolder folder = new();
        TrainingSettings settings = TrainingSettings.Resolve(TinyTraining.Settings(generations));
        await LocalTraining.RunAsync(new() { Fab = Fab.Demo }, settings, folder.Path, threads: 2, progress: null, CancellationToken.None);
        return await Outcome.ReadAsync(folder.Path, generations);
    }

    /// <summary>Waits for a training on <see cref="Settings"/>, and holds it to the local one, bit for bit.</summary>
    public static async Task AssertUndisturbedAsync(Server server, string training)
    {
        await server.Api.CompletedAsync(training);
        Outcome served = await Outcome.ReadAsync(server.Store.Within(training).ReadAsync);
        served.AssertSameAs(await UndisturbedAsync());
        Assert.Equal(served.Policy, await server.Api.BytesAsync($"policies/{training.Split('/')[1]}"));
    }

    /// <summary>A real decision of the fab, in the JSON of a request.</summary>
    public static JsonObject DispatchRequest(Fab fab) => JsonSerializer.SerializeToNode(
        StateWriter.BusiestDecision(Snapshot.WarmUp(fab, SimulationModel.Testbed, days: 5, seed: 0)), StrictJson.Options)!.AsObject();

    public static byte[] Zip(string folder, Func<string, string>? edit = null)
    {
        using MemoryStream bytes = new();
        using (ZipArchive zip = new(bytes, ZipArchiveMode.Create))
        {
            foreach (string file in Directory.GetFiles(folder))
            {
                using StreamWriter entry = new(zip.CreateEntry(Path.GetFileName(file)).Open());
                entry.Write(edit is null ? File.ReadAllText(file) : edit(File.ReadAllText(file)));
            }
        }
        return bytes.ToArray();
    }

    /// <summary>The bundled state of the demo fab, as tables.</summary>
    public static byte[] StateZip() => Zip(StateFolder);

    public static byte[] DemoZip(Func<string, string>? edit = null) => Zip(Path.Combine(Repository, "demo"), edit);
}
