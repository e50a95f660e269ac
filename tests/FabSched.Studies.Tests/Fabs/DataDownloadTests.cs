using System.Security.Cryptography;
using FabSched.Simulation;
using FabSched.Simulation.Files.Sources;
using FabSched.Studies.Fabs;

namespace FabSched.Studies.Tests.Fabs;

/// <summary>The demo fab stands in for a published one, on a loopback server.</summary>
public sealed class DataDownloadTests : IDisposable
{
    private const string Orders = "/demo/order.txt";

    private readonly Dictionary<string, byte[]> files = Listings.Embedded("demo/").ToDictionary(file => "/" + file.Path, Content);
    private readonly Queue<(int, byte[])> answersForOrders = [];
    private readonly TempFolder temp = new();
    private readonly LoopbackServer server;
    private readonly DataSet data;
    private readonly DataCache cache;

    public DataDownloadTests()
    {
        server = new(path => path == Orders && answersForOrders.TryDequeue(out var answer) ? answer : (200, files[path]));
        DataFile[] pinned =
            [.. files.Select(file => new DataFile("open-fab", file.Key[1..], Convert.ToHexStringLower(SHA256.HashData(file.Value))))];
        (data, cache) = (new("open", "", server.Address, pinned), new(temp.Path));
    }

    [Fact]
    public async Task A_fab_is_fetched_once_and_then_known_by_name()
    {
        Assert.Contains("Run 'fabsched data get open'", Assert.Throws<InputException>(Open).Message);

        Assert.Equal((files.Count, 0), (await DownloadAsync(), await DownloadAsync()));

        Assert.Equal(files.Count, server.Requests.Count);
        Assert.Equal(("open-fab", Fab.Demo.Fingerprint), (Open().Name, Open().Fingerprint));
    }

    [Fact]
    public async Task A_file_with_another_hash_is_not_kept_and_the_next_try_goes_on_from_it()
    {
        answersForOrders.Enqueue((200, "<html>Please sign in</html>"u8.ToArray()));

        Assert.Contains("order.txt does not have the pinned SHA-256", (await Assert.ThrowsAsync<IOException>(DownloadAsync)).Message);
        Assert.False(File.Exists(Path.Combine(cache.Folder("open-fab"), "order.txt")));
        Assert.Throws<InputException>(Open);

        await DownloadAsync();
        Assert.Equal(files.Count + 1, server.Requests.Count);
    }

    [Fact]
    public async Task A_cached_file_that_was_changed_is_refused_and_fetched_again()
    {
        await DownloadAsync();
        File.AppendAllText(Path.Combine(cache.Folder("open-fab"), "order.txt"), "\n");

        Assert.Contains("has been changed", Assert.Throws<InputException>(Open).Message);
        Assert.Equal(1, await DownloadAsync());
    }

    [Fact]
    public async Task A_passing_failure_is_tried_again_and_a_lasting_one_is_not()
    {
        answersForOrders.Enqueue((503, []));
        answersForOrders.Enqueue((404, []));

        Assert.Matches("order.txt.*404", (await Assert.ThrowsAsync<IOException>(DownloadAsync)).Message);
        Assert.Equal(2, server.Requests.Count(path => path == Orders));
    }

    [Theory]
    [InlineData("dmeo", "did you mean 'demo'?")]
    [InlineData("no/such/place", "The known fabs are demo, foundry, open-fab.")]
    [InlineData("", "There is no folder, zip, workbook or known fab")]
    public void An_unknown_name_gets_a_hint(string name, string hint) =>
        Assert.Contains(hint, Assert.Throws<InputException>(() => FabLocator.Open(name, data, cache)).Message);

    public void Dispose()
    {
        server.Dispose();
        temp.Dispose();
    }

    private Fab Open() => FabLocator.Open("open-fab", data, cache);

    private Task<int> DownloadAsync() => DataDownload.RunAsync(data, cache, null, TestContext.Current.CancellationToken);

    private static byte[] Content(SourceFile file)
    {
        using BinaryReader reader = new(file.Open());
        return reader.ReadBytes((int)file.Bytes);
    }
}
