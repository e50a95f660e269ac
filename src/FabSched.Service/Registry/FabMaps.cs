using System.Text;
using FabSched.Simulation.Files.Sheets;
using FabSched.Studies.Artifacts;

namespace FabSched.Service.Registry;

/// <summary>The text of a table <c>theirs,ours</c>, which renames the columns and codes of a fab's exports.</summary>
internal sealed record FabMap(string Text)
{
    /// <exception cref="Simulation.InputException">It is not a map.</exception>
    public NameMap Parse() => NameMap.Parse("map", Encoding.UTF8.GetBytes(Text));
}

/// <summary>The map that is kept for each fab. A name may have one before it has a fab, to read its history with.</summary>
internal sealed class FabMaps(IArtifactStore store)
{
    private int changes;

    /// <summary>Counts this process's changes, so that its caches can follow them at once.</summary>
    public int Changes => changes;

    public Task<FabMap?> FindAsync(string fab) => store.ReadJsonAsync<FabMap>(PathOf(fab));

    /// <summary>Keeps a map, or none, and returns the one that it replaces.</summary>
    public async Task<FabMap?> ReplaceAsync(string fab, FabMap? map)
    {
        FabMap? earlier = await FindAsync(fab);
        await (map is null ? store.DeleteAsync(PathOf(fab)) : store.WriteJsonAsync(PathOf(fab), map));
        Interlocked.Increment(ref changes);
        return earlier;
    }

    private static string PathOf(string fab) => $"maps/{fab}.json";
}
