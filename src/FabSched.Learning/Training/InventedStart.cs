using System.IO.Compression;
using System.Text.Json;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Invention;
using FabSched.Simulation.Stages;

namespace FabSched.Learning.Training;

/// <summary>
/// One fab of a training's pool of invented ones, warmed up. It is stored as a zip with the fab's own tables, so that a resumed training
/// meets the same fab, and anyone can open it with <c>check</c>.
/// </summary>
internal sealed class InventedStart
{
    /// <summary>A pool's fabs have the seeds from here on, so that the lower seeds of <c>generate</c> are never trained on.</summary>
    public const long FirstSeed = 1_000_000;

    /// <summary>How many of the pool's first fabs the starting policy learns from.</summary>
    private const int Sampled = 8;
    private const int CurrentVersion = 1;
    private const string SnapshotFile = "start.snapshot", ScaleFile = "scale.json";

    private readonly Scale scale;
    private readonly SimulatorPool simulators;

    /// <param name="zip">From <see cref="Make"/>.</param>
    public InventedStart(byte[] zip)
    {
        using ZipArchive files = new(new MemoryStream(zip));
        scale = StrictJson.Parse<Scale>(Read(files, ScaleFile));
        if (scale.FormatVersion > CurrentVersion)
        {
            throw new InputException($"{scale.Name} has format version {scale.FormatVersion}; this FabSched reads up to {CurrentVersion}.");
        }

        Snapshot = Snapshot.Load(new MemoryStream(Read(files, SnapshotFile)), Fab.Load(scale.Name, new MemoryStream(zip)));
        simulators = new(Snapshot.Fab, Snapshot.Model);
    }

    public Snapshot Snapshot { get; }

    /// <summary>The fabs whose snapshots <see cref="TrainingSteps.Start"/> needs, after those of the training's cases.</summary>
    public static IEnumerable<int> SampledOf(TrainingSettings settings) => Enumerable.Range(0, Math.Min(Sampled, settings.Invented));

    /// <summary>Invents a fab and warms it up. Every other one has no maintenance window, so that the policy learns both cases.</summary>
    public static byte[] Make(TrainingSettings settings, int number, Dispatcher? from, CancellationToken cancellation)
    {
        InventedFab invented = InventedFab.Of(FirstSeed + number, cancellation);
        TrainingSettings own = number % 2 == 0 ? settings : settings with { MaintenanceWindow = 0 };
        Snapshot warm = TrainingSteps.WarmUp(invented.Fab, own, index: 0, planned: 0, from, cancellation);
        int repeats = Trial.RepeatsFor(settings, settings.Days, warm, cancellation);
        double usual = new Trial(settings, new(warm.Fab, warm.Model), warm, settings.Days, cancellation)
            .Cost(Rules.Odd, Seeds.For(settings.Seed, SeedUse.BestRule), repeats);
        using MemoryStream zip = new(), snapshot = new();
        warm.Save(snapshot);
        using (ZipArchive files = new(zip, ZipArchiveMode.Create))
        {
            Scale scale = new(CurrentVersion, invented.Fab.Name, repeats, usual > 0 ? usual : 1);
            byte[] json = JsonSerializer.SerializeToUtf8Bytes(scale, StrictJson.Options);
            foreach ((string path, byte[] content) in invented.Files.Append((SnapshotFile, snapshot.ToArray())).Append((ScaleFile, json)))
            {
                ZipArchiveEntry entry = files.CreateEntry(path);

                // Use a fixed date, so that the same fab always gives the same bytes.
                entry.LastWriteTime = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using Stream stream = entry.Open();
                stream.Write(content);
            }
        }

        return zip.ToArray();
    }

    /// <summary>A dispatcher's cost over that of <c>odd</c>, which puts all the pool's fabs on one scale.</summary>
    public double Cost(TrainingSettings settings, Dispatcher dispatcher, long seed, CancellationToken cancellation) => simulators.Use(
        simulator => new Trial(settings, simulator, Snapshot, settings.Days, cancellation).Cost(dispatcher, seed, scale.Repeats))
        / scale.UsualCost;

    private static byte[] Read(ZipArchive files, string name)
    {
        using MemoryStream bytes = new();
        using Stream stream = files.GetEntry(name)?.Open() ?? throw new InputException($"An invented fab's zip lacks {name}.");
        stream.CopyTo(bytes);
        return bytes.ToArray();
    }

    private sealed record Scale(int FormatVersion, string Name, int Repeats, double UsualCost);
}
