using System.Security.Cryptography;
using FabSched.History.Reading;
using FabSched.History.Records;
using FabSched.Service.Refusals;
using FabSched.Service.Settings;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Stages;

namespace FabSched.Service.Registry;

/// <summary>
/// The history of each fab, as the files that were uploaded. They are always read together, so that a row which is in several counts once,
/// and a later row can end a stay that an earlier file left open. Each change adds a version, and no file is ever deleted.
/// </summary>
internal sealed class HistoryRegistry(IArtifactStore store, FabMaps maps, TimeProvider clock)
{
    private const string Folder = "histories";

    /// <summary>A study asks for its history at every stage, and a history may be the largest thing in memory.</summary>
    private readonly Recent<ChosenHistory, FabHistory> loaded = new(capacity: 1) { IsMemoryShort = () => ServiceLimits.IsMemoryShort };

    public Task<IReadOnlyList<string>> NamesAsync() => store.ListAsync(Folder);

    public Task<HistoryVersion?> FindAsync(string fab) => Versions(fab).LatestAsync<HistoryVersion>();

    /// <summary>The latest version of the history that a request's field <c>fab</c> names.</summary>
    public async Task<ChosenHistory> ChooseAsync(string fab) => await FindAsync(ArtifactName.Check(fab, "fab")) is { Moves: > 0 } latest
        ? new(fab, latest.Version, await maps.FindAsync(fab))
        : throw Refusal.Invalid($"The fab '{fab}' has no history with moves. Upload one with POST /api/histories/{fab}.", "fab");

    public Task<FabHistory> LoadAsync(ChosenHistory chosen) => loaded.GetAsync(chosen, async () => await ReadAsync(
        await store.RequireJsonAsync<HistoryVersion>(Versions(chosen.Fab).PathOf(chosen.Version)), chosen.Map, fresh: null));

    /// <summary>Adds a file, unless the same content is there already. A zone holds for all the files, until another is given.</summary>
    /// <exception cref="InputException">The file cannot be read, or holds no row. Nothing is stored.</exception>
    public Task<HistoryChange> AddAsync(string fab, string file, byte[] content, Zone? zone)
    {
        string hash = Convert.ToHexStringLower(SHA256.HashData(content));
        return ChangeAsync(fab, async (before, next) =>
        {
            bool isKnown = before.Uploads.Any(upload => upload.Sha256 == hash);

            // Each day's export may have the same name, and a message about a row must still lead to its file.
            string name = before.Uploads.Any(upload => upload.File == file) ? $"{next.Version}-{file}" : file;
            HistoryUpload[] added = isKnown ? [] : [new(next.Version, name, hash, content.Length, clock.GetUtcNow())];
            next = next with { Zone = zone?.Id ?? before.Zone, Uploads = [.. before.Uploads, .. added] };
            if (isKnown && next.Zone == before.Zone)
            {
                return null;
            }

            ServiceLimits.CheckHistory(next.Uploads.Count, next.Uploads.Sum(upload => (long)upload.Bytes));
            FabMap? map = await maps.FindAsync(fab);
            next = next.Counting(await ReadAsync(next, map, (hash, content)));
            if (!isKnown && next.Rows == before.Rows)
            {
                // Read the file alone, to get the real error. Among other files, one that is not understood is only skipped.
                await ReadAsync(next with { Uploads = added }, map, (hash, content));
                throw Refusal.Invalid($"{file} has no row of a history.", "history");
            }

            await store.TryCreateAsync(FilePath(fab, hash), content);
            return next;
        });
    }

    /// <summary>Takes an upload out of the history. Runs that began with it keep it.</summary>
    public Task<HistoryChange> RemoveAsync(string fab, int number) => ChangeAsync(fab, async (before, next) =>
    {
        next = next with { Uploads = [.. before.Uploads.Where(upload => upload.Number != number)] };
        return next.Uploads.Count == before.Uploads.Count
            ? throw Refusal.NotFound($"The history of '{fab}' has no upload {number}.", "number")
            : next.Uploads is [] ? next
            : next.Counting(await ReadAsync(next, await maps.FindAsync(fab), fresh: null));
    });

    private static string FilePath(string fab, string hash) => $"{Folder}/{fab}/files/{hash}";

    /// <summary>
    /// Applies a change, which returns the next version or null for no change. It is retried if another change was stored first.
    /// </summary>
    private async Task<HistoryChange> ChangeAsync(string fab, Func<HistoryVersion, HistoryVersion, Task<HistoryVersion?>> change)
    {
        while (true)
        {
            HistoryVersion before = await FindAsync(fab) ?? new(fab, 0, null, []);
            HistoryVersion? after = await change(before, new(fab, before.Version + 1, before.Zone, []));
            if (after is null || await Versions(fab).TryAddAsync(after.Version, after))
            {
                return new(before, after ?? before);
            }
        }
    }

    private async Task<FabHistory> ReadAsync(HistoryVersion history, FabMap? map, (string Sha256, byte[] Content)? fresh)
    {
        List<(string, byte[])> files = [];
        foreach (HistoryUpload upload in history.Uploads)
        {
            bool isFresh = upload.Sha256 == fresh?.Sha256;
            files.Add((upload.File, isFresh ? fresh!.Value.Content : await store.RequireAsync(FilePath(history.Fab, upload.Sha256))));
        }

        HistoryReading reading = new(map?.Parse(), history.Zone is null ? null : Zone.Named(history.Zone));
        return await Compute.RunAsync(() => HistoryReader.Read(files, reading), CancellationToken.None);
    }

    private Series Versions(string fab) => new(store, $"{Folder}/{fab}/versions");
}
