using System.IO.Compression;
using System.Security.Cryptography;
using FabSched.Service.Refusals;
using FabSched.Service.Settings;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Fabs;
using FabSched.Studies.Stages;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Registry;

/// <summary>The uploaded fabs, and the bundled ones. Versions are only ever added, and a name stands for the one in use.</summary>
internal sealed class FabRegistry(IArtifactStore store, TimeProvider clock, ILogger<FabRegistry> log)
{
    private const string Folder = "fabs";
    private const int FabsKept = 8;

    private static readonly Dictionary<string, Lazy<FabDescription>> Bundled = Fab.BundledNames.ToDictionary(
        name => name, name => new Lazy<FabDescription>(() => FabDescription.Of(Fab.Bundled(name)!, FabDescription.BuiltIn)));

    private readonly Recent<FabVersion, Fab> loaded = new(FabsKept) { IsMemoryShort = () => ServiceLimits.IsMemoryShort };
    private int changes;

    /// <summary>Counts this process's changes, so that its caches can follow them at once.</summary>
    public int Changes => changes;

    /// <summary>Adds a version, and does not put it in use. The latest version, given again, is not added twice.</summary>
    /// <exception cref="FabFileException">The zip is not a sound fab. Nothing is stored.</exception>
    public async Task<FabDescription> AddAsync(string name, byte[] zip, string? choice = null, (string Id, bool IsProven)? fit = null)
    {
        FabDescription fab = await Compute.RunAsync(
            () => FabDescription.Of(Fab.Load(name, new MemoryStream(zip), choice), version: 1), CancellationToken.None);
        await (choice is null ? store.TryCreateAsync(ZipPath(fab.Content()), zip) : KeepChoiceAsync(fab.Content(), zip, choice));
        Series versions = Versions(name);
        if (await UnlistedAsync(name) is { } earlier)
        {
            await versions.TryAddAsync(earlier.Version, earlier);
        }

        while (true)
        {
            FabDescription? latest = await versions.LatestAsync<FabDescription>();
            if (latest?.Fingerprint == fab.Fingerprint)
            {
                return latest with { Warnings = fab.Warnings };
            }

            FabDescription next = fab with
            {
                Version = (latest?.Version ?? 0) + 1,
                Created = clock.GetUtcNow(),
                Fit = fit?.Id,
                IsProven = fit?.IsProven == true,
            };
            if (await versions.TryAddAsync(next.Version, next))
            {
                return next;
            }
        }
    }

    /// <summary>Makes a version the fab of its name, for new runs and for dispatch.</summary>
    public async Task UseAsync(FabDescription fab)
    {
        string path = SummaryPath(fab.Name);
        await (fab.Version == FabDescription.BuiltIn ? store.DeleteAsync(path) : store.WriteJsonAsync(path, fab));
        Interlocked.Increment(ref changes);
        log.FabInUse(fab.Name, fab.Version);
    }

    public async Task<IReadOnlyList<FabDescription>> VersionsAsync(string name)
    {
        Series versions = Versions(name);
        FabDescription?[] listed = await Task.WhenAll((await versions.NumbersAsync()).Select(versions.ReadAsync<FabDescription>));
        FabDescription?[] all = [BuiltIn(name), await UnlistedAsync(name), .. listed];
        return [.. all.OfType<FabDescription>().DistinctBy(fab => fab.Version)];
    }

    public async Task<IReadOnlyList<string>> NamesAsync() =>
        [.. (await store.ListAsync(Folder)).Union(Fab.BundledNames).Order(StringComparer.Ordinal)];

    /// <summary>The version in use.</summary>
    public async Task<FabDescription?> FindAsync(string name) =>
        await store.ReadJsonAsync<FabDescription>(SummaryPath(name)) ?? BuiltIn(name) ?? await ImportAsync(name);

    /// <summary>The fab that a route's <c>{name}</c> names.</summary>
    public async Task<FabDescription> DescribeAsync(string name) =>
        await FindAsync(name) ?? throw Refusal.NotFound($"There is no fab '{name}'.", "name");

    /// <summary>The fab that a request's field <c>fab</c> names.</summary>
    public async Task<FabVersion> RequireAsync(string name) => (await FindAsync(ArtifactName.Check(name, "fab")))?.Content()
        ?? throw Refusal.Invalid($"fab '{name}' is not known. Upload it with PUT /api/fabs/{name}.", "fab");

    public Task<Fab> LoadAsync(FabVersion version) => Fab.Bundled(version.Name) is { } bundled && version == FabVersion.Of(bundled)
        ? Task.FromResult(bundled)
        : loaded.GetAsync(version, () => ReadAsync(version));

    /// <summary>The upload that holds a version.</summary>
    public async Task<byte[]> ZipAsync(FabVersion version) => await store.ReadAsync(ZipPath(version))
        ?? await store.RequireAsync((await store.RequireJsonAsync<Choice>(ChoicePath(version))).ZipPath);

    private static FabDescription? BuiltIn(string name) => Bundled.GetValueOrDefault(name)?.Value;

    /// <summary>The fab that an earlier release stored. That kept no list of versions, so this is version 1.</summary>
    private async Task<FabDescription?> UnlistedAsync(string name) =>
        await store.ReadJsonAsync<FabDescription>(SummaryPath(name)) is { } fab && !await Versions(name).HasAsync(fab.Version) ? fab : null;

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
        FabDescription imported = await AddAsync(name, zip.ToArray());
        await UseAsync(imported);
        return imported;
    }

    private Series Versions(string name) => new(store, $"{Folder}/{name}/versions");

    private static string SummaryPath(string name) => $"{Folder}/{name}/fab.json";

    private static string ZipPath(FabVersion version) => $"{Folder}/{version.Name}/{version.Fingerprint}.zip";

    private static string ChoicePath(FabVersion version) => Path.ChangeExtension(ZipPath(version), ".json");

    /// <summary>One of several fabs in an upload.</summary>
    private sealed record Choice(string Name, string ZipPath);
}
