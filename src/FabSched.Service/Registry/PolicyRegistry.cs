using System.Security.Cryptography;
using FabSched.Learning;
using FabSched.Service.Refusals;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Dispatchers;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Registry;

/// <summary>Named policies and typed rules. Versions are only ever added, as are the records of where a name points.</summary>
internal sealed class PolicyRegistry(IArtifactStore store, TimeProvider clock, ILogger<PolicyRegistry> log)
{
    private const string Folder = "policies";

    private int changes;

    /// <summary>Counts this process's changes, so that its caches can follow them at once.</summary>
    public int Changes => changes;

    /// <summary>Returns a name that a new policy may have. A list of dispatchers could not tell a policy from a rule of its name.</summary>
    public static string CheckName(string name, string field) => Rules.Find(ArtifactName.Check(name, field)) is null
        ? name
        : throw StrictJson.Fault(field, $"must not be '{name}', which is the name of a rule");

    /// <summary>The names that have stored versions, which leaves out the shipped policies.</summary>
    public Task<IReadOnlyList<string>> RegisteredNamesAsync() => store.ListAsync(Folder);

    public async Task<IReadOnlyList<string>> NamesAsync() =>
        [.. (await RegisteredNamesAsync()).Union(ShippedPolicies.Names).Order(StringComparer.Ordinal)];

    /// <summary>Adds a version, and does not put it in use. The latest version, given again, is not added twice.</summary>
    public async Task<(PolicyVersion Version, bool IsNew)> AddAsync(string name, Dispatcher dispatcher, PolicyOrigin origin)
    {
        byte[] file = DispatcherFile.Write(dispatcher)!;
        string hash = HashOf(file);
        await store.TryCreateAsync(FilePath(name, hash), file);
        while (true)
        {
            PolicyVersion? latest = await Versions(name).LatestAsync<PolicyVersion>();
            bool isNew = latest?.Sha256 != hash || latest.Origin != origin;
            PolicyVersion version = isNew ? new(name, (latest?.Version ?? 0) + 1, hash, clock.GetUtcNow(), origin) : latest!;
            if (!isNew || await Versions(name).TryAddAsync(version.Version, version))
            {
                return (version, isNew);
            }
        }
    }

    /// <summary>What a new version of this name is meant for, unless it is told otherwise: the same as the one before it.</summary>
    public async Task<PolicyOrigin> InheritedAsync(string name, Dispatcher dispatcher)
    {
        PolicyVersion? latest = await Versions(name).LatestAsync<PolicyVersion>();
        PolicyVersion? predecessor = latest?.Sha256 == HashOf(DispatcherFile.Write(dispatcher)!) ? latest : await FindAsync(new(name));
        return ((predecessor ?? latest)?.Origin ?? new()) with { Training = null };
    }

    public async Task PointAtAsync(PolicyVersion version)
    {
        Series pointers = Pointers(version.Name);
        if (await ShippedAsync(version.Name) is [.., < PolicyVersion.Shipped and int newest])
        {
            // The first pointer records which shipped version was in use until now. Later calls find it there already.
            await pointers.TryAddAsync(1, new Pointer(1, newest, clock.GetUtcNow()));
        }

        while (await pointers.LatestAsync<Pointer>() is var latest && latest?.Version != version.Version)
        {
            Pointer next = new((latest?.Number ?? 0) + 1, version.Version, clock.GetUtcNow());
            if (await pointers.TryAddAsync(next.Number, next))
            {
                log.PolicyInUse(version.Name, version.Version);
                break;
            }
        }
        Interlocked.Increment(ref changes);
    }

    /// <summary>A name that has never been pointed anywhere stands for its newest shipped version.</summary>
    public async Task<PolicyVersion?> FindAsync(PolicyReference reference)
    {
        string name = reference.Name;
        int? wanted = reference.Version ?? (await Pointers(name).LatestAsync<Pointer>())?.Version;
        if (wanted > PolicyVersion.Shipped)
        {
            return await Versions(name).ReadAsync<PolicyVersion>(wanted.Value);
        }

        return await ShippedAsync(name) is [.., int newest] && ShippedVersions.Find(name, wanted ?? newest) is { } shipped
            ? new(name, wanted ?? newest, HashOf(shipped.ToJson()), null, new())
            : null;
    }

    public async Task<PolicyVersion> RequireAsync(PolicyReference reference) => await FindAsync(reference)
        ?? throw Refusal.NotFound(await WhyAbsentAsync(reference) ?? $"There is no policy '{reference}'.", "name");

    /// <summary>For a name whose versions are all stored without being used.</summary>
    public async Task<string?> WhyAbsentAsync(PolicyReference reference) =>
        reference.Version is null && await Versions(reference.Name).NumbersAsync() is [.., int last]
            ? $"The policy '{reference}' has no version in use. Put one in use, or name one, such as {reference}@{last}."
            : null;

    /// <summary>The numbers of the versions that have been in use, in that order. A shipped policy is in use from the start.</summary>
    public async Task<IReadOnlyList<int>> UsesAsync(string name)
    {
        Series pointers = Pointers(name);
        Pointer?[] moves = await Task.WhenAll((await pointers.NumbersAsync()).Select(pointers.ReadAsync<Pointer>));
        int[] shipped = await ShippedAsync(name);

        // A later shipped version that was in use before the first move has a pointer of its own.
        return [.. moves is [] ? shipped : shipped.Take(1), .. moves.Select(move => move!.Version)];
    }

    public async Task<IReadOnlyList<PolicyVersion>> VersionsAsync(string name)
    {
        int[] numbers = [.. await ShippedAsync(name), .. await Versions(name).NumbersAsync()];
        return [.. (await Task.WhenAll(numbers.Select(number => FindAsync(new(name, number))))).OfType<PolicyVersion>()];
    }

    /// <summary>A version as a dispatcher that goes by <paramref name="name"/>.</summary>
    public async Task<Dispatcher> OpenAsync(PolicyVersion version, string name) => version.Version <= PolicyVersion.Shipped
        ? ShippedVersions.Find(version.Name, version.Version)!.ToDispatcher(name)
        : DispatcherFile.Parse(await store.RequireAsync(FilePath(version.Name, version.Sha256)), name);

    private static string HashOf(byte[] file) => Convert.ToHexStringLower(SHA256.HashData(file));

    private static string FilePath(string name, string hash) => $"{Folder}/{name}/files/{hash}.json";

    private async Task<int[]> ShippedAsync(string name) =>
        ShippedVersions.GivesWay(name) && await Versions(name).NumbersAsync() is [_, ..] ? [] : ShippedVersions.Numbers(name);

    private Series Versions(string name) => new(store, $"{Folder}/{name}/versions");

    private Series Pointers(string name) => new(store, $"{Folder}/{name}/pointers");

    private sealed record Pointer(int Number, int Version, DateTimeOffset Since);
}
