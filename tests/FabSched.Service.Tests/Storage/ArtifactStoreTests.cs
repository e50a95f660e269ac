using Azure.Storage.Blobs;
using FabSched.Service.Storage;
using FabSched.Studies.Artifacts;

namespace FabSched.Service.Tests.Storage;

/// <summary>One contract for the folder and for a container that does not exist yet.</summary>
[Collection(SharedServer.Name)]
public sealed class ArtifactStoreTests(SharedServer shared) : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Kinds => ["folder", "blob"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Files_are_written_listed_and_deleted_under_one_layout(string kind)
    {
        IArtifactStore store = Open(kind);
        Assert.Null(await store.ReadAsync("a/b/c.json"));
        Assert.Empty(await store.ListAsync("a"));

        await store.Within("a").WriteAsync("b/c.json", [1]);
        await store.WriteAsync("a/b/c.json", [2]);
        await store.WriteAsync("a/B.json", [3]);
        await store.WriteAsync("ab/d.json", [4]);

        Assert.Equal([2], await store.Within("a/b").RequireAsync("c.json"));
        Assert.Equal(["B.json", "b"], await store.ListAsync("a"));
        await store.DeleteAsync("a/B.json");
        await store.DeleteAsync("a/B.json");
        Assert.False(await store.ExistsAsync("a/B.json"));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Of_racing_creators_one_wins_and_its_content_stays(string kind)
    {
        IArtifactStore store = Open(kind);

        bool[] won = await Task.WhenAll(Enumerable.Range(0, 8).Select(racer => Task.Run(() => store.TryCreateAsync("x", [(byte)racer]))));

        Assert.Single(won, result => result);
        Assert.Equal([(byte)Array.IndexOf(won, true)], await store.RequireAsync("x"));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_reader_never_sees_half_of_a_write(string kind)
    {
        const int Length = 1 << 20;
        IArtifactStore store = Open(kind);
        await store.WriteAsync("x", new byte[Length]);

        Task writing = Task.Run(async () =>
        {
            for (byte version = 1; version <= 20; version++)
            {
                await store.WriteAsync("x", [.. Enumerable.Repeat(version, Length)]);
            }
        }, TestContext.Current.CancellationToken);
        do
        {
            byte[] seen = (await store.ReadAsync("x"))!;
            Assert.True(seen.Length == Length && !seen.AsSpan().ContainsAnyExcept(seen[0]));
        }
        while (!writing.IsCompleted);
        await writing;
    }

    private IArtifactStore Open(string kind) => kind == "folder"
        ? new FolderStore(folder.Path)
        : new BlobStore(new BlobContainerClient(shared.Server.Storage, Guid.NewGuid().ToString("N")));
}
