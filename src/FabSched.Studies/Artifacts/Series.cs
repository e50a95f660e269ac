using System.Globalization;

namespace FabSched.Studies.Artifacts;

/// <summary>
/// A folder of numbered files that are only ever added to. Creating number n + 1 after reading number n is a compare-and-swap,
/// so writers on different machines need no lock, and nothing is ever overwritten.
/// </summary>
internal readonly struct Series(IArtifactStore store, string folder)
{
    private const string Extension = ".json";

    public string PathOf(int number) => $"{folder}/{number:D6}{Extension}";

    /// <summary>The numbers present, from the lowest.</summary>
    public async Task<int[]> NumbersAsync()
    {
        IEnumerable<string> names = (await store.ListAsync(folder)).Where(name => name.EndsWith(Extension, StringComparison.Ordinal));
        return [.. names.Select(NumberIn).OfType<int>().Order()];
    }

    public async Task<T?> LatestAsync<T>() where T : class =>
        await NumbersAsync() is [.., int last] ? await store.RequireJsonAsync<T>(PathOf(last)) : null;

    public Task<T?> ReadAsync<T>(int number) where T : class => store.ReadJsonAsync<T>(PathOf(number));

    public Task<bool> HasAsync(int number) => store.ExistsAsync(PathOf(number));

    public Task<bool> TryAddAsync<T>(int number, T entry) => store.TryCreateJsonAsync(PathOf(number), entry);

    private static int? NumberIn(string name) =>
        int.TryParse(name[..^Extension.Length], NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
}
