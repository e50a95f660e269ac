using System.IO.Compression;
using System.Security.Cryptography;
using FabSched.Service.Refusals;
using FabSched.Service.Settings;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Fabs;
using FabSched.Studies.Stages;

namespace FabSched.Service.Registry;

/// <summary>What the API says of a fab.</summary>
internal sealed record FabDescription(
    string Name, string Fingerprint, int Products, int ToolGroups, int Tools, IReadOnlyList<string> Areas, IReadOnlyList<string> Warnings)
{
    public static FabDescription Of(Fab fab) => new(
        fab.Name,
        fab.Fingerprint,
        fab.Definition.Products.Count,
        fab.Definition.ToolGroups.Count,
        fab.Definition.ToolCount,
        fab.Areas,
        [.. fab.Warnings.Select(warning => warning.ToString())]);

    public FabVersion Version() => new(Name, Fingerprint);
}

/// <summary>The uploaded fabs, and the demo unless an upload has taken its name.</summary>
internal sealed class FabRegistry(IArtifactStore store)
{
    private const string Folder = "fabs";
    private const int FabsKept = 8;

    private readonly Recent<FabVersion, Fab> loaded = new(FabsKept) { IsMemoryShort = () => ServiceLimits.IsMemoryShort };
    private int changes;

    /// <summary>Counts this process's uploads, so that its caches can follow them at once.</summary>
    public int Changes => changes;

    /// <exception cref="FabFileException">The zip is not a sound fab. Nothing is stored.</exception>
    public async Task<FabDescription> PutAsync(string name, byte[] zip, string? choice = null)
    {
        FabDescription summary =
            await Compute.RunAsync(() => FabDescription.Of(Fab.Load(name, new MemoryStream(zip), choice)), CancellationToken.None);
        await (choice is null
            ? store.TryCreateAsync(ZipPath(summary.Version()), zip)
            : KeepChoiceAsync(summary.Version(), zip, choice));
        await store.WriteJsonAsync(SummaryPath(name), summary);
        Interlocked.Increment(ref changes);
        return summary;
    }

    public async Task<IReadOnlyList<string>> NamesAsync() =>
        [.. (await store.ListAsync(Folder)).Union([Fab.Demo.Name]).Order(StringComparer.Ordinal)];

    public async Task<FabDescription?> FindAsync(string name) =>
        await store.ReadJsonAsync<FabDescription>(SummaryPath(name))
        ?? (name == Fab.Demo.Name ? FabDescription.Of(Fab.Demo) : await ImportAsync(name));

    /// <summary>The fab that a route's <c>{name}</c> names.</summary>
    public async Task<FabDescription> DescribeAsync(string name) =>
        await FindAsync(name) ?? throw Refusal.NotFound($"There is no fab '{name}'.", "name");

    /// <summary>The fab that a request's field <c>fab</c> names.</summary>
    public async Task<FabVersion> RequireAsync(string name) => (await FindAsync(ArtifactName.Check(name, "fab")))?.Version()
        ?? throw Refusal.Invalid($"fab '{name}' is not known. Upload it with PUT /api/fabs/{name}.", "fab");

    public Task<Fab> LoadAsync(FabVersion version) =>
        version == FabVersion.Of(Fab.Demo) ? Task.FromResult(Fab.Demo) : loaded.GetAsync(version, () => ReadAsync(version));

    private async Task<Fab> ReadAsync(FabVersion version) =>
        await store.ReadAsync(ZipPath(version)) is { } zip ? Fab.Reopen(version.Name, zip, version.Fingerprint)
        : await store.ReadJsonAsync<Choice>(ChoicePath(version)) is { } choice
            ? Fab.Reopen(version.Name, await store.RequireAsync(choice.ZipPath), version.Fingerprint, choice.Name)

        // The built-in demo has no zip, and an earlier release knew it by another fingerprint.
        : Fab.Demo.AnswersTo(version.Fingerprint) ? Fab.Demo
        : throw new FileNotFoundException($"The stored file {ZipPath(version)} is missing.");

    /// <summary>The zip is named by its content, so that a choice is never read with another upload of the same fab.</summary>
    private async Task KeepChoiceAsync(FabVersion version, byte[] zip, string name)
    {
        Choice choice = new(name, $"{Folder}/{version.Name}/{Convert.ToHexStringLower(SHA256.HashData(zip))}.zip");
        await store.TryCreateAsync(choice.ZipPath, zip);
        await store.TryCreateJsonAsync(ChoicePath(version), choice);
    }

    /// <summary>Uploads a scenario that <c>fabsched data get</c> has put on this machine, since workers on others will need it.</summary>
    private async Task<FabDescription?> ImportAsync(string name)
    {
        if (!DataSet.Smt2020.Fabs.Contains(name) || !DataSet.Smt2020.Files.Where(file => file.Fab == name).All(DataCache.Default.Holds))
        {
            return null;
        }

        using MemoryStream zip = new();
        await ZipFile.CreateFromDirectoryAsync(DataCache.Default.Folder(name), zip);
        return await PutAsync(name, zip.ToArray());
    }

    private static string SummaryPath(string name) => $"{Folder}/{name}/fab.json";

    private static string ZipPath(FabVersion version) => $"{Folder}/{version.Name}/{version.Fingerprint}.zip";

    private static string ChoicePath(FabVersion version) => Path.ChangeExtension(ZipPath(version), ".json");

    /// <summary>One of several fabs in an upload.</summary>
    private sealed record Choice(string Name, string ZipPath);
}
